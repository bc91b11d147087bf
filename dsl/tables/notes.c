/* Searches a table's titles and comments for units and column names that contradict the reading. */
#include "dsl/tables/stages.h"

#include <string.h>

/* Only these words count as units in free text. UDUNITS would also take "rod", "chain" and
 * "shake". */
static const char unit_words[] =
    "ft feet foot km kilometre kilometres kilometer kilometers mi mile miles yd yards cm "
    "centimetres centimeters mm millimetres millimeters inch inches ms milliseconds min mins "
    "minutes h hr hrs hours days bpd gpm cfs cfm bar bara barg psi psia psig kpa rad radians % "
    "percent";

/* After a number these give the size of the pipe. */
static const char size_words[] = "mm inch inches";

static const char word_ends[] = " \t\n,;:|=()[]\"";

static bool is_other_unit(const tfm_table_reader *reader, const char *unit, size_t column) {
  const tfm_column *wanted = &reader->columns[column];
  if (wanted->notation != TFM_NUMBERS || wanted->bare_unit) return false;
  tfm_conversion conversion;
  tfm_error ignored;
  const tfm_status status =
      tfm_find_conversion(reader->units, unit, wanted->unit, &conversion, &ignored);
  return status == TFM_MACHINE_FAULT ||
         (status == TFM_OK && !tfm_same_conversion(conversion, (tfm_conversion){.scale = 1}));
}

static tfm_status check_unit(const tfm_table_reader *reader, const tfm_row *row, const char *unit) {
  for (size_t i = 0; i < reader->column_count; i++) {
    const tfm_heading *heading = &reader->places[i].heading;
    if (*heading->unit || !is_other_unit(reader, unit, i)) continue;
    return TFM_REFUSE_ROW(reader, row,
                          "this line mentions '%s', but column '%s' has no unit; head it "
                          "'%s (%s)' or '%s (%s)'",
                          unit, heading->name, heading->name, unit, heading->name,
                          reader->columns[i].unit);
  }
  return TFM_OK;
}

static tfm_status check_words(const tfm_table_reader *reader, const tfm_row *row,
                              const char *cell) {
  bool after_number = false;
  for (const char *next = cell + strspn(cell, word_ends); *next; next += strspn(next, word_ends)) {
    const char *start = next;
    size_t length = strcspn(start, word_ends);
    next += length;
    length -= start[length - 1] == '.';
    const bool in_brackets =
        start > cell && strchr("([", start[-1]) && *next && strchr(")]", *next);
    const bool is_size = after_number && tfm_is_listed(start, length, size_words);
    after_number = tfm_is_digit(next[-1]);
    char word[32] = "";
    if (is_size || length >= sizeof word || tfm_is_digit(*start)) continue;
    memcpy(word, start, length);
    /* The unit may end an identifier, as in "survey_ft". */
    const char *unit = strrchr(word, '_') ? strrchr(word, '_') + 1 : word;
    if (in_brackets || strchr(unit, '/') || tfm_is_listed(unit, strlen(unit), unit_words))
      TFM_TRY(check_unit(reader, row, unit));
  }
  return TFM_OK;
}

/* A column headed "unit" says what the other columns are in. */
static tfm_status check_columns_of_units(const tfm_table_reader *reader) {
  const tfm_cells *cells = &reader->cells;
  const tfm_row *headings = reader->headings;
  TFM_EACH_ROW(row, cells, reader->first_data) {
    for (size_t position = 0; position < row->width; position++) {
      const char *heading = tfm_cell(cells, headings, position);
      if (tfm_is_listed(heading, strnlen(heading, 8), "unit units uom"))
        TFM_TRY(check_unit(reader, row, tfm_cell(cells, row, position)));
    }
  }
  return TFM_OK;
}

/* Which of the column's names the row uses first, and where; -1 if none. */
static int find_name(const tfm_cells *cells, const tfm_row *row, const tfm_column *column,
                     const char **where) {
  for (size_t position = 0; position < row->width; position++) {
    for (const char *word = tfm_cell(cells, row, position); *word;) {
      for (int name = 0; column->names[name]; name++) {
        const char *rest = tfm_after_name(word, column->names[name]);
        *where = word;
        if (rest && !tfm_is_letter(*rest)) return name;
      }
      word += strcspn(word, word_ends);
      word += strspn(word, word_ends);
    }
  }
  return -1;
}

/* Refuses a title that names the columns in another order, or by other names, than is assumed: "#
 * elevation, then distance" or "# x and z". */
static tfm_status check_names(const tfm_table_reader *reader, const tfm_row *row) {
  const char *previous = reader->cells.characters;
  bool as_assumed = true;
  for (size_t i = 0; i < reader->column_count; i++) {
    const char *where = NULL;
    const int name = find_name(&reader->cells, row, &reader->columns[i], &where);
    if (name < 0) return TFM_OK;
    as_assumed &= name == 0 && where >= previous;
    previous = where;
  }
  if (as_assumed) return TFM_OK;
  return TFM_REFUSE_ROW(reader, row, "%s",
                        "this line seems to name the columns but does not line up with them; "
                        "write the headings in a row of their own, separated like the data");
}

tfm_status tfm_check_notes(const tfm_table_reader *reader) {
  const tfm_cells *cells = &reader->cells;
  bool all_have_units = true;
  for (size_t i = 0; i < reader->column_count; i++)
    all_have_units &= *reader->places[i].heading.unit != '\0';
  if (all_have_units) return TFM_OK;

  const tfm_row *last_title = reader->headings ? reader->headings : reader->first_data;
  for (const tfm_row *row = cells->rows; row < cells->rows + cells->row_count; row++) {
    if (row == reader->headings || (row >= last_title && !row->is_comment)) continue;
    for (size_t position = 0; position < row->width; position++)
      TFM_TRY(check_words(reader, row, tfm_cell(cells, row, position)));
    if (!reader->headings && row < last_title) TFM_TRY(check_names(reader, row));
  }

  /* Next to "distance (ft)", an "elevation" without a unit is unlikely to be in metres. */
  for (size_t i = 0; i < reader->column_count; i++)
    TFM_TRY(check_unit(reader, last_title, reader->places[i].heading.unit));
  return reader->headings ? check_columns_of_units(reader) : TFM_OK;
}
