/* Lists of flat JSON objects as tables on standard output. */
#pragma once

#include <jansson.h>

typedef struct tfm_printed_column {
  const char *key, *heading;
  int digits; /* significant digits, for real numbers */
} tfm_printed_column;

/* `columns` ends with a NULL key. A column that is empty in every row is left out. A row's "reason"
 * and "warning" follow it on lines of their own. */
void tfm_print_columns(const json_t *rows, const tfm_printed_column *columns);

#define TFM_PRINT_COLUMNS(rows, ...)                                                               \
  tfm_print_columns(rows, (const tfm_printed_column[]){__VA_ARGS__, {NULL, NULL, 0}})

/* The errors and orders of a study's first six fields, after up to four columns that name a row. */
void tfm_print_field_errors(const json_t *summary, const json_t *rows,
                            const tfm_printed_column *leading);
