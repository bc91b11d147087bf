#include "runtime/compat/compat.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct tfm_differences {
  tfm_system *system;
  tfm_jacobian jacobian;
  tfm_diagonal *diagonals;
  tfm_image images[2 * TFM_MOST_UNKNOWN_FIELDS];
  int reach, width, fields;
  double *moved, *moved_rate;
};

static int array_of(const tfm_differences *work, int row, int column, int offset) {
  return (row * work->fields + column) * work->width + work->reach + offset;
}

tfm_differences *tfm_differences_create(tfm_system *system, const tfm_jacobian **jacobian) {
  tfm_differences *work = calloc(1, sizeof *work);
  if (!work) return NULL;
  const int fields = work->fields = (int)system->layout.fields,
            scalars = (int)system->layout.scalars, reach = work->reach = system->model.halo + 1,
            count = fields * fields * (work->width = 2 * reach + 1);
  work->system = system;
  work->diagonals = calloc((size_t)count + 1, sizeof(tfm_diagonal));
  work->moved = tfm_array_create(system->layout.size);
  work->moved_rate = tfm_array_create(system->layout.size);
  if (!work->diagonals || !work->moved || !work->moved_rate) {
    tfm_differences_destroy(work);
    return NULL;
  }
  for (int i = 0; i < count; i++) {
    const int row = i / work->width / fields;
    work->diagonals[i] =
        (tfm_diagonal){scalars + row, scalars + i / work->width % fields, i % work->width - reach,
                       i, tfm_unknown_field(system, (size_t)row)->place == TFM_ON_FACES};
  }
  work->jacobian = (tfm_jacobian){.diagonals = work->diagonals,
                                  .images = work->images,
                                  .diagonal_count = count,
                                  .arrays = count};
  *jacobian = &work->jacobian;
  return work;
}

void tfm_differences_destroy(tfm_differences *work) {
  if (!work) return;
  tfm_array_destroy(work->moved);
  tfm_array_destroy(work->moved_rate);
  free(work->diagonals);
  free(work);
}

static ptrdiff_t count_of(const tfm_system *system, int field) {
  const tfm_span span = system->layout.parts[1 + field];
  return system->setup->left.kind == TFM_PERIODIC ? system->grid.cells
                                                  : (ptrdiff_t)(span.end - span.begin);
}

static void note_column(const tfm_differences *work, int column, ptrdiff_t point, double change,
                        const double *rate, double **partials) {
  const tfm_system *system = work->system;
  const ptrdiff_t cells = system->grid.cells;
  const bool periodic = system->setup->left.kind == TFM_PERIODIC;
  for (int row = 0; row < work->fields; row++)
    for (int offset = -work->reach; offset <= work->reach; offset++) {
      const ptrdiff_t own = periodic ? (point - offset + 2 * cells) % cells : point - offset;
      if (own < 0 || own >= count_of(system, row) || (periodic && offset + work->reach >= cells))
        continue;
      const size_t at = system->layout.parts[1 + row].begin + (size_t)own;
      partials[array_of(work, row, column, offset)][own] =
          (work->moved_rate[at] - rate[at]) / change;
    }
}

/* Points that lie a stencil apart move together. Those left over move alone, for a periodic seam.
 */
static void move(tfm_differences *work, int column, tfm_span points, const double *state,
                 const double *rate, double **partials) {
  const tfm_layout *layout = &work->system->layout;
  const size_t first = layout->parts[1 + column].begin, width = (size_t)work->width;
  memcpy(work->moved, state, layout->size * sizeof(double));
  for (size_t point = points.begin; point < points.end; point += width) {
    const double holdup = state[layout->parts[1].begin + point - (point == layout->cells)];
    work->moved[first + point] += 1e-9 * fmax(1e-4, fmin(holdup, 1 - holdup));
  }
  tfm_rates(work->system, work->moved, work->moved_rate);
  for (size_t point = points.begin; point < points.end; point += width)
    note_column(work, column, (ptrdiff_t)point, work->moved[first + point] - state[first + point],
                rate, partials);
}

void tfm_differences_take(tfm_differences *work, double *state, double *scratch,
                          double **partials) {
  const size_t width = (size_t)work->width;
  tfm_rates(work->system, state, scratch);
  for (int column = 0; column < work->fields; column++) {
    const size_t count = (size_t)count_of(work->system, column), whole = count / width * width;
    for (size_t first = 0; first < width && first < whole; first++)
      move(work, column, (tfm_span){first, whole}, state, scratch, partials);
    for (size_t point = whole; point < count; point++)
      move(work, column, (tfm_span){point, point + 1}, state, scratch, partials);
  }
}
