#include "runtime/studies/distance.h"

#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/stepping/step_limit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const tfm_norm_names[TFM_NORM_COUNT] = {"l2", "l1", "max"};

/* Where a fluid has less of the section than this, its velocity means nothing. */
static const double PRESENT = 1e-3;

static double *copy_of(const double *values, size_t count) {
  double *copy = values ? malloc(count * sizeof(double)) : NULL;
  return copy ? memcpy(copy, values, count * sizeof(double)) : NULL;
}

static bool take_field(tfm_solver *solver, size_t row, tfm_final_state *state) {
  const tfm_table table = tfm_solver_model(solver)->fields;
  const size_t count = tfm_count_of(table.rows + row, state->cells);
  tfm_compared_field *field = state->fields + state->count++;
  field->about = table.rows[row];
  if (strcmp(field->about.unit, "m s-1") == 0) field->about.unit = "m/s";
  for (size_t other = 0; other < table.count; other++)
    if (table.rows[other].traits & TFM_EXACT && table.rows[other].value == (double)row &&
        !(field->exact = copy_of(tfm_solver_field_at(solver, other), count)))
      return false;
  return (field->values = copy_of(tfm_solver_field_at(solver, row), count));
}

bool tfm_final_state_take(tfm_solver *solver, const tfm_case *setup, tfm_final_state *state) {
  static const char *const first[] = {"holdup", "u_upper", "u_lower", "pressure"};
  const tfm_table table = tfm_solver_model(solver)->fields;
  *state = (tfm_final_state){
      .cells = setup->cells,
      .order = setup->order,
      .equal_cells = !setup->faces,
      .faces = copy_of(tfm_solver_field_named(solver, "s_face", NULL), setup->cells + 1),
      .speed = tfm_long_wave_speed(setup)};
  bool taken = state->faces;
  for (size_t i = 0; taken && i < TFM_COUNT(first); i++)
    taken = take_field(solver, (size_t)tfm_row_named(table, first[i]), state);
  for (size_t row = 0; taken && row < table.count && state->count < TFM_MOST_COMPARED; row++)
    if (table.rows[row].key) taken = take_field(solver, row, state);
  for (size_t field = TFM_COMPARED_U_UPPER; taken && field <= TFM_COMPARED_U_LOWER; field++)
    for (size_t i = 0; i <= state->cells; i++)
      state->speed = fmax(state->speed, fabs(state->fields[field].values[i]));
  return taken;
}

void tfm_final_state_release(tfm_final_state *state) {
  for (size_t i = 0; i < state->count; i++) {
    free(state->fields[i].values);
    free(state->fields[i].exact);
  }
  free(state->faces);
  state->faces = NULL;
  state->count = 0;
}

bool tfm_has_exact_field(const tfm_model *model) {
  return tfm_row_with(model->fields, TFM_EXACT) >= 0;
}

/* The polynomial through the nearest values whose error is two orders above the scheme's. */
static double interpolate(const double *values, size_t count, double index, int order) {
  const size_t wanted = order > 2 ? (size_t)order + 2 : 4, points = count < wanted ? count : wanted;
  const size_t first =
      (size_t)fmax(0, fmin(floor(index) + 1 - (double)wanted / 2, (double)(count - points)));
  double sum = 0;
  for (size_t i = first; i < first + points; i++) {
    double weight = 1;
    for (size_t j = first; j < first + points; j++)
      if (j != i) weight *= (index - (double)j) / ((double)i - (double)j);
    sum += weight * values[i];
  }
  return sum;
}

/* At the face between a cell and the next. */
static double slope_after(const double *faces, const double *values, size_t cell) {
  return 2 * (values[cell + 1] - values[cell]) / (faces[cell + 2] - faces[cell]);
}

/* Half the second derivative; infinite in an end cell, which has none. */
static double bend_in(const tfm_final_state *state, const double *values, size_t cell) {
  if (cell == 0 || cell + 1 == state->cells) return INFINITY;
  const double *s = state->faces + cell;
  return 2 *
         (slope_after(state->faces, values, cell) - slope_after(state->faces, values, cell - 1)) /
         (s[2] + s[1] - s[0] - s[-1]);
}

/* The value at the centre of a cell that `finer` has in equal parts. A cubic would ring at a step
 * in the section, so this is the flatter of the two nearest parabolas. */
static double value_amid(const tfm_final_state *finer, const double *values, size_t cell,
                         size_t parts) {
  const size_t after = cell * parts + parts / 2;
  if (parts % 2 == 1) return values[after];
  const double left = bend_in(finer, values, after - 1), right = bend_in(finer, values, after);
  const double half = (finer->faces[after + 1] - finer->faces[after]) / 2;
  return (values[after - 1] + values[after]) / 2 -
         (fabs(left) < fabs(right) ? left : right) * half * half;
}

static double finer_value(const tfm_final_state *state, const tfm_final_state *finer, size_t field,
                          size_t point) {
  if (!finer) return state->fields[field].exact[point];
  const double *values = finer->fields[field].values;
  const bool on_faces = finer->fields[field].about.place == TFM_ON_FACES;
  const size_t parts = finer->cells / state->cells;
  if (finer->cells == state->cells) return values[point];
  if (!state->equal_cells)
    return on_faces ? values[point * parts] : value_amid(finer, values, point, parts);
  const double ratio = (double)finer->cells / (double)state->cells;
  return interpolate(values, finer->cells + on_faces,
                     (double)point * ratio + (on_faces ? 0 : (ratio - 1) / 2), finer->order);
}

/* The length that a point stands for. */
static double weight_of(const tfm_final_state *state, size_t field, size_t point) {
  const double *s = state->faces;
  if (state->fields[field].about.place != TFM_ON_FACES) return s[point + 1] - s[point];
  const size_t left = point - (point > 0), right = point - (point == state->cells);
  const double *holdup = state->fields[TFM_COMPARED_HOLDUP].values;
  if ((field == TFM_COMPARED_U_LOWER && fmin(holdup[left], holdup[right]) < PRESENT) ||
      (field == TFM_COMPARED_U_UPPER && fmax(holdup[left], holdup[right]) > 1 - PRESENT))
    return 0;
  return (s[right + 1] - s[left]) / 2;
}

static double field_distance(const tfm_final_state *state, const tfm_final_state *finer,
                             size_t field, tfm_norm norm) {
  if (field >= state->count || (finer ? field >= finer->count : !state->fields[field].exact))
    return NAN;
  double sum = 0, largest = 0;
  for (size_t i = 0; i < tfm_count_of(&state->fields[field].about, state->cells); i++) {
    const double weight = weight_of(state, field, i);
    if (weight == 0) continue;
    const double miss = fabs(state->fields[field].values[i] - finer_value(state, finer, field, i));
    sum += weight * (norm == TFM_L2 ? miss * miss : miss);
    largest = fmax(largest, miss);
  }
  const double mean = sum / state->faces[state->cells];
  return norm == TFM_L2 ? sqrt(mean) : norm == TFM_L1 || isnan(mean) ? mean : largest;
}

tfm_distance tfm_distance_between(const tfm_final_state *state, const tfm_final_state *finer,
                                  tfm_norm norm) {
  tfm_distance distance;
  for (size_t field = 0; field < TFM_MOST_COMPARED; field++)
    distance.fields[field] = field_distance(state, finer, field, norm);
  double sum = 0, largest = NAN, count = 0;
  for (size_t field = TFM_COMPARED_HOLDUP; field <= TFM_COMPARED_U_LOWER; field++) {
    if (isnan(distance.fields[field])) continue;
    const double scaled = distance.fields[field] /
                          (field == TFM_COMPARED_HOLDUP ? 1 : (finer ? finer : state)->speed);
    sum += norm == TFM_L2 ? scaled * scaled : scaled;
    largest = fmax(largest, scaled);
    count++;
  }
  distance.whole = count == 0 || norm == TFM_MAX ? largest
                   : norm == TFM_L2              ? sqrt(sum / count)
                                                 : sum / count;
  return distance;
}

double tfm_round_off_in(const tfm_final_state *state, size_t field) {
  if (field >= state->count) return NAN;
  double size = field == TFM_COMPARED_HOLDUP ? 1 : field <= TFM_COMPARED_U_LOWER ? state->speed : 0;
  for (size_t i = 0; i < state->cells; i++)
    size = fmax(size, fabs(state->fields[field].values[i]));
  return TFM_ROUND_OFF * size;
}
