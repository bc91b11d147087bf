/* Reads a column of numbers, and converts them to the wanted unit. */
#include "dsl/tables/stages.h"

#include <string.h>

typedef struct column_reader {
  tfm_table_reader *table;
  size_t index;
  tfm_marks marks;
  /* The last unit that a cell had, since looking one up is slow. */
  const char *typed_unit;
  char unit[TFM_LONGEST_HEADING];
  tfm_conversion conversion;
  const tfm_row *bare_row;  /* the first with no unit and a value that depends on one */
  const tfm_row *other_row; /* the first with a unit that a bare number would not have */
} column_reader;

/* The start of a message about a cell, and its arguments. */
#define CELL_FORMAT "'%.*s' in column '%s'"
#define CELL(reader, row, column)                                                                  \
  TFM_QUOTED(tfm_wanted_cell(reader, row, column)), (reader)->places[column].heading.name

tfm_status tfm_refuse_value(const tfm_table_reader *reader, const tfm_row *row, size_t column,
                            const char *fault) {
  return TFM_REFUSE_ROW(reader, row, CELL_FORMAT " %s", CELL(reader, row, column), fault);
}

tfm_status tfm_refuse_cell(const tfm_table_reader *reader, const tfm_row *row, size_t column,
                           const char *wanted) {
  if (!*tfm_wanted_cell(reader, row, column))
    return TFM_REFUSE_ROW(reader, row,
                          "column '%s' has no value; fill it in, or put # before the row",
                          reader->places[column].heading.name);
  return TFM_REFUSE_ROW(reader, row, CELL_FORMAT " is not %s; correct it, or put # before the row",
                        CELL(reader, row, column), wanted);
}

static tfm_status take_unit(column_reader *reader, const tfm_row *row, const char *unit) {
  if (strcmp(unit, reader->typed_unit) == 0) return TFM_OK;
  reader->typed_unit = unit;
  const tfm_table_reader *table = reader->table;
  const tfm_column *column = &table->columns[reader->index];
  if (strlen(unit) >= sizeof reader->unit)
    return tfm_refuse_cell(table, row, reader->index, "a number");
  memcpy(reader->unit, unit, strlen(unit) + 1);
  tfm_fit_unit(table->units, column, reader->unit);
  const tfm_status status = tfm_find_conversion(table->units, *reader->unit ? reader->unit : unit,
                                                column->unit, &reader->conversion, table->error);
  if (status == TFM_BAD_INPUT)
    return TFM_REFUSE_ROW(table, row, CELL_FORMAT ": %s", CELL(table, row, reader->index),
                          table->error->message);
  if (!reader->other_row &&
      !tfm_same_conversion(reader->conversion, table->places[reader->index].conversion))
    reader->other_row = row;
  return status;
}

/* The unit of a station, or NULL if it is in doubt. 1+250 is 1 km and 250 m. 12+50 is 1250 feet or
 * metres, so the heading must say which. */
static const char *unit_of_station(const tfm_place *place, size_t digits) {
  const double scale = (double)place->conversion.scale;
  if (*place->heading.unit && scale <= 1) return place->heading.unit;
  return digits == 3 && (scale == 1 || scale == 1000) ? "m" : NULL;
}

static tfm_status read_number(column_reader *reader, const tfm_row *row, double *value) {
  const tfm_table_reader *table = reader->table;
  const tfm_place *place = &table->places[reader->index];
  const char *cell = tfm_wanted_cell(table, row, reader->index);
  char number[TFM_LONGEST_NUMBER], plain[TFM_LONGEST_NUMBER];
  const char *unit = tfm_split_quantity(cell, number);
  if (unit) {
    TFM_TRY(tfm_plain_number(&table->cells, row, number, reader->marks, plain, table->error));
  } else {
    const size_t digits = tfm_join_station(cell, plain);
    if (digits == 0 || strcmp(table->columns[reader->index].unit, "m") != 0)
      return tfm_refuse_cell(table, row, reader->index, "a number");
    unit = unit_of_station(place, digits);
    if (!unit)
      return tfm_refuse_value(table, row, reader->index,
                              "is a station in feet or in metres; put (ft) or (m) in the heading");
  }
  if (*unit) TFM_TRY(take_unit(reader, row, unit));
  const tfm_conversion conversion = *unit ? reader->conversion : place->conversion;
  *value = tfm_converted_number(plain, conversion);
  if (!*unit && !reader->bare_row && *value != 0) reader->bare_row = row;
  const char *fault = tfm_value_fault(*value, conversion);
  return fault ? tfm_refuse_value(table, row, reader->index, fault) : TFM_OK;
}

tfm_status tfm_read_numbers(tfm_table_reader *reader, size_t column, tfm_marks marks) {
  column_reader cells = {.table = reader, .index = column, .marks = marks, .typed_unit = ""};
  double *value = reader->columns[column].values;
  TFM_EACH_ROW(row, &reader->cells, reader->first_data)
  TFM_TRY(read_number(&cells, row, value++));

  tfm_heading *heading = &reader->places[column].heading;
  if (*heading->unit) return TFM_OK;
  if (cells.bare_row && cells.other_row)
    return tfm_refuse_value(reader, cells.bare_row, column,
                            "has no unit, though other cells have; give it one");
  memcpy(heading->unit, cells.unit, sizeof cells.unit);
  return TFM_OK;
}
