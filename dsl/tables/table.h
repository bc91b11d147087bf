/* Tables in CSV files and their relatives. */
#pragma once

#include "dsl/tables/column.h"
#include "dsl/tables/text.h"
#include "dsl/units/units.h"

typedef struct tfm_rows {
  size_t count;
  size_t *lines; /* where each row stands in the file, from 1 */
} tfm_rows;

/* Reads at most TFM_MOST_WANTED_COLUMNS wanted columns, converted to their units. A file without
 * headings must have just those columns, in that order. Messages begin with `name` and the line. On
 * success, call tfm_columns_free afterwards. */
tfm_status tfm_read_columns(const tfm_text *text, const char *name, tfm_units *units,
                            tfm_column *columns, size_t column_count, tfm_rows *rows,
                            tfm_error *error);
void tfm_columns_free(tfm_column *columns, size_t column_count, tfm_rows *rows);

/* A heading that could stand for a wanted column. */
typedef struct tfm_candidate {
  size_t column;   /* index into the wanted ones */
  size_t position; /* from 1 */
  int matched;     /* index into the column's `names` */
  bool is_qualified;
  bool unit_fits;
  char text[TFM_LONGEST_HEADING];
} tfm_candidate;

typedef struct tfm_candidates {
  size_t line; /* of the headings; 0 if no row has them */
  size_t count;
  tfm_candidate *list; /* on success, the caller frees it */
} tfm_candidates;

/* Finds the row that names the first `required_count` columns, and gives every heading in it that
 * could stand for any of the columns. The caller chooses among them, and then reads by position.
 * Every heading is a candidate for a column without names. */
tfm_status tfm_find_candidates(const tfm_text *text, const char *name, tfm_units *units,
                               tfm_column *columns, size_t required_count, size_t column_count,
                               tfm_candidates *candidates, tfm_error *error);

/* A table whose first row names its columns, with every cell kept as text. */
typedef struct tfm_records {
  size_t column_count;
  tfm_rows rows;
  char **headings; /* without their units; the letter case is kept */
  /* Row by row. A number has a decimal point whatever the file used, and its heading's unit. */
  char **cells;
} tfm_records;

tfm_status tfm_read_records(const tfm_text *text, const char *name, tfm_records *records,
                            tfm_error *error);

/* Whether a column with this heading holds data. It may rewrite the heading. */
typedef bool tfm_column_filter(char heading[TFM_LONGEST_HEADING], void *context);

/* The same, without the columns that the filter turns down. Any cell may be empty. */
tfm_status tfm_read_filtered_records(const tfm_text *text, const char *name,
                                     tfm_column_filter *filter, void *context, tfm_records *records,
                                     tfm_error *error);
void tfm_records_free(tfm_records *records);
