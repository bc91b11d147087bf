/* From text to rows of cells. libcsv is fed a line at a time, so that each row knows its line. */
#pragma once

#include "dsl/tables/sheet.h"
#include "dsl/tables/text.h"

enum { TFM_SAMPLE_ROWS = 500 };

/* Scores how well a separator has split the top of a file; higher is better. */
typedef size_t tfm_separator_score(const tfm_cells *sample, void *context);

/* Splits with the declared separator, or else with the first of those that score highest.
 * Free `cells` whatever the outcome. */
tfm_status tfm_split_table(const tfm_text *text, const char *name, size_t row_limit,
                           tfm_separator_score *score, void *context, tfm_cells *cells,
                           tfm_error *error);
void tfm_cells_free(tfm_cells *cells);

/* The first row from `row` on that is not a comment, or NULL. */
const tfm_row *tfm_skip_comments(const tfm_cells *cells, const tfm_row *row);

/* Loops over `first`, which may be NULL, and the later rows that are not comments. */
#define TFM_EACH_ROW(row, cells, first)                                                            \
  for (const tfm_row *(row) = (first); (row); (row) = tfm_skip_comments(cells, (row) + 1))

/* How many of a row's cells pass the test. */
size_t tfm_count_cells(const tfm_cells *cells, const tfm_row *row, bool (*test)(const char *cell));

/* Refuses a row with more than `width` cells. Where blanks separate the cells it also refuses a
 * shorter row, since nothing shows which cell is missing. */
tfm_status tfm_check_width(const tfm_cells *cells, const tfm_row *row, size_t width,
                           tfm_error *error);

/* Refuses a last row whose cell at `position` says "total" or the like. A spreadsheet's sums would
 * otherwise pass for data. */
tfm_status tfm_check_summary(const tfm_cells *cells, const tfm_row *row, size_t position,
                             tfm_error *error);
