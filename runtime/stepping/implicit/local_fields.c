/* Every cell has the same pattern of entries. So Gauss's elimination is planned once, on the
 * diagonals, and each of its steps is a loop over the cells. */
#include "runtime/stepping/implicit/local_fields.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

typedef enum step_kind {
  INVERT,  /* a pivot, less the identity, becomes its inverse */
  DIVIDE,  /* an entry below the pivot becomes its row's multiplier */
  SUBTRACT /* a row loses its multiple of an entry of the pivot's row */
} step_kind;

/* The numbers are of diagonals. */
typedef struct tfm_local_step {
  step_kind kind;
  int target, factor, source;
} step;

typedef struct tfm_local_entry {
  ptrdiff_t row, column;
  double value;
} entry;

static int scalars_of(const tfm_local_fields *local) {
  return (int)local->system->layout.scalars;
}

static bool is_field(const tfm_local_fields *local, int quantity) {
  return quantity >= scalars_of(local) && quantity < (int)local->system->model.unknowns.count;
}

static bool is_local(const tfm_local_fields *local, int quantity) {
  return is_field(local, quantity) &&
         local->system->model.unknowns.rows[quantity].traits & TFM_LOCAL;
}

size_t tfm_local_begin(const tfm_local_fields *local, int quantity) {
  return is_field(local, quantity)
             ? local->system->layout.parts[1 + quantity - scalars_of(local)].begin
             : (size_t)quantity;
}

/* Its number, after it has been added if it is new. */
static int diagonal_at(tfm_local_fields *local, int row, int column, int offset) {
  for (int i = 0; i < local->count; i++) {
    const tfm_diagonal own = local->diagonals[i];
    if (own.row == row && own.column == column && own.offset == offset) return own.array;
  }
  tfm_diagonal *grown = realloc(local->diagonals, (size_t)(local->count + 1) * sizeof *grown);
  if (!grown) return local->out_of_memory = true, 0;
  grown[local->count] = (tfm_diagonal){row, column, offset, local->count, false};
  local->diagonals = grown;
  return local->count++;
}

static void add_step(tfm_local_fields *local, step next) {
  step *grown = realloc(local->steps, (local->step_count + 1) * sizeof *grown);
  if (grown)
    (local->steps = grown)[local->step_count++] = next;
  else
    local->out_of_memory = true;
}

static bool is_among_first(const tfm_local_fields *local, int count, int quantity) {
  for (int i = 0; i < count; i++)
    if (local->order[i] == quantity) return true;
  return false;
}

/* These two are asked while planning, when the pivot is the last in the order so far. */
static bool lies_below(const tfm_local_fields *local, tfm_diagonal own, int pivot) {
  return own.column == pivot && own.row != pivot && is_field(local, own.row) &&
         !is_among_first(local, local->fields, own.row);
}

static bool lies_beside(const tfm_local_fields *local, tfm_diagonal own, int pivot) {
  return own.row == pivot && own.column != pivot &&
         !is_among_first(local, local->fields, own.column);
}

/* Markowitz's choice, which takes a chain from its loose end and so fills nothing in. -1 at last.
 */
static int next_pivot(const tfm_local_fields *local) {
  int best = -1, least = INT_MAX;
  for (int pivot = scalars_of(local); is_field(local, pivot); pivot++) {
    if (!is_local(local, pivot) || is_among_first(local, local->fields, pivot)) continue;
    int below = 0, beside = 0;
    for (int i = 0; i < local->count; i++) {
      below += lies_below(local, local->diagonals[i], pivot);
      beside += lies_beside(local, local->diagonals[i], pivot);
    }
    if (below * beside < least) best = pivot, least = below * beside;
  }
  return best;
}

static void plan_pivot(tfm_local_fields *local, int pivot) {
  const int inverse = diagonal_at(local, pivot, pivot, 0), count = local->count;
  local->order[local->fields++] = pivot;
  add_step(local, (step){INVERT, inverse, inverse, inverse});
  for (int below = 0; below < count; below++) {
    if (!lies_below(local, local->diagonals[below], pivot)) continue;
    add_step(local, (step){DIVIDE, below, inverse, below});
    for (int beside = 0; beside < count; beside++) {
      const tfm_diagonal source = local->diagonals[beside];
      if (!lies_beside(local, source, pivot)) continue;
      const int target =
          diagonal_at(local, local->diagonals[below].row, source.column, source.offset);
      add_step(local, (step){SUBTRACT, target, below, beside});
    }
  }
}

static bool plan(tfm_local_fields *local) {
  const tfm_jacobian *jacobian = local->jacobian;
  if (!(local->targets = calloc((size_t)jacobian->diagonal_count + 1, sizeof(int)))) return false;
  for (int i = 0; i < jacobian->diagonal_count; i++) {
    const tfm_diagonal *own = jacobian->diagonals + i;
    const bool belongs = is_local(local, own->row) || is_local(local, own->column);
    local->targets[i] = belongs ? diagonal_at(local, own->row, own->column, own->offset) : -1;
  }
  for (int pivot = next_pivot(local); pivot >= 0; pivot = next_pivot(local))
    plan_pivot(local, pivot);
  local->arrays = tfm_arrays_create((size_t)local->count, local->system->layout.cells);
  return local->arrays && !local->out_of_memory;
}

tfm_local_fields *tfm_local_create(const tfm_system *system, const tfm_jacobian *jacobian) {
  tfm_local_fields *local = malloc(sizeof *local);
  if (!local) return NULL;
  *local = (tfm_local_fields){.system = system, .jacobian = jacobian};
  if (plan(local)) return local;
  tfm_local_destroy(local);
  return NULL;
}

void tfm_local_destroy(tfm_local_fields *local) {
  if (!local) return;
  tfm_arrays_destroy(local->arrays);
  free(local->diagonals);
  free(local->targets);
  free(local->steps);
  free(local->entries);
  free(local);
}

/* target += sign * factors * values */
static void add_products(double *restrict target, double sign, const double *factors,
                         const double *values, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    target[i] += sign * factors[i] * values[i];
}

static void add_multiple(double *restrict target, double factor, const double *values,
                         size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    target[i] += factor * values[i];
}

static void scale(double *restrict target, const double *factors, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    target[i] *= factors[i];
}

void tfm_local_fill(tfm_local_fields *local, double *const *partials, const tfm_entry *entries,
                    double gamma, const double *local_steps) {
  const size_t cells = local->system->layout.cells;
  local->entry_count = 0;
  local->out_of_memory = false;
  for (int i = 0; i < local->count; i++)
    memset(local->arrays[i], 0, cells * sizeof(double));
  for (int i = 0; i < local->jacobian->diagonal_count; i++) {
    if (local->targets[i] < 0) continue;
    const tfm_diagonal *own = local->jacobian->diagonals + i;
    double *target = local->arrays[local->targets[i]];
    if (local_steps && is_field(local, own->row))
      add_products(target, -gamma, local_steps, partials[own->array], cells);
    else
      add_multiple(target, -gamma * (local_steps ? local_steps[cells + 1] : 1),
                   partials[own->array], cells);
  }
  for (const tfm_entry *own = entries; own < entries + local->jacobian->entries; own++)
    for (int i = 0;
         own->column == TFM_NEW_ROW && own->row_point < (ptrdiff_t)cells && i < local->count; i++)
      if (local->diagonals[i].row == own->row) local->arrays[i][own->row_point] = 0;
}

static bool invert(double *pivots, size_t count) {
  double zeros = 0;
#pragma omp simd reduction(+ : zeros)
  for (size_t i = 0; i < count; i++) {
    zeros += pivots[i] == -1 ? 1.0 : 0.0;
    pivots[i] = 1 / (1 + pivots[i]);
  }
  return zeros == 0;
}

bool tfm_local_factor(tfm_local_fields *local) {
  const size_t cells = local->system->layout.cells;
  double *const *arrays = local->arrays;
  for (const step *own = local->steps; own < local->steps + local->step_count; own++) {
    if (own->kind == INVERT && !invert(arrays[own->target], cells)) return false;
    if (own->kind == DIVIDE) scale(arrays[own->target], arrays[own->factor], cells);
    if (own->kind == SUBTRACT)
      add_products(arrays[own->target], -1, arrays[own->factor], arrays[own->source], cells);
  }
  return true;
}

tfm_span tfm_local_inner_cells(const tfm_local_fields *local, const tfm_diagonal *diagonal) {
  const size_t cells = local->system->layout.cells, reach = (size_t)abs(diagonal->offset);
  if (!is_field(local, diagonal->column) || reach >= cells) return (tfm_span){0, 0};
  return diagonal->offset < 0 ? (tfm_span){reach, cells} : (tfm_span){0, cells - reach};
}

void tfm_local_add_entry(tfm_local_fields *local, ptrdiff_t row, ptrdiff_t column, double value) {
  if (local->entry_count == local->entry_capacity) {
    const size_t capacity = 2 * local->entry_capacity + 16;
    entry *grown = realloc(local->entries, capacity * sizeof *grown);
    local->out_of_memory |= !grown;
    if (!grown) return;
    local->entries = grown, local->entry_capacity = capacity;
  }
  local->entries[local->entry_count++] = (entry){row, column, value};
}

/* Takes a diagonal's product with `values` from its row of those, over the inner cells. */
static void subtract(const tfm_local_fields *local, const tfm_diagonal *own, double *values) {
  const tfm_span inner = tfm_local_inner_cells(local, own);
  const size_t count = inner.end - inner.begin;
  if (count == 0) return;
  const double *factors = local->arrays[own->array] + inner.begin;
  const double *column = values + tfm_local_begin(local, own->column) + inner.begin + own->offset;
  if (is_field(local, own->row)) {
    add_products(values + tfm_local_begin(local, own->row) + inner.begin, -1, factors, column,
                 count);
    return;
  }
  double sum = 0;
  for (size_t i = 0; i < count; i++)
    sum += factors[i] * column[i];
  values[own->row] -= sum;
}

void tfm_local_eliminate(const tfm_local_fields *local, double *values) {
  for (const step *own = local->steps; own < local->steps + local->step_count; own++)
    if (own->kind == DIVIDE) subtract(local, local->diagonals + own->target, values);
}

void tfm_local_substitute(const tfm_local_fields *local, const double *in_band, double *values) {
  const tfm_diagonal *const end = local->diagonals + local->count;
  for (size_t i = 0; i < local->entry_count; i++)
    values[local->entries[i].row] -= local->entries[i].value * in_band[local->entries[i].column];
  for (int turn = local->fields; turn-- > 0;) {
    const int pivot = local->order[turn];
    int inverse = 0;
    for (const tfm_diagonal *own = local->diagonals; own < end; own++) {
      if (own->row != pivot) continue;
      if (own->column == pivot)
        inverse = own->array;
      else if (!is_among_first(local, turn, own->column))
        subtract(local, own, values);
    }
    scale(values + tfm_local_begin(local, pivot), local->arrays[inverse],
          local->system->layout.cells);
  }
  for (const tfm_diagonal *own = local->diagonals; own < end; own++)
    if (!is_field(local, own->row)) subtract(local, own, values);
}
