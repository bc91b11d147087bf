/* A table whose columns are not known beforehand, kept as text. */
#include "dsl/tables/cells.h"
#include "dsl/tables/heading.h"
#include "dsl/tables/number.h"
#include "dsl/tables/table.h"
#include "dsl/units/parsing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 1000 };

typedef struct records_reader {
  tfm_cells cells;
  tfm_column_filter *filter;
  void *context;
  size_t width;
  tfm_heading *headings; /* by position; one that is filtered out has no name */
  tfm_records *records;
  tfm_error *error;
} records_reader;

/* Rows of one cell above a wider row are titles, and are skipped. Not so where blanks separate the
 * cells, because the wider row could then be data. */
static const tfm_row *find_headings(const tfm_cells *cells) {
  const tfm_row *first = tfm_skip_comments(cells, cells->rows);
  if (tfm_splits_at_blanks(cells)) return first;
  const tfm_row *row = first;
  while (row && row->width == 1 && !tfm_begins_like_number(tfm_cell(cells, row, 0)))
    row = tfm_skip_comments(cells, row + 1);
  return row && row->width > 1 ? row : first;
}

/* The more rows are as wide as the headings, the better. One column is the last resort. */
static size_t score_separator(const tfm_cells *sample, void *context) {
  (void)context;
  if (sample->separator == TFM_NO_SEPARATOR) return 1;
  const tfm_row *headings = find_headings(sample);
  if (!headings || headings->width < 2 || tfm_count_cells(sample, headings, tfm_is_number) > 0)
    return 0;
  size_t score = tfm_splits_at_blanks(sample) ? 0 : 2 * sample->row_count;
  TFM_EACH_ROW(row, sample, headings)
  score += row->width == headings->width;
  return score < 2 ? 0 : score;
}

static tfm_status read_headings(records_reader *reader, const tfm_row *row) {
  const tfm_cells *cells = &reader->cells;
  for (size_t i = 0; i < row->width; i++) {
    const char *cell = tfm_cell(cells, row, i);
    char *name = reader->headings[i].name;
    if (!tfm_split_heading(cell, &reader->headings[i]) || !*name || tfm_begins_like_number(name))
      return TFM_REFUSE_ROW(reader, row,
                            "'%.*s' is no name for column %zu; begin with a row of headings",
                            TFM_QUOTED(cell), i + 1);
    if (reader->filter && !reader->filter(name, reader->context)) {
      *name = '\0';
      continue;
    }
    for (size_t earlier = 0; earlier < i; earlier++)
      if (strcmp(name, reader->headings[earlier].name) == 0)
        return TFM_REFUSE_ROW(reader, row,
                              "columns %zu and %zu are both headed '%s'; rename one of them",
                              earlier + 1, i + 1, name);
    char *copy = strdup(name);
    if (!copy) return TFM_NO_MEMORY(reader->error);
    reader->records->headings[reader->records->column_count++] = copy;
  }
  if (reader->records->column_count == 0)
    return TFM_REFUSE_ROW(reader, row, "%s", "every column holds remarks; add one with data");
  return TFM_OK;
}

/* Cells may hold words here. So a row counts as units only if each cell is a known unit with a
 * number below it. */
static bool is_row_of_units(const tfm_cells *cells, const tfm_row *row) {
  const tfm_row *next = tfm_skip_comments(cells, row + 1);
  if (!next || tfm_count_cells(cells, row, tfm_is_number) > 0) return false;
  tfm_units *units = tfm_units_create();
  bool all_are_units = units != NULL;
  for (size_t i = 0; all_are_units && i < row->width; i++) {
    tfm_heading below;
    tfm_measure measure;
    long double zero = 0;
    tfm_error ignored;
    all_are_units = tfm_split_unit(tfm_cell(cells, row, i), &below);
    if (!*below.unit || strcmp(below.unit, "-") == 0) continue;
    all_are_units = tfm_is_number(tfm_cell(cells, next, i)) &&
                    tfm_parse_marked_unit(units, below.unit, &measure, &zero, &ignored) == TFM_OK;
  }
  tfm_units_destroy(units);
  return all_are_units;
}

static tfm_status read_row_of_units(records_reader *reader, const tfm_row *row) {
  const tfm_cells *cells = &reader->cells;
  TFM_TRY(tfm_check_width(cells, row, reader->width, reader->error));
  for (size_t i = 0; i < row->width; i++) {
    tfm_heading *heading = &reader->headings[i];
    tfm_heading below;
    tfm_split_unit(tfm_cell(cells, row, i), &below);
    if (!*below.unit || (*heading->unit && strcmp(below.unit, "-") == 0)) continue;
    if (*heading->unit && strcmp(heading->unit, below.unit) != 0)
      return TFM_REFUSE_ROW(reader, row,
                            "column '%s' is in %s here but in %s in its heading; keep one unit",
                            heading->name, below.unit, heading->unit);
    memcpy(heading->unit, below.unit, sizeof below.unit);
  }
  return TFM_OK;
}

static tfm_status read_cell(const records_reader *reader, const tfm_row *row, size_t position,
                            tfm_marks marks, char **copy) {
  const tfm_heading *heading = &reader->headings[position];
  const char *cell = tfm_cell(&reader->cells, row, position);
  if (!*cell && !reader->filter)
    return TFM_REFUSE_ROW(reader, row,
                          "column '%s' has no value; fill it in, or put # before the row",
                          heading->name);
  char quantity[TFM_LONGEST_NUMBER + TFM_LONGEST_HEADING];
  char number[TFM_LONGEST_NUMBER];
  const char *unit = tfm_split_quantity(cell, number);
  /* A bare number is rewritten and gets its heading's unit. A number with a unit is rewritten only
   * if it has a comma, and any other text stays as typed. */
  if (unit &&
      (!*unit || (strchr(number, ',') && !strchr(unit, ' ') && strlen(unit) < TFM_LONGEST_UNIT))) {
    TFM_TRY(tfm_plain_number(&reader->cells, row, number, marks, quantity, reader->error));
    const size_t used = strlen(quantity);
    if (!*unit) unit = heading->unit;
    if (*unit && !tfm_is_listed(unit, strlen(unit), "- 1"))
      snprintf(quantity + used, sizeof quantity - used, " %s", unit);
    cell = quantity;
  }
  *copy = strdup(cell);
  return *copy ? TFM_OK : TFM_NO_MEMORY(reader->error);
}

static tfm_status read_rows(records_reader *reader, const tfm_row *first) {
  const tfm_cells *cells = &reader->cells;
  tfm_records *records = reader->records;
  const size_t width = reader->width;
  tfm_marks marks = {false, false};
  size_t capacity = width; /* without a filter, only the last row read can be short */
  TFM_EACH_ROW(row, cells, first) {
    capacity += reader->filter ? records->column_count : row->width;
    for (size_t i = 0; i < row->width; i++)
      if (i < width && *reader->headings[i].name)
        tfm_note_decimal_mark(tfm_cell(cells, row, i), &marks);
  }
  records->rows.lines = calloc(cells->row_count, sizeof(size_t));
  records->cells = calloc(capacity, sizeof(char *));
  if (!records->rows.lines || !records->cells) return TFM_NO_MEMORY(reader->error);

  TFM_EACH_ROW(row, cells, first) {
    TFM_TRY(tfm_check_width(cells, row, width, reader->error));
    char **copies = records->cells + records->rows.count * records->column_count;
    records->rows.lines[records->rows.count++] = row->line;
    for (size_t i = 0; i < width; i++)
      TFM_TRY(*reader->headings[i].name ? read_cell(reader, row, i, marks, copies++)
                                        : tfm_check_summary(cells, row, i, reader->error));
  }
  return TFM_OK;
}

static tfm_status read_table(records_reader *reader, const tfm_text *text, const char *name) {
  const tfm_cells *cells = &reader->cells;
  TFM_TRY(
      tfm_split_table(text, name, SIZE_MAX, score_separator, NULL, &reader->cells, reader->error));
  const tfm_row *headings = find_headings(cells);
  if (headings->width > MOST_COLUMNS)
    return TFM_REFUSE_ROW(reader, headings,
                          "the table has %zu columns and the limit is %d; remove some",
                          (size_t)headings->width, MOST_COLUMNS);
  reader->headings = calloc(headings->width, sizeof(tfm_heading));
  reader->records->headings = calloc(headings->width, sizeof(char *));
  if (!reader->headings || !reader->records->headings) return TFM_NO_MEMORY(reader->error);
  reader->width = headings->width;
  TFM_TRY(read_headings(reader, headings));

  const tfm_row *row = tfm_skip_comments(cells, headings + 1);
  if (!row)
    return TFM_REFUSE_ROW(reader, headings, "%s", "no rows follow the headings; add the data");
  if (is_row_of_units(cells, row)) {
    TFM_TRY(read_row_of_units(reader, row));
    row = tfm_skip_comments(cells, row + 1);
  }
  return read_rows(reader, row);
}

tfm_status tfm_read_records(const tfm_text *text, const char *name, tfm_records *records,
                            tfm_error *error) {
  return tfm_read_filtered_records(text, name, NULL, NULL, records, error);
}

tfm_status tfm_read_filtered_records(const tfm_text *text, const char *name,
                                     tfm_column_filter *filter, void *context, tfm_records *records,
                                     tfm_error *error) {
  *records = (tfm_records){0};
  records_reader reader = {
      .filter = filter, .context = context, .records = records, .error = error};
  const tfm_status status = read_table(&reader, text, name);
  tfm_cells_free(&reader.cells);
  free(reader.headings);
  if (status != TFM_OK) tfm_records_free(records);
  return status;
}

void tfm_records_free(tfm_records *records) {
  for (size_t i = 0; i < records->rows.count * records->column_count; i++)
    free(records->cells[i]);
  for (size_t i = 0; i < records->column_count; i++)
    free(records->headings[i]);
  free(records->cells);
  free(records->headings);
  free(records->rows.lines);
  *records = (tfm_records){0};
}
