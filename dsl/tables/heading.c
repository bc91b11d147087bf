/* Splits headings into name and unit, and matches them to the wanted columns. */
#include "dsl/tables/heading.h"

#include <string.h>

static void copy_trimmed(char *to, const char *from, size_t length) {
  memmove(to, from, length);
  to[length] = '\0';
  const char *trimmed = tfm_trim(to);
  memmove(to, trimmed, strlen(trimmed) + 1);
}

static bool is_bracketed(const char *text) {
  const size_t length = strlen(text);
  return length >= 2 &&
         ((*text == '(' && text[length - 1] == ')') || (*text == '[' && text[length - 1] == ']'));
}

bool tfm_split_unit(const char *cell, tfm_heading *heading) {
  *heading->name = *heading->unit = '\0';
  if (strnlen(cell, TFM_LONGEST_HEADING) == TFM_LONGEST_HEADING) return false;
  const size_t brackets = is_bracketed(cell);
  copy_trimmed(heading->unit, cell + brackets, strlen(cell) - 2 * brackets);
  return true;
}

bool tfm_split_heading(const char *cell, tfm_heading *heading) {
  *heading->name = *heading->unit = '\0';
  if (strnlen(cell, TFM_LONGEST_HEADING) == TFM_LONGEST_HEADING) return false;
  const char *rest = cell + strcspn(cell, "([/");
  if (*rest == '/')
    tfm_split_unit(rest + 1 + strspn(rest + 1, " "), heading);
  else if (is_bracketed(rest))
    tfm_split_unit(rest, heading);
  else
    rest += strlen(rest);
  copy_trimmed(heading->name, cell, (size_t)(rest - cell));
  return true;
}

static const char word_gaps[] = " \t\n_-";
static const char qualifier_gaps[] = " \t\n_-.,:()[]";

const char *tfm_after_name(const char *text, const char *name) {
  for (; *name; name++) {
    if (tfm_is_letter(*name) || !strchr(word_gaps, *name)) {
      if (tfm_lower(*text++) != *name) return NULL;
      continue;
    }
    const size_t gap = strspn(text, word_gaps);
    if (gap == 0 && !(*name == ' ' && tfm_is_letter(name[1]))) return NULL; /* MeasuredDepth */
    text += gap;
  }
  return text;
}

/* What follows the longest qualifier at the start of `text`, or NULL. */
static const char *after_qualifier(const tfm_column *column, const char *text) {
  const char *longest = NULL;
  text += strspn(text, qualifier_gaps);
  if (tfm_is_digit(*text)) return NULL;
  for (size_t i = 0; column->qualifiers && column->qualifiers[i]; i++) {
    const char *rest = tfm_after_name(text, column->qualifiers[i]);
    if (rest && rest > text && (!longest || rest > longest)) longest = rest;
  }
  return longest;
}

static bool has_only_qualifiers(const tfm_column *column, const char *text) {
  while (text && text[strspn(text, qualifier_gaps)])
    text = after_qualifier(column, text);
  return text != NULL;
}

/* A missing database is reported when the unit is converted. */
static bool converts(tfm_units *units, const tfm_column *column, const char *unit) {
  tfm_conversion conversion;
  tfm_error ignored;
  return tfm_find_conversion(units, unit, column->unit, &conversion, &ignored) != TFM_BAD_INPUT;
}

/* Puts back the slash that an identifier cannot hold: "kg_s" and "m3_per_h" become kg/s and
 * m3/h. */
static void restore_slash(char *unit) {
  char *gap = strchr(unit, '_');
  if (!gap || strchr(unit, '/')) return;
  *gap = '/';
  if (strncmp(gap + 1, "per_", 4) == 0) memmove(gap + 1, gap + 5, strlen(gap + 5) + 1);
}

bool tfm_fit_unit(tfm_units *units, const tfm_column *column, char unit[TFM_LONGEST_HEADING]) {
  if (converts(units, column, unit)) return true;
  for (const char *start = unit; start; start = after_qualifier(column, start)) {
    if (start > unit && tfm_is_letter(*start)) continue;
    if (start > unit) start += strspn(start, qualifier_gaps);
    for (size_t length = start > unit && !*start ? 0 : 1; length <= strlen(start); length++) {
      if (!has_only_qualifiers(column, start + length)) continue;
      char inner[TFM_LONGEST_HEADING];
      copy_trimmed(inner, start, length);
      restore_slash(inner);
      if (!converts(units, column, inner)) continue;
      memcpy(unit, inner, strlen(inner) + 1);
      return true;
    }
  }
  return false;
}

/* Whether `rest`, the text after a name, is empty or a unit. Anything in brackets or after a slash
 * counts as a unit. In "distance_ft", "Distance, ft" and "Distance in ft" it counts only if it
 * converts to the column's unit. */
static bool ends_heading(tfm_units *units, const tfm_column *column, const char *cell,
                         const char *rest, tfm_heading *heading) {
  const char *tail = rest + strspn(rest, " \t\n_-:.");
  const bool is_marked = !*tail || *tail == '/' || is_bracketed(tail);
  if (is_marked) {
    tfm_split_unit(*tail == '/' ? tail + 1 + strspn(tail + 1, " ") : tail, heading);
  } else {
    tail = rest + strspn(rest, " \t\n_-,.:([");
    if (tail == rest || !*tail) return false;
    const char *after_in = tfm_after_name(tail, "in ");
    tfm_split_unit(after_in ? after_in : tail, heading);
  }
  copy_trimmed(heading->name, cell, (size_t)(rest - cell));
  return tfm_fit_unit(units, column, heading->unit) || is_marked;
}

/* Whether the cell has the name at `start`, and then only qualifiers and a unit. */
static bool stands_for(tfm_units *units, const tfm_column *column, const char *cell,
                       const char *start, const char *name, tfm_place *place) {
  const char *name_end = tfm_after_name(start, name);
  for (const char *rest = name_end; rest; rest = after_qualifier(column, rest)) {
    tfm_heading heading;
    if (!ends_heading(units, column, cell, rest, &heading)) continue;
    place->heading = heading;
    place->is_qualified = start > cell || rest > name_end;
    return true;
  }
  return false;
}

int tfm_match_heading(tfm_units *units, const tfm_column *column, const char *cell,
                      tfm_place *place) {
  cell += strspn(cell, "#_ ");
  if (strnlen(cell, TFM_LONGEST_HEADING) == TFM_LONGEST_HEADING) return -1;
  int matched = -1;
  for (const char *start = cell; start && matched < 0; start = after_qualifier(column, start)) {
    if (start > cell) start += strspn(start, qualifier_gaps);
    /* After a match that needs a qualifier, keep looking for one that needs none. */
    for (int name = 0; column->names[name] && (matched < 0 || place->is_qualified); name++)
      if (stands_for(units, column, cell, start, column->names[name], place)) matched = name;
  }
  return matched;
}

static bool is_taken(const tfm_table_reader *reader, size_t column, size_t position) {
  for (size_t earlier = 0; earlier < column; earlier++)
    if (reader->columns[earlier].matched >= 0 && reader->places[earlier].position == position)
      return true;
  return false;
}

static void match_column(tfm_table_reader *reader, const tfm_cells *cells, const tfm_row *row,
                         size_t index) {
  tfm_column *column = &reader->columns[index];
  tfm_place *place = &reader->places[index];
  column->matched = -1;
  for (size_t position = 0; position < row->width; position++) {
    const char *cell = tfm_cell(cells, row, position);
    if ((column->position && column->position != position + 1) || is_taken(reader, index, position))
      continue;
    tfm_place found = {.position = position};
    const int name = tfm_match_heading(reader->units, column, cell, &found);
    if (name < 0) continue;
    if (column->matched < 0 || name < column->matched) {
      column->matched = name;
      *place = found;
    } else if (name == column->matched && !place->duplicate) {
      place->duplicate = position;
    }
  }
}

size_t tfm_match_headings(tfm_table_reader *reader, const tfm_cells *cells, const tfm_row *row) {
  size_t count = 0;
  for (size_t i = 0; i < reader->column_count; i++) {
    match_column(reader, cells, row, i);
    count += reader->columns[i].matched >= 0;
  }
  return count;
}
