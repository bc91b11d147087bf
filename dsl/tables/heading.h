/* Splits headings into name and unit, and matches them to the wanted columns. */
#pragma once

#include "dsl/tables/column.h"
#include "dsl/tables/sheet.h"
#include "dsl/units/units.h"

typedef struct tfm_heading {
  char name[TFM_LONGEST_HEADING];
  char unit[TFM_LONGEST_HEADING];
} tfm_heading;

/* False, with both parts empty, if the cell is too long to be a heading. */
bool tfm_split_heading(const char *cell, tfm_heading *heading);

/* A cell from a row of units, without its brackets. */
bool tfm_split_unit(const char *cell, tfm_heading *heading);

/* What follows `name` at the start of `text`, or NULL if `text` does not begin with it. */
const char *tfm_after_name(const char *text, const char *name);

/* Whether `unit` converts to the column's unit. If it does so only without the column's qualifiers,
 * they are removed from it. */
bool tfm_fit_unit(tfm_units *units, const tfm_column *column, char unit[TFM_LONGEST_HEADING]);

/* Where a wanted column stands in the file. */
typedef struct tfm_place {
  size_t position;
  size_t duplicate; /* another position with the same name, or 0 */
  tfm_heading heading;
  bool is_qualified;
  tfm_conversion conversion;
} tfm_place;

/* Which of the column's names a cell stands for, or -1. Fills the place's heading. */
int tfm_match_heading(tfm_units *units, const tfm_column *column, const char *cell,
                      tfm_place *place);

/* The state of one call of tfm_read_columns. */
typedef struct tfm_table_reader {
  tfm_cells cells;
  tfm_units *units;
  tfm_column *columns;
  tfm_place places[TFM_MOST_WANTED_COLUMNS];
  size_t column_count;
  const tfm_row *headings; /* NULL where the file has none */
  const tfm_row *first_data;
  tfm_error *error;
} tfm_table_reader;

/* A row's cell in the wanted column with this index. */
static inline const char *tfm_wanted_cell(const tfm_table_reader *reader, const tfm_row *row,
                                          size_t column) {
  return tfm_cell(&reader->cells, row, reader->places[column].position);
}

/* Fills the places and each column's `matched` from a row; returns how many columns it names. */
size_t tfm_match_headings(tfm_table_reader *reader, const tfm_cells *cells, const tfm_row *row);
