#include "runtime/studies/linear/verdict.h"

#include "runtime/core/error.h"
#include "runtime/core/network/network.h"
#include "runtime/core/spot.h"
#include "runtime/results/summary.h"
#include "runtime/studies/linear/modes.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

/* A quick verdict is given unasked, and on more cells its factors would take too much memory. */
enum { MOST_CELLS_UNASKED = 20000 };

/* A shape keeps the largest of each stretch, in the ducts where its mode is strongest. */
enum { MOST_POINTS = 300, MOST_DUCTS = 12 };

static const char *const SHOWN_FIELDS[] = {"holdup", "pressure", "temperature"};

static double period_of(double complex rate) {
  return cimag(rate) > 1e-6 * cabs(rate) ? 2 * M_PI / cimag(rate) : NAN;
}

/* Where a mode moves a layer most, or else any unknown. A thin layer's velocity moves freely, and
 * would mislead. */
static tfm_spot home_of(const tfm_linear_system *linear, const double complex *shape) {
  size_t home = 0;
  double largest = -1;
  for (size_t i = 0; i < linear->count; i++) {
    const tfm_system *own = tfm_spot_of(&linear->solver->system, linear->places[i]).in;
    double size = 1e-6 * cabs(shape[i]);
    for (size_t field = 0; field < own->layout.fields; field++)
      if (linear->places[i] - own->begin - own->layout.parts[1 + field].begin < own->layout.cells &&
          tfm_unknown_field(own, field)->place == TFM_ON_CELLS && !own->model.ports)
        size = cabs(shape[i]);
    if (size > largest) largest = size, home = linear->places[i];
  }
  return tfm_spot_of(&linear->solver->system, home);
}

/* The size of each shown field's swing in each cell. A field has `points` of them, and each duct's
 * begin at its first point. */
typedef struct amplitudes {
  size_t points;
  double *sizes, *before;
} amplitudes;

static void observe(const tfm_linear_system *linear, amplitudes swing, double *values) {
  TFM_FOR_DUCTS(own, &linear->solver->system)
    for (size_t i = 0; i < TFM_COUNT(SHOWN_FIELDS); i++) {
      const ptrdiff_t row = tfm_row_named(own->model.fields, SHOWN_FIELDS[i]);
      if (row < 0) continue;
      memcpy(values + i * swing.points + own->first_point,
             tfm_solver_field_at(linear->solver, own->first_field + (size_t)row),
             own->layout.cells * sizeof(double));
    }
}

static void measure(const tfm_linear_system *linear, const double complex *shape,
                    amplitudes swing) {
  const size_t count = TFM_COUNT(SHOWN_FIELDS) * swing.points;
  const double *parts = (const double *)shape;
  const double amount = TFM_SMALL_DEPARTURE / fmax(tfm_linear_largest(linear, parts, 2),
                                                   tfm_linear_largest(linear, parts + 1, 2));
  double *after = swing.before + count;
  for (int part = 0; part < 2; part++) {
    tfm_linear_displace(linear, -amount, parts + part, 2);
    observe(linear, swing, swing.before);
    tfm_linear_displace(linear, amount, parts + part, 2);
    observe(linear, swing, after);
    for (size_t i = 0; i < count; i++)
      swing.sizes[i] =
          hypot(part ? swing.sizes[i] : 0, (after[i] - swing.before[i]) / (2 * amount));
  }
}

static double largest_of(const double *values, size_t begin, size_t end) {
  double largest = 0;
  for (size_t i = begin; i < end; i++)
    largest = fmax(largest, values[i]);
  return largest;
}

static json_t *shape_in(const tfm_system *own, amplitudes swing, tfm_findings *findings) {
  const size_t cells = own->layout.cells, stride = (cells + MOST_POINTS - 1) / MOST_POINTS;
  json_t *shape =
      json_pack("{so s[]}", "duct", own->name ? tfm_json_text(own->name) : json_null(), "s");
  for (size_t cell = 0; cell < cells; cell += stride)
    tfm_append(
        findings, json_object_get(shape, "s"),
        json_real(tfm_cell_place(&own->grid, (ptrdiff_t)(cell + MIN(stride, cells - cell) / 2))));
  for (size_t i = 0; i < TFM_COUNT(SHOWN_FIELDS); i++) {
    if (tfm_row_named(own->model.fields, SHOWN_FIELDS[i]) < 0) continue;
    const double *sizes = swing.sizes + i * swing.points + own->first_point;
    json_t *list = json_array();
    for (size_t cell = 0; cell < cells; cell += stride)
      tfm_append(findings, list,
                 tfm_json_number(largest_of(sizes, cell, MIN(cell + stride, cells))));
    tfm_put(findings, shape, SHOWN_FIELDS[i], list);
  }
  return shape;
}

/* The greatest share that a duct has of any field's largest swing. */
static double strength_in(const tfm_system *own, amplitudes swing, const double *largest) {
  double strength = 0;
  for (size_t i = 0; i < TFM_COUNT(SHOWN_FIELDS); i++)
    strength = fmax(strength, largest_of(swing.sizes + i * swing.points + own->first_point, 0,
                                         own->layout.cells) /
                                  largest[i]);
  return strength;
}

static json_t *shapes_of(const tfm_system *system, amplitudes swing, tfm_findings *findings) {
  double largest[TFM_COUNT(SHOWN_FIELDS)], *strengths = swing.before;
  for (size_t i = 0; i < TFM_COUNT(SHOWN_FIELDS); i++)
    largest[i] = largest_of(swing.sizes, i * swing.points, (i + 1) * swing.points);
  const size_t ducts = tfm_duct_count(system);
  for (size_t duct = 0; duct < ducts; duct++)
    strengths[duct] = strength_in(system->subsystems + duct, swing, largest);
  json_t *shapes = json_array();
  for (size_t duct = 0; duct < ducts; duct++) {
    size_t stronger = 0;
    for (size_t other = 0; other < ducts; other++)
      stronger += strengths[other] > strengths[duct] ||
                  (strengths[other] == strengths[duct] && other < duct);
    if (stronger < MOST_DUCTS)
      tfm_append(findings, shapes, shape_in(system->subsystems + duct, swing, findings));
  }
  return shapes;
}

static json_t *describe(const tfm_linear_system *linear, const tfm_line_modes *modes,
                        tfm_findings *findings) {
  const tfm_system *system = &linear->solver->system,
                   *last = system->subsystems + system->subsystem_count - 1;
  amplitudes swing = {.points = last->first_point + last->layout.cells};
  TFM_AUTO_FREE double *values =
      tfm_allocate(3 * TFM_COUNT(SHOWN_FIELDS) * swing.points, sizeof(double));
  if (!values) return NULL;
  swing.sizes = values, swing.before = values + TFM_COUNT(SHOWN_FIELDS) * swing.points;
  json_t *list = json_array();
  for (const tfm_line_mode *mode = modes->list; mode < modes->list + modes->count; mode++) {
    const tfm_spot home = home_of(linear, mode->shape);
    const bool in_duct = !home.in->model.ports;
    json_t *entry =
        TFM_RECORD({"growth_rate", creal(mode->rate)}, {"period", period_of(mode->rate)},
                   {"damping_ratio", -creal(mode->rate) / cabs(mode->rate)},
                   {"place", in_duct ? tfm_cell_place(&home.in->grid, home.point) : NAN});
    if (home.in->name) tfm_put(findings, entry, "duct", tfm_json_text(home.in->name));
    memset(swing.before, 0, 2 * TFM_COUNT(SHOWN_FIELDS) * swing.points * sizeof(double));
    measure(linear, mode->shape, swing);
    tfm_put(findings, entry, "shape", shapes_of(system, swing, findings));
    tfm_append(findings, list, entry);
  }
  return list;
}

static void warn_of_growth(const tfm_linear_system *linear, const tfm_line_mode *mode,
                           tfm_findings *findings) {
  const double period = period_of(mode->rate);
  char manner[64] = "without swinging";
  if (!isnan(period)) snprintf(manner, sizeof manner, "and swings with a period of %.3g s", period);
  tfm_add_warning(
      findings,
      "the steady flow will not last: a small disturbance doubles every %.3g s %s, most "
      "of all near %s. `twofluid stability --line` draws it",
      M_LN2 / creal(mode->rate), manner, tfm_words_for(home_of(linear, mode->shape)).text);
}

void tfm_put_verdict(const tfm_line_modes *modes, bool with_decay, json_t *verdict,
                     tfm_findings *findings) {
  const bool grows = modes->count > 0 && tfm_grows(modes->list->rate);
  const double complex rate = grows || (with_decay && modes->count > 0) ? modes->list->rate : NAN;
  tfm_put(findings, verdict, "stable", json_boolean(!grows));
  tfm_put(findings, verdict, "growth_rate", tfm_json_number(creal(rate)));
  tfm_put(findings, verdict, "period", tfm_json_number(period_of(rate)));
}

tfm_status tfm_require_steady(const tfm_solver *solver, const char *wanted, tfm_error *error) {
  if (solver->starts_steady) return TFM_OK;
  return TFM_REFUSE(error, "initial", "the line has no %s, since no steady flow was found%s%s",
                    wanted, *solver->start ? "; its start is " : "", solver->start);
}

static tfm_status judge(tfm_solver *solver, tfm_verdict_detail detail, json_t *verdict,
                        tfm_findings *findings, tfm_error *error) {
  TFM_AUTO(tfm_linear_close) tfm_linear_system linear;
  TFM_TRY(tfm_linear_open(&linear, solver, TFM_OF_FLOW, error));
  const bool is_quick = detail == TFM_QUICK_VERDICT;
  TFM_AUTO(tfm_modes_release) tfm_line_modes modes;
  TFM_TRY(
      tfm_find_modes(&linear, is_quick ? TFM_GROWING_MODES : TFM_RIGHTMOST_MODES, &modes, error));
  if (is_quick && modes.count > 0 && tfm_grows(modes.list->rate))
    warn_of_growth(&linear, modes.list, findings);
  tfm_put_verdict(&modes, !is_quick, verdict, findings);
  if (detail == TFM_WITH_MODES)
    tfm_put(findings, verdict, "modes", describe(&linear, &modes, findings));
  return TFM_OK;
}

tfm_status tfm_judge_stability(tfm_solver *solver, tfm_verdict_detail detail, json_t *verdict,
                               tfm_findings *findings, tfm_error *error) {
  static const char *const keys[] = {"stable", "growth_rate", "period"};
  const tfm_system *system = &solver->system;
  if (detail == TFM_NO_VERDICT) return TFM_OK;
  for (size_t i = 0; i < TFM_COUNT(keys); i++)
    tfm_put(findings, verdict, keys[i], json_null());
  const bool is_asked = detail != TFM_QUICK_VERDICT;
  if (is_asked) TFM_TRY(tfm_require_steady(solver, "modes", error));
  if (!solver->starts_steady || !tfm_has_jacobian(system, TFM_WHOLE) ||
      (!is_asked && system->setup->cells > MOST_CELLS_UNASKED))
    return TFM_OK;
  tfm_error fault;
  const tfm_status status = judge(solver, detail, verdict, findings, &fault);
  if (status == TFM_OK) return TFM_OK;
  if (is_asked || status == TFM_MACHINE_FAULT)
    return TFM_FAIL(error, status, "the line's stability is not known: %s", fault.message);
  tfm_add_warning(findings, "it is not known whether the steady flow lasts: %s", fault.message);
  return TFM_OK;
}
