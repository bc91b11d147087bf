/* Writes numbers and tables as CSV. */
#include "runtime/results/csv.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

size_t tfm_format_number(char text[TFM_NUMBER_SIZE], double value, bool brief) {
  if (value == 0 && !signbit(value)) {
    memcpy(text, "0", 2);
    return 1;
  }
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  const locale_t previous = uselocale(plain);
  int digits = brief ? DBL_DIG : DBL_DECIMAL_DIG;
  int length = snprintf(text, TFM_NUMBER_SIZE, "%.*g", digits, value);
  while (digits < DBL_DECIMAL_DIG && strtod(text, NULL) != value)
    length = snprintf(text, TFM_NUMBER_SIZE, "%.*g", ++digits, value);
  uselocale(previous);
  if (plain) freelocale(plain);
  return (size_t)length;
}

/* Whether a spreadsheet would run the text as a formula, which quotes alone do not prevent. */
static bool looks_like_formula(const char *text) {
  text += strspn(text, " \t\r\n");
  if (!text[0] || !strchr("=+-@", text[0])) return false;
  json_auto_t *parsed = json_loads(text, JSON_DECODE_ANY, NULL);
  return !json_is_number(parsed);
}

static void write_text(FILE *stream, const char *text) {
  const bool formula = looks_like_formula(text);
  if (!formula && !strpbrk(text, "\",;\t\r\n")) {
    fputs(text, stream);
    return;
  }
  fputs(formula ? "\"'" : "\"", stream);
  for (; *text; text++) {
    if (*text == '"') fputc('"', stream);
    fputc(*text, stream);
  }
  fputc('"', stream);
}

static bool write_cell(FILE *stream, const json_t *value) {
  if (json_is_string(value)) {
    write_text(stream, json_string_value(value));
  } else if (json_is_real(value)) {
    char number[TFM_NUMBER_SIZE];
    fwrite(number, 1, tfm_format_number(number, json_real_value(value), true), stream);
  } else if (value && !json_is_null(value)) {
    char *text = json_dumps(value, JSON_ENCODE_ANY);
    if (!text) return false;
    write_text(stream, text);
    free(text);
  }
  return true;
}

/* Writes the header if `row` is NULL. */
static bool write_line(FILE *stream, json_t *columns, const json_t *row) {
  const char *separator = "", *name;
  json_t *unused;
  json_object_foreach(columns, name, unused) {
    fputs(separator, stream);
    separator = ",";
    if (!row)
      write_text(stream, name);
    else if (!write_cell(stream, json_object_get(row, name)))
      return false;
  }
  fputc('\n', stream);
  return true;
}

/* Takes the row over. An object in it gives a column NAME.KEY for each of its members. */
static json_t *flattened(json_t *row) {
  json_t *flat = row ? json_object() : NULL, *value = NULL, *inner = NULL;
  const char *name = NULL, *key = NULL;
  int failed = 0;
  json_object_foreach(row, name, value) {
    if (!json_is_object(value)) failed |= json_object_set(flat, name, value);
    json_object_foreach(value, key, inner) {
      json_auto_t *column = json_sprintf("%s.%s", name, key);
      failed |= json_object_set(flat, json_string_value(column), inner);
    }
  }
  json_decref(row);
  if (failed) json_decref(flat);
  return failed ? NULL : flat;
}

bool tfm_write_table(FILE *stream, tfm_lazy_list rows) {
  json_auto_t *columns = json_object();
  if (!columns) return false;
  for (size_t i = 0; i < rows.count; i++)
    if (json_object_update_missing_new(columns, flattened(rows.make(rows.source, i))) != 0)
      return false;
  bool whole = write_line(stream, columns, NULL);
  for (size_t i = 0; whole && i < rows.count; i++) {
    json_auto_t *row = flattened(rows.make(rows.source, i));
    whole = row && write_line(stream, columns, row);
  }
  return whole;
}
