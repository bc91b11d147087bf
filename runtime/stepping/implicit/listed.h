/* A Jacobian as a list of its entries, for products and for the analyses of a linear model. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct tfm_listed_entry {
  size_t row, column;
  double value;
} tfm_listed_entry;

/* Rows and columns below `state_size` are indices in a state. The others are derived numbers, such
 * as a sum along a duct, which keep the list sparse. Each equals its row, and reads no later one.
 */
typedef struct tfm_listed {
  size_t state_size, size, count;
  tfm_listed_entry *entries;
  size_t *firsts; /* once it is sorted: where each row begins, and the last one ends */
  double *work;
  bool out_of_memory;
} tfm_listed;

void tfm_listed_add(tfm_listed *list, size_t row, size_t column, double value);

/* Puts the entries in the order of their rows, and adds up those at one place. False if memory has
 * run out, now or before. */
bool tfm_listed_sort(tfm_listed *list);

/* In place, on values that are laid out as a state. */
void tfm_listed_multiply(const tfm_listed *list, double *values);

void tfm_listed_release(tfm_listed *list);
