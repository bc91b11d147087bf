/* Writing CSV. Numbers read back exactly and ignore the locale. */
#pragma once

#include "runtime/core/lazy_list.h"

#include <stdbool.h>
#include <stdio.h>

enum { TFM_NUMBER_SIZE = 32 };

/* Returns the length. `brief` spends more time to find the fewest digits: 0.1, not
 * 0.10000000000000001. */
size_t tfm_format_number(char text[TFM_NUMBER_SIZE], double value, bool brief);

/* The rows are objects. False if one cannot be made, or without memory. */
bool tfm_write_table(FILE *stream, tfm_lazy_list rows);
