/* The unknowns of a face and of the cell to its right lie side by side, which makes a band. The
 * numbers of the whole duct are its border. Local fields are eliminated first, and stay out of
 * both. */
#include "runtime/stepping/implicit/duct_matrix.h"

#include "runtime/compat/compat.h"
#include "runtime/core/error.h"
#include "runtime/stepping/implicit/band.h"
#include "runtime/stepping/implicit/interleave.h"
#include "runtime/stepping/implicit/local_fields.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* So many of the band's entries are filled at a time, while they are in the cache. */
enum { ENTRIES_AT_A_TIME = 4096 };

/* The matrices of fewer stay in the cache. */
enum { MANY_DUCTS = 64 };

struct tfm_duct_matrix {
  tfm_system *system;
  const tfm_jacobian *jacobian;
  tfm_differences *differences;
  double **partials, *values;
  tfm_entry *entries;
  int *first_entries; /* of each scattered field, by minus its number */
  tfm_band band;
  tfm_local_fields *local; /* NULL unless the model has some */
  tfm_listed *list;        /* takes the entries in the band's place, unless it is NULL */
  const double *held;
  bool periodic;
  int scalars, fields, band_fields, first_derived;
  ptrdiff_t cells, points, at_a_time;
  int ranks[TFM_MOST_UNKNOWN_FIELDS]; /* -1 for a local field */
  bool on_faces[TFM_MOST_UNKNOWN_FIELDS];
};

static bool is_field(const tfm_duct_matrix *matrix, int quantity) {
  return quantity >= matrix->scalars && quantity < matrix->first_derived;
}

static bool is_local(const tfm_duct_matrix *matrix, int quantity) {
  return is_field(matrix, quantity) && matrix->ranks[quantity - matrix->scalars] < 0;
}

static bool belongs_to_an_end(const tfm_duct_matrix *matrix, int quantity) {
  return quantity >= matrix->first_derived &&
         quantity < matrix->first_derived + matrix->jacobian->of_ends;
}

/* A periodic duct is folded flat, so that its seam stays within the band. */
static ptrdiff_t index_of(const tfm_duct_matrix *matrix, int quantity, ptrdiff_t point) {
  if (!is_field(matrix, quantity))
    return matrix->band.size + quantity - (quantity < matrix->scalars ? 0 : matrix->fields);
  if (matrix->periodic)
    point = 2 * point < matrix->cells ? 2 * point : 2 * (matrix->cells - point) - 1;
  return point * matrix->band_fields + matrix->ranks[quantity - matrix->scalars];
}

static ptrdiff_t count_of(const tfm_duct_matrix *matrix, int field) {
  return matrix->on_faces[field] ? matrix->points : matrix->cells;
}

static size_t index_in_list(const tfm_duct_matrix *matrix, int quantity, ptrdiff_t point) {
  const tfm_system *system = matrix->system;
  if (quantity >= matrix->first_derived)
    return matrix->list->size + (size_t)(quantity - matrix->first_derived);
  if (!is_field(matrix, quantity)) return system->begin + (size_t)quantity;
  return system->begin + system->layout.parts[1 + quantity - matrix->scalars].begin + (size_t)point;
}

/* Adds to a row. A column that is scattered, or belongs to an end, or lies beyond one, stands for
 * the columns that it depends on. A negative row is -1 less an index in a state or in the list. */
static void add(tfm_duct_matrix *matrix, ptrdiff_t row, int column, ptrdiff_t point, double value,
                bool mirrors_only) {
  if (value == 0) return;
  const int field = column - matrix->scalars;
  const ptrdiff_t cells = matrix->cells;
  if (row >= 0 && !isfinite(value)) {
    /* The solution is spoilt as surely from here, and the band does not widen for good. */
    tfm_band_add(&matrix->band, row, row, NAN);
  } else if (column < TFM_NEW_ROW) {
    const bool onwards = column % 2 != 0;
    for (const tfm_entry *own = matrix->entries + matrix->first_entries[-column];
         own->row == column; own++)
      if (onwards ? own->row_point < point : own->row_point == point)
        add(matrix, row, own->column, own->column_point, value * own->value, mirrors_only);
  } else if (belongs_to_an_end(matrix, column)) {
    for (const tfm_entry *own = matrix->entries;
         own->row < 0 || belongs_to_an_end(matrix, own->row); own++)
      if (own->row == column)
        add(matrix, row, own->column, own->column_point, value * own->value, true);
  } else if (!is_field(matrix, column) || (point >= 0 && point < count_of(matrix, field))) {
    if (row >= 0)
      tfm_band_add(&matrix->band, row, index_of(matrix, column, point), value);
    else if (matrix->list)
      tfm_listed_add(matrix->list, (size_t)(-1 - row), index_in_list(matrix, column, point), value);
    else
      tfm_local_add_entry(matrix->local, -1 - row, index_of(matrix, column, point), value);
  } else if (matrix->periodic) {
    add(matrix, row, column, point < 0 ? point + cells : point - cells, value, mirrors_only);
  } else {
    const tfm_image image = matrix->jacobian->images[2 * field + (point > 0)];
    const ptrdiff_t mirrored = (point < 0 ? 0 : 2 * cells) - point - !matrix->on_faces[field];
    if (image.value && !mirrors_only)
      add(matrix, row, image.value, 0, value, false);
    else
      add(matrix, row, column, mirrored, image.sign * value, mirrors_only);
  }
}

typedef struct scaling {
  double gamma;
  const double *local_steps;
} scaling;

/* A derived number equals its expression, and an unknown changes by gamma times its rate. */
static double factor_of(const tfm_duct_matrix *matrix, scaling by, int row, ptrdiff_t point) {
  if (row >= matrix->first_derived) return -1;
  if (!by.local_steps) return -by.gamma;
  return -by.gamma * by.local_steps[row < matrix->scalars ? matrix->cells + 1 : point];
}

static void add_points(tfm_duct_matrix *matrix, const tfm_diagonal *diagonal,
                       const double *partials, scaling by, ptrdiff_t begin, ptrdiff_t end) {
  for (ptrdiff_t point = begin; point < end; point++)
    if (partials[point] != 0)
      add(matrix, index_of(matrix, diagonal->row, point), diagonal->column,
          point + diagonal->offset, factor_of(matrix, by, diagonal->row, point) * partials[point],
          false);
}

static void subtract_along(double *entry, ptrdiff_t stride, const double *partials, scaling by,
                           ptrdiff_t begin, ptrdiff_t end) {
  for (; by.local_steps && begin < end; begin++, entry += stride)
    *entry -= by.gamma * by.local_steps[begin] * partials[begin];
#pragma GCC unroll 4
  for (; begin < end; begin++, entry += stride)
    *entry -= by.gamma * partials[begin];
}

/* As add_points, where every entry lies on one diagonal of the band. */
static void add_stretch(tfm_duct_matrix *matrix, const tfm_diagonal *diagonal,
                        const double *partials, scaling by, ptrdiff_t begin, ptrdiff_t end) {
  while (begin < end && partials[begin] == 0)
    begin++;
  const ptrdiff_t field = matrix->ranks[diagonal->row - matrix->scalars],
                  column = (ptrdiff_t)diagonal->offset * matrix->band_fields +
                           matrix->ranks[diagonal->column - matrix->scalars];
  if (begin == end || !tfm_band_holds(&matrix->band, diagonal->offset, column - field)) return;
  subtract_along(tfm_blocks_entry(&matrix->band.blocks, begin, field, column),
                 matrix->band.blocks.stride, partials, by, begin, end);
}

static bool is_plain_number(const tfm_duct_matrix *matrix, int quantity) {
  return quantity >= 0 && !is_field(matrix, quantity) && !belongs_to_an_end(matrix, quantity);
}

/* The same, where they lie in one column of the border. */
static void add_to_border(tfm_duct_matrix *matrix, const tfm_diagonal *diagonal,
                          const double *partials, scaling by, ptrdiff_t begin, ptrdiff_t end) {
  while (begin < end && partials[begin] == 0)
    begin++;
  while (begin < end && partials[end - 1] == 0)
    end--;
  if (begin == end) return;
  const ptrdiff_t first = index_of(matrix, diagonal->row, begin), stride = matrix->band_fields;
  double *entry = tfm_band_border_column(&matrix->band, index_of(matrix, diagonal->column, 0),
                                         first, first + (end - 1 - begin) * stride + 1);
  subtract_along(entry, stride, partials, by, begin, end);
}

static ptrdiff_t within(ptrdiff_t value, ptrdiff_t least, ptrdiff_t most) {
  return value < least ? least : value > most ? most : value;
}

static ptrdiff_t length_of(const tfm_duct_matrix *matrix, const tfm_diagonal *diagonal) {
  return matrix->cells +
         (diagonal->last_face && !(is_field(matrix, diagonal->row) && matrix->periodic));
}

static void add_block(tfm_duct_matrix *matrix, const tfm_diagonal *diagonal, const double *partials,
                      scaling by, ptrdiff_t begin) {
  const bool of_field = is_field(matrix, diagonal->row);
  const ptrdiff_t end = within(length_of(matrix, diagonal), begin, begin + matrix->at_a_time);
  ptrdiff_t first = end, last = end;
  if (of_field && is_plain_number(matrix, diagonal->column) && !matrix->periodic) {
    add_to_border(matrix, diagonal, partials, by, begin, end);
    return;
  }
  if (of_field && is_field(matrix, diagonal->column) && !matrix->periodic) {
    first = within(-diagonal->offset, begin, end);
    last = within(matrix->cells - diagonal->offset, first, end);
    add_stretch(matrix, diagonal, partials, by, first, last);
  }
  if (begin < first) add_points(matrix, diagonal, partials, by, begin, first);
  if (last < end) add_points(matrix, diagonal, partials, by, last, end);
}

/* What the elimination of the local fields has added to the other rows. */
static void add_fill(tfm_duct_matrix *matrix, ptrdiff_t begin) {
  const tfm_local_fields *local = matrix->local;
  for (const tfm_diagonal *own = local->diagonals; own < local->diagonals + local->count; own++)
    if (!is_local(matrix, own->row) && !is_local(matrix, own->column))
      add_block(matrix, own, local->arrays[own->array], (scaling){-1, NULL}, begin);
}

/* Only this file knows what a column stands for beyond an end, or if it is no field. */
static bool add_local_entries(tfm_duct_matrix *matrix) {
  tfm_local_fields *local = matrix->local;
  for (const tfm_diagonal *own = local->diagonals; own < local->diagonals + local->count; own++) {
    if (!is_local(matrix, own->row)) continue;
    const tfm_span inner = tfm_local_inner_cells(local, own);
    const ptrdiff_t first = (ptrdiff_t)tfm_local_begin(local, own->row);
    const double *values = local->arrays[own->array];
    for (ptrdiff_t cell = 0; cell < (ptrdiff_t)inner.begin; cell++)
      add(matrix, -1 - first - cell, own->column, cell + own->offset, values[cell], false);
    for (ptrdiff_t cell = (ptrdiff_t)inner.end; cell < matrix->cells; cell++)
      add(matrix, -1 - first - cell, own->column, cell + own->offset, values[cell], false);
  }
  return !local->out_of_memory;
}

/* The other entries only say what a column stands for. */
static bool has_row(const tfm_duct_matrix *matrix, const tfm_entry *entry) {
  return entry->row >= 0 && !belongs_to_an_end(matrix, entry->row) &&
         entry->row_point < matrix->points;
}

static void assemble(tfm_duct_matrix *matrix, scaling by) {
  const tfm_jacobian *jacobian = matrix->jacobian;
  matrix->at_a_time = 16 + ENTRIES_AT_A_TIME / matrix->band.blocks.stride;
  if (matrix->periodic) tfm_blocks_reset(&matrix->band.blocks, 0, matrix->points);
  for (ptrdiff_t begin = 0; begin <= matrix->cells; begin += matrix->at_a_time) {
    if (!matrix->periodic)
      tfm_blocks_reset(&matrix->band.blocks, begin,
                       within(matrix->points, 0, begin + matrix->at_a_time));
    for (int i = 0; i < jacobian->diagonal_count; i++) {
      const tfm_diagonal *own = jacobian->diagonals + i;
      if (!is_local(matrix, own->row) && !is_local(matrix, own->column))
        add_block(matrix, own, matrix->partials[own->array], by, begin);
    }
    if (matrix->local) add_fill(matrix, begin);
  }
  for (const tfm_entry *own = matrix->entries; own < matrix->entries + jacobian->entries; own++) {
    if (!has_row(matrix, own)) continue;
    const ptrdiff_t row = index_of(matrix, own->row, own->row_point);
    if (own->column == TFM_NEW_ROW)
      tfm_band_reset_row(&matrix->band, row);
    else
      add(matrix, row, own->column, own->column_point,
          factor_of(matrix, by, own->row, own->row_point) * own->value, false);
  }
}

/* The band is only as wide as the entries that are not zero, which the first try finds out. */
static bool fill_band(tfm_duct_matrix *matrix, scaling by) {
  do {
    if (!tfm_band_reset(&matrix->band)) return false;
    assemble(matrix, by);
  } while (!tfm_band_is_complete(&matrix->band));
  return !matrix->local || add_local_entries(matrix);
}

void tfm_duct_matrix_hold(tfm_duct_matrix *matrix, const double *held) {
  matrix->held = held;
}

/* A vast diagonal is its column's pivot, and leaves the other rows as they were. */
static void hold(tfm_duct_matrix *matrix) {
  for (int field = 0; matrix->held && field < matrix->fields; field++) {
    const double *held = matrix->held + matrix->system->layout.parts[1 + field].begin;
    for (ptrdiff_t cell = 0; matrix->ranks[field] >= 0 && cell < matrix->cells; cell++) {
      const ptrdiff_t row = index_of(matrix, matrix->scalars + field, cell);
      if (held[cell] != 0) tfm_band_add(&matrix->band, row, row, 0x1p500);
    }
  }
}

static tfm_status factor(tfm_duct_matrix *matrix, double gamma, const double *local_steps,
                         bool pivoted) {
  if (matrix->local) {
    tfm_local_fill(matrix->local, matrix->partials, matrix->entries, gamma, local_steps);
    if (!tfm_local_factor(matrix->local)) return TFM_BREAKDOWN;
  }
  if (!fill_band(matrix, (scaling){gamma, local_steps})) return TFM_MACHINE_FAULT;
  hold(matrix);
  return tfm_band_factor(&matrix->band, pivoted);
}

/* The search for a steady state takes steps so long that a fluid at rest makes a block singular. */
tfm_status tfm_duct_matrix_factor(tfm_duct_matrix *matrix, double gamma,
                                  const double *local_steps) {
  const bool pivoted = matrix->held || matrix->band_fields > TFM_MOST_BLOCK_FIELDS;
  const tfm_status status = factor(matrix, gamma, local_steps, pivoted);
  return status == TFM_BREAKDOWN && !pivoted ? factor(matrix, gamma, local_steps, true) : status;
}

static void exchange(const tfm_duct_matrix *matrix, double *values, double *in_band,
                     bool outwards) {
  double *fields[TFM_MOST_UNKNOWN_FIELDS];
  const ptrdiff_t plain = matrix->periodic ? 0 : matrix->cells / 2 * 2;
  for (int field = 0; field < matrix->fields; field++) {
    if (matrix->ranks[field] < 0) continue;
    double *own = fields[matrix->ranks[field]] =
        values + matrix->system->layout.parts[1 + field].begin;
    for (ptrdiff_t point = plain; point < count_of(matrix, field); point++) {
      double *ordered = in_band + index_of(matrix, matrix->scalars + field, point);
      if (outwards)
        own[point] = *ordered;
      else
        *ordered = own[point];
    }
  }
  tfm_interleave(fields, matrix->band_fields, in_band, plain, outwards);
}

static void take_in(const tfm_duct_matrix *matrix, double *values, double *in_band) {
  double *border = in_band + matrix->band.size;
  /* The last face has no cell, and a derived number's equation no right side. */
  memset(border - matrix->band_fields, 0,
         (size_t)(matrix->band_fields + matrix->band.border_size) * sizeof(double));
  exchange(matrix, values, in_band, false);
  memcpy(border, values, (size_t)matrix->scalars * sizeof(double));
}

static void give_out(const tfm_duct_matrix *matrix, double *values, double *in_band) {
  memcpy(values, in_band + matrix->band.size, (size_t)matrix->scalars * sizeof(double));
  exchange(matrix, values, in_band, true);
}

void tfm_duct_matrix_solve(const tfm_duct_matrix *matrix, double *values) {
  if (matrix->local) tfm_local_eliminate(matrix->local, values);
  take_in(matrix, values, matrix->values);
  tfm_band_solve(&matrix->band, matrix->values);
  give_out(matrix, values, matrix->values);
  if (matrix->local) tfm_local_substitute(matrix->local, matrix->values, values);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the routine writes it */
static void call(tfm_duct_matrix *matrix, tfm_routine *routine, double *state, double *rate) {
  tfm_context *in = &matrix->system->context;
  in->partials = matrix->partials;
  in->entries = matrix->entries;
  in->rate = rate;
  tfm_call(matrix->system, routine, state);
}

void tfm_duct_matrix_rates(tfm_duct_matrix *matrix, double *state, double *rate) {
  tfm_routine *stiff = matrix->jacobian->stiff_rates;
  call(matrix, stiff ? stiff : matrix->system->model.rates, state, rate);
}

void tfm_duct_matrix_other_rates(tfm_duct_matrix *matrix, double *state, double *rate) {
  call(matrix, matrix->jacobian->explicit_rates, state, rate);
}

void tfm_duct_matrix_linearise(tfm_duct_matrix *matrix) {
  tfm_context *in = &matrix->system->context;
  in->partials = matrix->partials;
  in->entries = matrix->entries;
  if (matrix->differences)
    tfm_differences_take(matrix->differences, in->state, in->rate, matrix->partials);
  else
    matrix->jacobian->evaluate(in);
  for (int entry = matrix->jacobian->entries; entry-- > 0;)
    if (matrix->entries[entry].row < 0) matrix->first_entries[-matrix->entries[entry].row] = entry;
}

void tfm_duct_matrix_list(tfm_duct_matrix *matrix, tfm_listed *list) {
  const tfm_jacobian *jacobian = matrix->jacobian;
  const size_t first = list->count;
  matrix->list = list;
  for (int i = 0; i < jacobian->diagonal_count; i++) {
    const tfm_diagonal *own = jacobian->diagonals + i;
    for (ptrdiff_t point = 0; point < length_of(matrix, own); point++)
      add(matrix, -1 - (ptrdiff_t)index_in_list(matrix, own->row, point), own->column,
          point + own->offset, matrix->partials[own->array][point], false);
  }
  for (const tfm_entry *own = matrix->entries; own < matrix->entries + jacobian->entries; own++) {
    if (!has_row(matrix, own)) continue;
    const size_t row = index_in_list(matrix, own->row, own->row_point);
    if (own->column != TFM_NEW_ROW)
      add(matrix, -1 - (ptrdiff_t)row, own->column, own->column_point, own->value, false);
    for (size_t i = first; own->column == TFM_NEW_ROW && i < list->count; i++)
      if (list->entries[i].row == row) list->entries[i].value = 0;
  }
  list->size += (size_t)jacobian->derived;
  matrix->list = NULL;
}

bool tfm_duct_has_jacobian(const tfm_system *system, tfm_jacobian_kind kind) {
  const tfm_kernels *kernels = system->context.kernels;
  return kernels->jacobians[kind] || kernels->make_jacobian;
}

static tfm_status find_jacobian(tfm_duct_matrix *matrix, tfm_jacobian_kind kind, tfm_error *error) {
  const tfm_kernels *kernels = matrix->system->context.kernels;
  if (tfm_duct_has_jacobian(matrix->system, kind)) {
    matrix->jacobian = kernels->jacobians[kind];
    return matrix->jacobian ? TFM_OK
                            : kernels->make_jacobian(kernels, kind, &matrix->jacobian, error);
  }
  matrix->differences = tfm_differences_create(matrix->system, &matrix->jacobian);
  return matrix->differences ? TFM_OK : TFM_NO_MEMORY(error);
}

static void rank_fields(tfm_duct_matrix *matrix) {
  for (int faces = 1; faces >= 0; faces--)
    for (int field = 0; field < matrix->fields; field++) {
      const tfm_quantity *row = tfm_unknown_field(matrix->system, (size_t)field);
      matrix->on_faces[field] = row->place == TFM_ON_FACES;
      if (matrix->on_faces[field] == faces)
        matrix->ranks[field] = row->traits & TFM_LOCAL ? -1 : matrix->band_fields++;
    }
}

tfm_status tfm_duct_matrix_create(tfm_system *system, tfm_jacobian_kind kind,
                                  tfm_duct_matrix **created, tfm_error *error) {
  tfm_duct_matrix *matrix = *created = calloc(1, sizeof *matrix);
  if (!matrix) return TFM_NO_MEMORY(error);
  const bool periodic = tfm_has_end(&system->model, TFM_WRAPS);
  *matrix = (tfm_duct_matrix){.system = system,
                              .periodic = periodic,
                              .scalars = (int)system->layout.scalars,
                              .fields = (int)system->layout.fields,
                              .first_derived = (int)system->model.unknowns.count,
                              .cells = system->grid.cells,
                              .points = system->grid.cells + !periodic};
  rank_fields(matrix);
  TFM_TRY(find_jacobian(matrix, kind == TFM_COMPACT ? TFM_WHOLE : kind, error));
  if (kind == TFM_COMPACT && matrix->jacobian->compact)
    matrix->jacobian = matrix->jacobian->compact;
  const tfm_jacobian *jacobian = matrix->jacobian;
  if (matrix->band_fields < matrix->fields && !(matrix->local = tfm_local_create(system, jacobian)))
    return TFM_NO_MEMORY(error);
  const ptrdiff_t size = matrix->points * matrix->band_fields;
  const int border = matrix->scalars + jacobian->derived;
  matrix->partials = tfm_arrays_create((size_t)jacobian->arrays, system->setup->cells);
  /* One more, which ends the list. */
  matrix->entries = calloc((size_t)jacobian->entries + 1, sizeof(tfm_entry));
  matrix->first_entries = calloc((size_t)-TFM_SCATTER(jacobian->entries), sizeof(int));
  matrix->values = calloc((size_t)size + 2 * (size_t)border, sizeof(double));
  const bool made = matrix->partials && matrix->entries && matrix->first_entries &&
                    matrix->values && size * matrix->band_fields < INT_MAX / 64 &&
                    tfm_system_allow_totals(system, jacobian->totals) &&
                    tfm_band_create(&matrix->band, matrix->points, matrix->band_fields, border);
  return made ? TFM_OK : TFM_NO_MEMORY(error);
}

void tfm_duct_matrix_destroy(tfm_duct_matrix *matrix) {
  if (!matrix) return;
  tfm_band_destroy(&matrix->band);
  tfm_local_destroy(matrix->local);
  tfm_differences_destroy(matrix->differences);
  tfm_arrays_destroy(matrix->partials);
  free(matrix->entries);
  free(matrix->first_entries);
  free(matrix->values);
  free(matrix);
}

void tfm_duct_matrix_prefetch(const tfm_duct_matrix *matrix, bool partials) {
  /* Another thread may be at work on the next duct. */
  if (!matrix || matrix->system->whole->subsystem_count < MANY_DUCTS ||
      matrix->system->whole->on_threads)
    return;
  const tfm_band *band = &matrix->band;
  const size_t border = (size_t)band->border_size;
  tfm_prefetch(band->border, border * sizeof *band->border);
  tfm_prefetch(band->blocks.entries,
               (size_t)(matrix->points * band->blocks.stride) * sizeof(double));
  if (partials) tfm_prefetch(band->corner, border * border * sizeof(double));
  for (const tfm_border_unknown *own = band->border; own < band->border + border; own++) {
    tfm_prefetch(own->row.values + own->row.begin,
                 (size_t)(own->row.end - own->row.begin) * sizeof(double));
    tfm_prefetch(own->column.values + own->column.begin,
                 (size_t)(own->column.end - own->column.begin) * sizeof(double));
  }
  for (int i = 0; partials && i < matrix->jacobian->arrays; i++)
    tfm_prefetch(matrix->partials[i], 2 * sizeof(double[TFM_BLOCK]));
}
