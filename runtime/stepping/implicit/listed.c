#include "runtime/stepping/implicit/listed.h"

#include "runtime/core/growth.h"

#include <string.h>

void tfm_listed_add(tfm_listed *list, size_t row, size_t column, double value) {
  if (value == 0) return;
  if (tfm_make_room((void *)&list->entries, list->count, sizeof *list->entries))
    list->entries[list->count++] = (tfm_listed_entry){row, column, value};
  else
    list->out_of_memory = true;
}

static void sort_by_row(tfm_listed *list, tfm_listed_entry *sorted) {
  size_t *next = list->firsts + 1;
  for (size_t i = 0; i < list->count; i++)
    next[list->entries[i].row + 1]++;
  for (size_t row = 0; row < list->size; row++)
    next[row + 1] += next[row];
  for (size_t i = 0; i < list->count; i++)
    sorted[next[list->entries[i].row]++] = list->entries[i];
}

/* `seen` has, for each column, 1 more than the place of its latest entry. */
static void merge(tfm_listed *list, const tfm_listed_entry *sorted, size_t *seen) {
  size_t kept = 0;
  for (size_t row = 0, i = 0; row < list->size; row++) {
    for (; i < list->firsts[row + 1]; i++) {
      size_t *latest = seen + sorted[i].column;
      if (*latest > list->firsts[row]) {
        list->entries[*latest - 1].value += sorted[i].value;
      } else if (sorted[i].value != 0) {
        list->entries[kept] = sorted[i];
        *latest = ++kept;
      }
    }
    list->firsts[row + 1] = kept;
  }
  list->count = kept;
}

bool tfm_listed_sort(tfm_listed *list) {
  tfm_listed_entry *sorted = calloc(list->count + 1, sizeof *sorted);
  size_t *seen = calloc(list->size, sizeof *seen);
  list->firsts = calloc(list->size + 2, sizeof *list->firsts);
  list->work = calloc(list->size, sizeof *list->work);
  list->out_of_memory |= !sorted || !seen || !list->firsts || !list->work;
  if (!list->out_of_memory) {
    sort_by_row(list, sorted);
    merge(list, sorted, seen);
  }
  free(sorted);
  free(seen);
  return !list->out_of_memory;
}

static double row_product(const tfm_listed *list, size_t row) {
  double sum = 0;
  for (size_t i = list->firsts[row]; i < list->firsts[row + 1]; i++)
    sum += list->entries[i].value * list->work[list->entries[i].column];
  return sum;
}

void tfm_listed_multiply(const tfm_listed *list, double *values) {
  memcpy(list->work, values, list->state_size * sizeof(double));
  for (size_t row = list->state_size; row < list->size; row++)
    list->work[row] = row_product(list, row);
  for (size_t row = 0; row < list->state_size; row++)
    values[row] = row_product(list, row);
}

void tfm_listed_release(tfm_listed *list) {
  free(list->entries);
  free(list->firsts);
  free(list->work);
  *list = (tfm_listed){0};
}
