/* The stages of reading the wanted columns: the layout, the values and then the notes. */
#pragma once

#include "dsl/tables/cells.h"
#include "dsl/tables/heading.h"
#include "dsl/tables/number.h"

/* Its context is a tfm_table_reader. */
tfm_separator_score tfm_score_for_columns;
/* The row that names all the wanted columns, or NULL. */
const tfm_row *tfm_find_headings(tfm_table_reader *reader, const tfm_cells *cells);
/* Fills the reader's `headings`, `first_data` and `places`. */
tfm_status tfm_find_layout(tfm_table_reader *reader);

/* A column of numbers, whose unit is in the heading or in each cell. */
tfm_status tfm_read_numbers(tfm_table_reader *reader, size_t column, tfm_marks marks);

/* A column of dates or clock times, as the seconds since its first row. */
tfm_status tfm_read_times(const tfm_table_reader *reader, size_t column);

/* Refuses a cell with the message "'CELL' in column 'NAME' FAULT". */
tfm_status tfm_refuse_value(const tfm_table_reader *reader, const tfm_row *row, size_t column,
                            const char *fault);

/* Refuses a cell that is empty, or else is not `wanted`, such as "a number". */
tfm_status tfm_refuse_cell(const tfm_table_reader *reader, const tfm_row *row, size_t column,
                           const char *wanted);

/* Checks a table's titles and comments against two assumptions: that a column without a unit is in
 * the wanted unit, and that a file without headings has its columns in the wanted order. Such free
 * text is too vague to act on, so a conflict is refused. */
tfm_status tfm_check_notes(const tfm_table_reader *reader);
