/* The wanted columns of a table, as numbers in the wanted units. */
#include "dsl/tables/table.h"

#include "dsl/tables/stages.h"

#include <stdlib.h>

/* The decimal marks that the wanted columns use. The other columns count only if these show
 * none. */
static tfm_marks find_decimal_marks(const tfm_table_reader *reader) {
  const tfm_cells *cells = &reader->cells;
  tfm_marks marks = {false, false};
  char number[TFM_LONGEST_NUMBER];
  TFM_EACH_ROW(row, cells, reader->first_data)
  for (size_t i = 0; i < reader->column_count; i++)
    if (tfm_split_quantity(tfm_wanted_cell(reader, row, i), number))
      tfm_note_decimal_mark(number, &marks);
  if (marks.point || marks.comma) return marks;
  TFM_EACH_ROW(row, cells, reader->first_data)
  for (size_t position = 0; position < row->width; position++)
    tfm_note_decimal_mark(tfm_cell(cells, row, position), &marks);
  return marks;
}

/* Refuses a line such as "#3,600,-2", which could be point number 3 or a row that is commented
 * out. */
static tfm_status check_comment(const tfm_table_reader *reader, const tfm_row *row) {
  const tfm_cells *cells = &reader->cells;
  if (!tfm_is_number(tfm_cell(cells, row, 0))) return TFM_OK;
  for (size_t i = 0; i < reader->column_count; i++) {
    const size_t position = reader->places[i].position;
    if (position == 0 || !tfm_is_number(tfm_cell(cells, row, position))) return TFM_OK;
  }
  return TFM_REFUSE_ROW(reader, row, "%s",
                        "the # may begin a label or a comment; remove it to keep the row, or "
                        "write ## to leave the row out");
}

static tfm_status read_rows(tfm_table_reader *reader, tfm_rows *rows) {
  const tfm_cells *cells = &reader->cells;
  rows->lines = calloc(cells->row_count, sizeof *rows->lines);
  if (!rows->lines) return TFM_NO_MEMORY(reader->error);
  for (size_t i = 0; i < reader->column_count; i++) {
    reader->columns[i].values = calloc(cells->row_count, sizeof(double));
    if (!reader->columns[i].values) return TFM_NO_MEMORY(reader->error);
  }

  const size_t width = reader->headings ? reader->headings->width : reader->column_count;
  const tfm_row *row = reader->headings ? reader->headings + 1 : reader->first_data;
  for (; row < cells->rows + cells->row_count; row++) {
    if (row->is_comment) TFM_TRY(check_comment(reader, row));
    if (row->is_comment || row < reader->first_data) continue;
    TFM_TRY(tfm_check_width(cells, row, width, reader->error));
    for (size_t position = 0; position < row->width; position++)
      TFM_TRY(tfm_check_summary(cells, row, position, reader->error));
    rows->lines[rows->count++] = row->line;
  }

  const tfm_marks marks = find_decimal_marks(reader);
  for (size_t i = 0; i < reader->column_count; i++) {
    tfm_column *column = &reader->columns[i];
    TFM_TRY(column->notation == TFM_NUMBERS ? tfm_read_numbers(reader, i, marks)
                                            : tfm_read_times(reader, i));
    column->has_unit = *reader->places[i].heading.unit != '\0';
  }
  return TFM_OK;
}

static tfm_status read_table(tfm_table_reader *reader, const tfm_text *text, const char *name,
                             tfm_rows *rows) {
  TFM_TRY(tfm_split_table(text, name, SIZE_MAX, tfm_score_for_columns, reader, &reader->cells,
                          reader->error));
  TFM_TRY(tfm_find_layout(reader));
  TFM_TRY(read_rows(reader, rows));
  return tfm_check_notes(reader);
}

tfm_status tfm_read_columns(const tfm_text *text, const char *name, tfm_units *units,
                            tfm_column *columns, size_t column_count, tfm_rows *rows,
                            tfm_error *error) {
  *rows = (tfm_rows){0};
  tfm_table_reader reader = {
      .units = units, .columns = columns, .column_count = column_count, .error = error};
  for (size_t i = 0; i < column_count; i++)
    columns[i].values = NULL;
  const tfm_status status = read_table(&reader, text, name, rows);
  tfm_cells_free(&reader.cells);
  if (status != TFM_OK) tfm_columns_free(columns, column_count, rows);
  return status;
}

void tfm_columns_free(tfm_column *columns, size_t column_count, tfm_rows *rows) {
  for (size_t i = 0; i < column_count; i++) {
    free(columns[i].values);
    columns[i].values = NULL;
  }
  free(rows->lines);
  *rows = (tfm_rows){0};
}
