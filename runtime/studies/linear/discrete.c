#include "runtime/studies/linear/discrete.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"
#include "runtime/studies/contour.h"
#include "runtime/studies/linear/arnoldi.h"
#include "runtime/studies/linear/linear_system.h"
#include "runtime/studies/linear/state_space.h"

#include <math.h>
#include <string.h>

/* With more unknowns than this, only the outermost eigenvalues are found. */
enum { MOST_FOR_WHOLE_SPECTRUM = 1000, GRID_POINTS = 81, BITS = 30 };

/* A step is stable if no mode grows by more than this in it. */
static const double ALLOWED_GROWTH = 1e-9;

static const char *const USUAL_METHODS[] = {"rk4", "ssprk3", "dormand_prince"};

typedef struct spectrum {
  tfm_linear_system linear;
  tfm_eigenpairs found;
  double *scratch;
} spectrum;

static void close_spectrum(spectrum *work) {
  tfm_linear_close(&work->linear);
  tfm_eigenpairs_release(&work->found);
  free(work->scratch);
}

static void multiply(void *context, double *x) {
  const spectrum *work = context;
  tfm_linear_multiply(&work->linear, x, work->scratch);
}

static tfm_status find_spectrum(spectrum *work, tfm_findings *findings, tfm_error *error) {
  const size_t count = work->linear.count;
  const bool is_whole = count <= MOST_FOR_WHOLE_SPECTRUM;
  work->scratch = is_whole ? tfm_linear_dense(&work->linear)
                           : calloc(work->linear.listed.state_size, sizeof(double));
  if (!work->scratch) return TFM_NO_MEMORY(error);
  if (is_whole) {
    work->found = (tfm_eigenpairs){count, calloc(count, sizeof(double complex)), NULL};
    if (!work->found.values) return TFM_NO_MEMORY(error);
    return tfm_eigenvalues(count, work->scratch, work->found.values, error);
  }
  if (!tfm_find_largest((tfm_operator){count, multiply, work},
                        (tfm_arnoldi_request){20, 80, 30, 5e-3}, &work->found))
    return TFM_NO_MEMORY(error);
  if (work->found.count == 0)
    return TFM_FAIL(error, TFM_BREAKDOWN,
                    "the search for the spectrum has failed; use fewer cells");
  tfm_add_warning(
      findings,
      "the scheme has %zu unknowns, so only its outermost eigenvalues are found. A "
      "method that amplifies undamped waves may need a shorter step than they show. Up to "
      "%d unknowns give the whole spectrum",
      count, MOST_FOR_WHOLE_SPECTRUM);
  return TFM_OK;
}

/* A mode that grows in the equations themselves counts as neutral. */
static double largest_step(const tfm_eigenpairs *found, ARKodeButcherTable table,
                           double complex *limiting) {
  double step = INFINITY;
  for (size_t i = 0; i < found->count; i++) {
    const double complex rate = fmin(creal(found->values[i]), 0) + I * cimag(found->values[i]);
    if (rate == 0 || cimag(rate) < 0) continue;
    const double own =
        tfm_butcher_reach(table, rate / cabs(rate), ALLOWED_GROWTH, BITS) / cabs(rate);
    if (own < step) step = own, *limiting = rate;
  }
  return step;
}

typedef struct region {
  ARKodeButcherTable table;
  tfm_findings *findings;
  json_t *edge;
} region;

static double excess_at(tfm_point point, void *context) {
  const region *own = context;
  return fmin(cabs(tfm_butcher_amplification(own->table, point.x + I * point.y)), 9) - 1;
}

static void add_to_edge(tfm_point point, bool starts_line, void *context) {
  const region *own = context;
  if (starts_line && json_array_size(own->edge) > 0)
    tfm_append(own->findings, own->edge, json_null());
  tfm_append(own->findings, own->edge, json_pack("[ff]", point.x, point.y));
}

/* The line |R(z)| = 1, with null between its pieces. */
static json_t *edge_of(ARKodeButcherTable table, tfm_findings *findings) {
  const double decay = tfm_butcher_decay_limit(table),
               reach = isfinite(decay) ? 1.5 * fmax(decay, 2) : 16;
  double places[GRID_POINTS], values[GRID_POINTS * GRID_POINTS];
  region own = {table, findings, json_array()};
  for (int i = 0; i < GRID_POINTS; i++)
    places[i] = reach * (2.0 * (i + 0.25) / GRID_POINTS - 1);
  for (int i = 0; i < GRID_POINTS * GRID_POINTS; i++)
    values[i] = excess_at((tfm_point){places[i / GRID_POINTS], places[i % GRID_POINTS]}, &own);
  findings->out_of_memory |= !tfm_trace_contours(
      &(tfm_contour_grid){GRID_POINTS, GRID_POINTS, places, places, values, excess_at, &own},
      add_to_edge, &own);
  return own.edge;
}

static tfm_status add_method(const spectrum *work, const tfm_method *method, json_t *methods,
                             tfm_findings *findings, tfm_error *error) {
  if (method->kind == TFM_IMEX)
    return TFM_REFUSE(
        error, "",
        "'%s' is an IMEX method, whose stability depends on both parts of the rates and "
        "not on one spectrum; give --methods with explicit or implicit ones",
        method->name);
  ARKodeButcherTable table =
      method->explicit_table ? method->explicit_table : method->implicit_table;
  double complex limiting = NAN;
  const double step = largest_step(&work->found, table, &limiting);
  json_t *entry =
      TFM_RECORD({"largest_stable_step", step}, {"step_per_stage", step / method->stages},
                 {"limiting_decay", -creal(limiting)},
                 {"limiting_frequency", isfinite(step) ? cimag(limiting) : NAN});
  tfm_put(findings, entry, "method",
          tfm_json_text(method->short_name ? method->short_name : method->name));
  tfm_put(findings, entry, "stages", json_integer(method->stages));
  tfm_put(findings, entry, "edge", edge_of(table, findings));
  tfm_append(findings, methods, entry);
  return TFM_OK;
}

static tfm_status add_methods(const spectrum *work, const tfm_method *own, const char *const *names,
                              size_t count, tfm_findings *findings, tfm_error *error) {
  json_t *methods = json_array();
  tfm_note(findings, "methods", methods);
  const bool by_default = count == 0;
  if (by_default) names = USUAL_METHODS, count = TFM_COUNT(USUAL_METHODS);
  if (by_default && own->kind != TFM_IMEX) TFM_TRY(add_method(work, own, methods, findings, error));
  for (size_t i = 0; i < count; i++) {
    TFM_AUTO(tfm_method_free) tfm_method method = {0};
    TFM_TRY(tfm_method_named(work->linear.solver->system.setup, names[i], &method, error));
    if (!by_default || strcmp(method.name, own->name) != 0)
      TFM_TRY(add_method(work, &method, methods, findings, error));
  }
  return TFM_OK;
}

static tfm_status analyse(tfm_solver *solver, const char *const *names, size_t count,
                          tfm_findings *findings, tfm_error *error) {
  TFM_AUTO(close_spectrum) spectrum work = {0};
  TFM_TRY(tfm_linear_open(&work.linear, solver, TFM_OF_SCHEME, error));
  TFM_TRY(find_spectrum(&work, findings, error));
  TFM_TRY(add_methods(&work, &solver->stepper.method, names, count, findings, error));
  double radius = 0, growth = -INFINITY;
  for (size_t i = 0; i < work.found.count; i++) {
    const double complex rate = work.found.values[i];
    radius = fmax(radius, cabs(rate)), growth = fmax(growth, creal(rate));
    if (cimag(rate) >= 0)
      tfm_append(findings, findings->rows,
                 TFM_RECORD({"growth_rate", creal(rate)}, {"frequency", cimag(rate)}));
  }
  tfm_note(findings, "discrete",
           TFM_RECORD({"spectral_radius", radius},
                      {"largest_growth_rate", work.found.vectors ? NAN : growth}));
  tfm_put(findings, json_object_get(findings->summary, "discrete"), "unknowns",
          json_integer((json_int_t)work.linear.count));
  tfm_note(findings, "eigenvalues", json_incref(findings->rows));
  return TFM_OK;
}

/* A step that is too long is drawn, and not refused. */
tfm_status tfm_analyse_discrete(const tfm_case *setup, const tfm_kernels *kernels,
                                const char *const *names, size_t count, tfm_findings *findings,
                                tfm_error *error) {
  tfm_case automatic = *setup;
  automatic.time.step = 0;
  tfm_solver *solver = NULL;
  TFM_TRY(tfm_solver_create(&automatic, kernels, &solver, error));
  const tfm_stepper *stepper = &solver->stepper;
  const double step = setup->time.step > 0     ? setup->time.step
                      : stepper->time.rtol > 0 ? stepper->safe
                                               : stepper->step;
  const tfm_status status = analyse(solver, names, count, findings, error);
  if (status == TFM_OK)
    tfm_put(findings, json_object_get(findings->summary, "discrete"), "step", json_real(step));
  tfm_solver_destroy(solver);
  return status;
}
