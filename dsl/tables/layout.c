/* Finds a table's headings, its units and its first row of data. */
#include "dsl/tables/stages.h"

#include "dsl/tables/moment.h"

#include <stdio.h>
#include <string.h>

enum { NAMES_SHOWN = 8 };

static bool is_value(const char *cell) {
  char number[TFM_LONGEST_NUMBER];
  tfm_moment moment;
  return tfm_split_quantity(cell, number) || tfm_join_station(cell, number) ||
         tfm_parse_moment(cell, &moment);
}

static bool names_all(tfm_table_reader *reader, const tfm_cells *cells, const tfm_row *row) {
  return tfm_match_headings(reader, cells, row) == reader->column_count;
}

/* A title may use the columns' names too, so the last such row above the numbers is taken.
 * A comment serves only if no other row does, and if it is as wide as the data. */
const tfm_row *tfm_find_headings(tfm_table_reader *reader, const tfm_cells *cells) {
  const tfm_row *found = NULL;
  const tfm_row *first = tfm_skip_comments(cells, cells->rows);
  TFM_EACH_ROW(row, cells, first) {
    if (names_all(reader, cells, row))
      found = row;
    else if (found && (tfm_count_cells(cells, row, tfm_is_number) > 0 ||
                       tfm_count_cells(cells, row, is_value) > 1))
      break;
  }
  if (found || !first) return found;
  for (const tfm_row *row = cells->rows; row < first; row++)
    if (row->width == first->width && names_all(reader, cells, row)) found = row;
  return found;
}

/* The best separator gives the headings with enough values below them. Failing that, it is the one
 * that leaves most characters inside numbers: "0,5 1,5" splits better at the blank than at the
 * commas. */
size_t tfm_score_for_columns(const tfm_cells *sample, void *context) {
  tfm_table_reader *reader = context;
  const tfm_row *headings = tfm_find_headings(reader, sample);
  size_t characters = 0;
  TFM_EACH_ROW(row, sample, tfm_skip_comments(sample, headings ? headings : sample->rows)) {
    if (row->width < 2 && reader->column_count > 1) continue;
    if (headings && tfm_count_cells(sample, row, is_value) >= reader->column_count) return SIZE_MAX;
    for (size_t i = 0; i < row->width; i++)
      if (is_value(tfm_cell(sample, row, i))) characters += strlen(tfm_cell(sample, row, i));
  }
  return headings ? SIZE_MAX / 2 + characters : characters;
}

static tfm_status refuse_missing_heading(tfm_table_reader *reader, const tfm_row *row) {
  const tfm_cells *cells = &reader->cells;
  size_t most = 0;
  for (const tfm_row *other = row; other < cells->rows + cells->row_count; other++) {
    const size_t count = other->is_comment ? 0 : tfm_match_headings(reader, cells, other);
    if (count > most) row = other, most = count;
  }
  tfm_match_headings(reader, cells, row);
  const tfm_column *column = reader->columns;
  while (column->matched >= 0 && column + 1 < reader->columns + reader->column_count)
    column++;

  char names[512] = "";
  for (size_t i = 0; i < NAMES_SHOWN && column->names[i]; i++) {
    const char *joint = i == 0 ? "" : i + 1 < NAMES_SHOWN && column->names[i + 1] ? ", " : " or ";
    const size_t used = strlen(names);
    snprintf(names + used, sizeof names - used, "%s'%s'", joint, column->names[i]);
  }
  return TFM_REFUSE_ROW(reader, row, "no column is headed %s; give it that heading%s", names,
                        most > 0 ? "" : ", or put # before this line if it is a title");
}

static tfm_notation notation_of(const tfm_column *column, const char *first_cell) {
  tfm_moment moment;
  if (strcmp(column->unit, "s") != 0 || !tfm_parse_moment(first_cell, &moment)) return TFM_NUMBERS;
  return moment.has_date ? TFM_DATES : TFM_CLOCK_TIMES;
}

/* In a file without headings, the data start after the titles. A row counts as a title only if it
 * has one cell, which is neither a number nor a wanted column's name. */
static tfm_status lay_out_without_headings(tfm_table_reader *reader) {
  const tfm_cells *cells = &reader->cells;
  const tfm_row *row = tfm_skip_comments(cells, cells->rows);
  while (row && reader->column_count > 1 && row->width == 1 &&
         !tfm_begins_like_number(tfm_cell(cells, row, 0)) &&
         tfm_match_headings(reader, cells, row) == 0)
    row = tfm_skip_comments(cells, row + 1);
  if (!row || !(tfm_count_cells(cells, row, tfm_is_number) > 0 ||
                tfm_begins_like_number(tfm_cell(cells, row, 0))))
    return refuse_missing_heading(reader, row ? row : cells->rows);
  if (row->width > reader->column_count)
    return TFM_REFUSE_ROW(reader, row,
                          "the row has %zu cells where %zu are wanted, and no headings say which "
                          "to read; add a row of headings",
                          (size_t)row->width, reader->column_count);

  reader->first_data = row;
  for (size_t i = 0; i < reader->column_count; i++) {
    reader->columns[i].matched = -1;
    reader->columns[i].notation = notation_of(&reader->columns[i], tfm_cell(cells, row, i));
    reader->places[i] = (tfm_place){.position = i, .conversion.scale = 1};
    snprintf(reader->places[i].heading.name, TFM_LONGEST_HEADING, "%s", *reader->columns[i].names);
  }
  return TFM_OK;
}

static tfm_status check_titles(const tfm_table_reader *reader) {
  const tfm_cells *cells = &reader->cells;
  for (const tfm_row *row = cells->rows; row < reader->headings; row++) {
    size_t numbers = 0;
    for (size_t i = 0; i < reader->column_count; i++)
      numbers += tfm_is_number(tfm_wanted_cell(reader, row, i));
    if (!row->is_comment && numbers == reader->column_count)
      return TFM_REFUSE_ROW(reader, row,
                            "numbers stand above the headings of line %zu; move them below, or "
                            "put # before them",
                            (size_t)reader->headings->line);
  }
  return TFM_OK;
}

static tfm_status find_conversion(const tfm_table_reader *reader, const tfm_row *row, size_t column,
                                  const char *unit, const char *trouble,
                                  tfm_conversion *conversion) {
  const tfm_status status = tfm_find_conversion(reader->units, unit, reader->columns[column].unit,
                                                conversion, reader->error);
  if (status != TFM_BAD_INPUT) return status;
  return TFM_REFUSE_ROW(reader, row, "column '%s'%s: %s", reader->places[column].heading.name,
                        trouble, reader->error->message);
}

static bool is_row_of_units(const tfm_table_reader *reader, const tfm_row *row) {
  bool has_text = false;
  for (size_t i = 0; i < reader->column_count; i++) {
    const char *cell = tfm_wanted_cell(reader, row, i);
    if (is_value(cell) || (tfm_begins_like_number(cell) && strncmp(cell, "1/", 2) != 0))
      return false;
    has_text |= *cell != '\0';
  }
  /* A column of dates has no unit where the others have theirs. */
  return has_text || tfm_count_cells(&reader->cells, row, is_value) == 0;
}

static tfm_status read_unit_below(tfm_table_reader *reader, const tfm_row *row, size_t column) {
  tfm_place *place = &reader->places[column];
  const char *cell = tfm_wanted_cell(reader, row, column);
  tfm_heading below;
  const char *unit = tfm_split_unit(cell, &below) ? below.unit : cell;
  if (*place->heading.unit && strcmp(unit, "-") == 0) return TFM_OK;
  if (reader->columns[column].notation == TFM_NUMBERS) {
    tfm_fit_unit(reader->units, &reader->columns[column], below.unit);
    if (!*unit) return TFM_OK;
    tfm_conversion conversion;
    TFM_TRY(find_conversion(reader, row, column, unit, " has neither a number nor its unit",
                            &conversion));
    if (*place->heading.unit && !tfm_same_conversion(conversion, place->conversion))
      return TFM_REFUSE_ROW(reader, row,
                            "column '%s' is in %s here but in %s in its heading; keep one unit",
                            place->heading.name, unit, place->heading.unit);
    place->conversion = conversion;
  }
  if (*below.unit) memcpy(place->heading.unit, below.unit, sizeof below.unit);
  return TFM_OK;
}

/* Above dates and clock times, what stands in a unit's place is a format or a time zone. */
static tfm_status read_units(tfm_table_reader *reader, const tfm_row *row_of_units, size_t index) {
  tfm_column *column = &reader->columns[index];
  tfm_place *place = &reader->places[index];
  column->notation = notation_of(column, tfm_wanted_cell(reader, reader->first_data, index));
  if (column->notation == TFM_NUMBERS) {
    const bool is_implied = !*place->heading.unit && column->bare_unit;
    TFM_TRY(find_conversion(reader, reader->headings, index,
                            is_implied ? column->bare_unit : place->heading.unit, "",
                            &place->conversion));
  }
  return row_of_units ? read_unit_below(reader, row_of_units, index) : TFM_OK;
}

/* Applies the unit that the case gives, as if it stood in the heading. */
static tfm_status take_given_unit(tfm_table_reader *reader, size_t index) {
  const tfm_column *column = &reader->columns[index];
  if (!column->given_unit) return TFM_OK;
  tfm_place *place = &reader->places[index];
  const tfm_row *row = reader->headings ? reader->headings : reader->first_data;
  if (column->notation != TFM_NUMBERS)
    return TFM_REFUSE_ROW(reader, row,
                          "column '%s' holds dates or clock times, so it takes no unit",
                          place->heading.name);
  tfm_conversion conversion;
  TFM_TRY(find_conversion(reader, row, index, column->given_unit, ", whose unit the case gives",
                          &conversion));
  if (*place->heading.unit && !tfm_same_conversion(conversion, place->conversion))
    return TFM_REFUSE_ROW(reader, row,
                          "column '%s' is in %s here but in %s in the case; keep one unit",
                          place->heading.name, place->heading.unit, column->given_unit);
  place->conversion = conversion;
  snprintf(place->heading.unit, sizeof place->heading.unit, "%s", column->given_unit);
  return TFM_OK;
}

static tfm_status lay_out(tfm_table_reader *reader) {
  const tfm_cells *cells = &reader->cells;
  const tfm_row *headings = reader->headings = tfm_find_headings(reader, cells);
  if (!headings) return lay_out_without_headings(reader);

  tfm_match_headings(reader, cells, headings);
  TFM_TRY(check_titles(reader));
  const tfm_row *row = tfm_skip_comments(cells, headings + 1);
  const tfm_row *row_of_units = row && is_row_of_units(reader, row) ? row : NULL;
  reader->first_data = row_of_units ? tfm_skip_comments(cells, row + 1) : row;
  if (!reader->first_data)
    return TFM_REFUSE_ROW(reader, headings, "%s", "no rows follow the headings; add the data");
  if (row_of_units) TFM_TRY(tfm_check_width(cells, row_of_units, headings->width, reader->error));

  for (size_t i = 0; i < reader->column_count; i++) {
    const tfm_place *place = &reader->places[i];
    if (place->duplicate)
      return TFM_REFUSE_ROW(reader, headings,
                            "columns %zu and %zu are both headed '%s'; rename one of them",
                            place->position + 1, place->duplicate + 1, place->heading.name);
    TFM_TRY(read_units(reader, row_of_units, i));
  }
  return TFM_OK;
}

tfm_status tfm_find_layout(tfm_table_reader *reader) {
  TFM_TRY(lay_out(reader));
  for (size_t i = 0; i < reader->column_count; i++)
    TFM_TRY(take_given_unit(reader, i));
  return TFM_OK;
}
