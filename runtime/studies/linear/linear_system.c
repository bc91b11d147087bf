#include "runtime/studies/linear/linear_system.h"

#include "runtime/core/error.h"
#include "runtime/start/solver.h"
#include "runtime/start/steady_start.h"
#include "runtime/stepping/integrator.h"

#include <klu.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

/* -J by rows, with each diagonal entry first. Its derived numbers follow x, with a 1 there. KLU
 * reads columns, and so factors the transpose. */
typedef struct tfm_pencil {
  int size, *firsts, *columns;
  double *values;
  double complex *work;
  klu_common common;
  klu_symbolic *symbolic;
} tfm_pencil;

struct tfm_shifted {
  tfm_pencil *pencil;
  size_t count;
  bool is_complex;
  klu_numeric *numeric;
};

static const double LIMITER_BAND = 1e-3;

static void take_unknown(tfm_linear_system *linear, size_t place, double scale) {
  if (linear->listed.firsts[place + 1] == linear->listed.firsts[place]) return;
  linear->scales[linear->count] = scale > 0 ? scale : 1;
  linear->places[linear->count++] = place;
}

/* A cell that has none of a fluid and gains none stays so, and would be a neutral mode. */
static bool stays_empty(const tfm_linear_system *linear, unsigned traits, size_t place) {
  static const double none = 1e-10;
  const double value = linear->state[place];
  return traits & (TFM_MASS | TFM_FRACTION) &&
         (value < none || (traits & TFM_FRACTION && value > 1 - none)) &&
         fabs(linear->rate[place]) <= none * linear->transport;
}

static void choose_unknowns(tfm_linear_system *linear, const tfm_system *own) {
  const tfm_layout *layout = &own->layout;
  for (size_t i = 0; i < layout->scalars; i++)
    if (own->model.unknowns.rows[i].traits & TFM_SETTLES)
      take_unknown(linear, own->begin + i, own->context.scales[i]);
  for (size_t field = 0; field < layout->fields; field++) {
    const tfm_span span = layout->parts[1 + field];
    for (size_t i = own->begin + span.begin; i < own->begin + span.end; i++)
      if (!stays_empty(linear, tfm_unknown_field(own, field)->traits, i))
        take_unknown(linear, i, own->context.scales[layout->scalars + field]);
  }
}

static double scale_at(const tfm_linear_system *linear, size_t number) {
  return number < linear->count ? linear->scales[number] : 1;
}

/* `numbers` gives each of the list's columns its own, or SIZE_MAX. */
static void fill_pencil(const tfm_linear_system *linear, const size_t *numbers) {
  const tfm_listed *list = &linear->listed;
  tfm_pencil *pencil = linear->pencil;
  int next = 0;
  for (size_t row = 0; row < (size_t)pencil->size; row++) {
    const size_t listed =
        row < linear->count ? linear->places[row] : list->state_size + row - linear->count;
    const int diagonal = next++;
    pencil->columns[diagonal] = (int)row, pencil->values[diagonal] = row >= linear->count;
    for (size_t i = list->firsts[listed]; i < list->firsts[listed + 1]; i++) {
      const size_t column = numbers[list->entries[i].column];
      if (column == SIZE_MAX) continue;
      const int slot = column == row ? diagonal : next++;
      pencil->columns[slot] = (int)column;
      pencil->values[slot] -=
          list->entries[i].value * scale_at(linear, column) / scale_at(linear, row);
    }
    pencil->firsts[row + 1] = next;
  }
}

static bool create_pencil(tfm_linear_system *linear) {
  const tfm_listed *list = &linear->listed;
  const size_t size = linear->count + list->size - list->state_size, most = list->count + size + 1;
  tfm_pencil *pencil = linear->pencil = calloc(1, sizeof *pencil);
  if (!pencil || most > INT_MAX) return false;
  *pencil =
      (tfm_pencil){(int)size, calloc(size + 1, sizeof(int)), calloc(most, sizeof(int)),
                   calloc(most, sizeof(double)), .work = calloc(size + 1, sizeof *pencil->work)};
  klu_defaults(&pencil->common);
  /* A row with a tiny pivot would do for stability, but not for the digits of slow modes. */
  pencil->common.tol = 0.1;
  size_t *numbers = calloc(list->size, sizeof *numbers);
  if (numbers && pencil->firsts && pencil->columns && pencil->values && pencil->work) {
    for (size_t i = 0; i < list->size; i++)
      numbers[i] = i < list->state_size ? SIZE_MAX : linear->count + i - list->state_size;
    for (size_t i = 0; i < linear->count; i++)
      numbers[linear->places[i]] = i;
    fill_pencil(linear, numbers);
    pencil->symbolic = klu_analyze(pencil->size, pencil->firsts, pencil->columns, &pencil->common);
  }
  free(numbers);
  return pencil->symbolic;
}

static tfm_status list_jacobian(tfm_linear_system *linear, tfm_error *error) {
  tfm_matrix *matrix = NULL;
  tfm_status status = tfm_matrix_create(&linear->solver->system, TFM_WHOLE, &matrix, error);
  if (status == TFM_OK) {
    tfm_matrix_linearise(matrix, linear->state, linear->rate);
    if (!tfm_matrix_list(matrix, &linear->listed)) status = TFM_NO_MEMORY(error);
  }
  tfm_matrix_destroy(matrix);
  for (size_t i = 0; status == TFM_OK && i < linear->listed.count; i++)
    if (!isfinite(linear->listed.entries[i].value))
      return TFM_FAIL(error, TFM_BREAKDOWN, "the rates have no finite derivative at this state");
  return status;
}

/* A state that is steady under an explicit step's guards is only nearly so under others. */
static tfm_status free_from_scheme(tfm_solver *solver, tfm_error *error) {
  tfm_system *system = &solver->system;
  const bool had_other_guards = system->context.step != tfm_guard_time(system);
  bool is_found = false;
  system->context.step = system->context.stiff_step = tfm_guard_time(system);
  if (had_other_guards) TFM_TRY(tfm_steady_again(solver, TFM_POLISH, &is_found, error));
  TFM_FOR_DUCTS(own, system)
    own->context.limiter_band = LIMITER_BAND;
  return TFM_OK;
}

tfm_status tfm_linear_open(tfm_linear_system *linear, tfm_solver *original, tfm_linearisation kind,
                           tfm_error *error) {
  const size_t size = original->system.layout.size;
  *linear = (tfm_linear_system){.state = tfm_array_create(size),
                                .rate = tfm_array_create(size),
                                .places = calloc(size, sizeof(size_t)),
                                .scales = calloc(size, sizeof(double))};
  if (!linear->state || !linear->rate || !linear->places || !linear->scales)
    return TFM_NO_MEMORY(error);
  TFM_TRY(tfm_solver_create_like(original, original->system.setup, &linear->solver, error));
  tfm_system *system = &linear->solver->system;
  if (kind == TFM_OF_FLOW) TFM_TRY(free_from_scheme(linear->solver, error));
  system->signals.held = true;
  tfm_impose_signals(linear->solver, tfm_vector_values(linear->solver->state));
  tfm_solver_begin_at_state(linear->solver);
  memcpy(linear->state, tfm_vector_values(linear->solver->state), size * sizeof(double));
  TFM_TRY(list_jacobian(linear, error));
  tfm_rates(system, linear->state, linear->rate);
  const tfm_answer *bounds = tfm_call(system, system->model.bound, linear->state);
  linear->transport = bounds->transport > 0 ? bounds->transport : bounds->crossing;
  TFM_FOR_SUBSYSTEMS(own, system)
    choose_unknowns(linear, own);
  if (linear->count == 0) return TFM_REFUSE(error, "", "nothing in this state can move");
  return create_pencil(linear) ? TFM_OK : TFM_NO_MEMORY(error);
}

void tfm_linear_close(tfm_linear_system *linear) {
  tfm_pencil *pencil = linear->pencil;
  if (pencil) {
    klu_free_symbolic(&pencil->symbolic, &pencil->common);
    free(pencil->firsts);
    free(pencil->columns);
    free(pencil->values);
    free(pencil->work);
    free(pencil);
  }
  tfm_listed_release(&linear->listed);
  tfm_solver_destroy(linear->solver);
  tfm_array_destroy(linear->state);
  tfm_array_destroy(linear->rate);
  free(linear->places);
  free(linear->scales);
}

void tfm_linear_gather(const tfm_linear_system *linear, const double *values, double *x) {
  for (size_t i = 0; i < linear->count; i++)
    x[i] = values[linear->places[i]] / linear->scales[i];
}

void tfm_linear_add(const tfm_linear_system *linear, double amount, const double *x, size_t stride,
                    double *state) {
  for (size_t i = 0; i < linear->count; i++)
    state[linear->places[i]] += amount * linear->scales[i] * x[i * stride];
}

void tfm_linear_displace(const tfm_linear_system *linear, double amount, const double *x,
                         size_t stride) {
  double *state = tfm_vector_values(linear->solver->state);
  memcpy(state, linear->state, linear->listed.state_size * sizeof(double));
  tfm_linear_add(linear, amount, x, stride, state);
  linear->solver->observed = false;
}

double tfm_linear_largest(const tfm_linear_system *linear, const double *x, size_t stride) {
  double largest = 0;
  for (size_t i = 0; i < linear->count; i++)
    largest = isnan(x[i * stride]) ? INFINITY : fmax(largest, fabs(x[i * stride]));
  return largest;
}

void tfm_linear_multiply(const tfm_linear_system *linear, double *x, double *scratch) {
  memset(scratch, 0, linear->listed.state_size * sizeof(double));
  tfm_linear_add(linear, 1, x, 1, scratch);
  tfm_listed_multiply(&linear->listed, scratch);
  tfm_linear_gather(linear, scratch, x);
}

double *tfm_linear_dense(const tfm_linear_system *linear) {
  const size_t count = linear->count;
  double *dense = calloc(count * count + linear->listed.state_size, sizeof(double));
  for (size_t column = 0; dense && column < count; column++) {
    dense[column * count + column] = 1;
    tfm_linear_multiply(linear, dense + column * count, dense + count * count);
  }
  return dense;
}

static void factor(tfm_shifted *shifted, double complex shift, double *values) {
  tfm_pencil *pencil = shifted->pencil;
  const size_t parts = 1 + shifted->is_complex;
  for (size_t i = 0; i < (size_t)pencil->firsts[pencil->size]; i++)
    values[parts * i] = pencil->values[i];
  for (size_t row = 0; row < shifted->count; row++) {
    double *diagonal = values + parts * (size_t)pencil->firsts[row];
    *diagonal += creal(shift);
    if (shifted->is_complex) diagonal[1] = cimag(shift);
  }
  shifted->numeric = (shifted->is_complex ? klu_z_factor : klu_factor)(
      pencil->firsts, pencil->columns, values, pencil->symbolic, &pencil->common);
}

tfm_status tfm_shifted_create(const tfm_linear_system *linear, double complex shift,
                              tfm_shifted **shifted, tfm_error *error) {
  tfm_pencil *pencil = linear->pencil;
  tfm_shifted made = {pencil, linear->count, cimag(shift) != 0, NULL};
  double *values = calloc(2 * (size_t)pencil->firsts[pencil->size], sizeof(double));
  *shifted = malloc(sizeof made);
  const bool has_memory = values && *shifted;
  if (has_memory) factor(&made, shift, values);
  free(values);
  if (made.numeric) return **shifted = made, TFM_OK;
  free(*shifted);
  *shifted = NULL;
  if (!has_memory || pencil->common.status != KLU_SINGULAR) return TFM_NO_MEMORY(error);
  return TFM_FAIL(error, TFM_BREAKDOWN, "the linearised equations are singular");
}

void tfm_shifted_destroy(tfm_shifted *shifted) {
  if (!shifted) return;
  (shifted->is_complex ? klu_z_free_numeric : klu_free_numeric)(&shifted->numeric,
                                                                &shifted->pencil->common);
  free(shifted);
}

void tfm_shifted_solve(const tfm_shifted *shifted, void *x) {
  tfm_pencil *pencil = shifted->pencil;
  const size_t item = shifted->is_complex ? sizeof(double complex) : sizeof(double);
  double *work = (double *)pencil->work;
  memset(mempcpy(work, x, shifted->count * item), 0,
         ((size_t)pencil->size - shifted->count) * item);
  if (shifted->is_complex)
    klu_z_tsolve(pencil->symbolic, shifted->numeric, pencil->size, 1, work, 0, &pencil->common);
  else
    klu_tsolve(pencil->symbolic, shifted->numeric, pencil->size, 1, work, &pencil->common);
  memcpy(x, work, shifted->count * item);
}
