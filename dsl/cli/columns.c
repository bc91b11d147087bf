/* Prints a list of flat JSON objects as a table with aligned columns. */
#include "dsl/cli/columns.h"

#include "runtime/results/summary.h"

#include <stdbool.h>
#include <string.h>

enum { MOST_COLUMNS = 16, CELL_SIZE = 64 };

/* A key such as "errors.holdup" names a member of an object in the row. */
static const json_t *value_in(const json_t *row, const char *key) {
  const json_t *value = json_object_get(row, key);
  const char *dot = strchr(key, '.');
  if (value || !dot) return value;
  return json_object_get(json_object_getn(row, key, (size_t)(dot - key)), dot + 1);
}

/* Returns false if the row has no such value. */
static bool format_cell(const json_t *row, const tfm_printed_column *column, char text[CELL_SIZE]) {
  const json_t *value = value_in(row, column->key);
  if (json_is_real(value))
    snprintf(text, CELL_SIZE, "%.*g", column->digits, json_real_value(value));
  else if (json_is_integer(value))
    snprintf(text, CELL_SIZE, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
  else if (json_is_boolean(value))
    snprintf(text, CELL_SIZE, "%s", json_is_true(value) ? "yes" : "no");
  else
    snprintf(text, CELL_SIZE, "%s", json_is_string(value) ? json_string_value(value) : "-");
  return value && !json_is_null(value);
}

/* A column's width for "%*s": negative for text, which is aligned left, and 0 if all its cells are
 * empty. */
static int width_of(const json_t *rows, const tfm_printed_column *column) {
  size_t width = strlen(column->heading);
  int sign = 0;
  for (size_t i = 0; i < json_array_size(rows); i++) {
    const json_t *row = json_array_get(rows, i);
    char text[CELL_SIZE];
    if (!format_cell(row, column, text)) continue;
    sign = json_is_string(value_in(row, column->key)) ? -1 : 1;
    if (strlen(text) > width) width = strlen(text);
  }
  return sign * (int)width;
}

/* Prints the headings if `row` is NULL. */
static void print_line(const json_t *row, const tfm_printed_column *columns, const int *widths,
                       size_t count, bool with_notes) {
  for (size_t i = 0; i < count; i++) {
    char text[CELL_SIZE];
    if (row) format_cell(row, &columns[i], text);
    if (widths[i] != 0) printf("  %*s", widths[i], row ? text : columns[i].heading);
  }
  putchar('\n');
  if (!with_notes) return;
  const char *reason = tfm_text_in(row, "reason");
  if (reason) printf("    failed: %s\n", reason);
  const char *warning = tfm_text_in(row, "warning");
  if (warning) printf("    warning: %s\n", warning);
}

static void print_table(const json_t *rows, const tfm_printed_column *columns, bool with_notes) {
  if (json_array_size(rows) == 0) return;
  int widths[MOST_COLUMNS];
  size_t count = 0;
  for (; count < MOST_COLUMNS && columns[count].key; count++)
    widths[count] = width_of(rows, &columns[count]);
  print_line(NULL, columns, widths, count, with_notes);
  for (size_t i = 0; i < json_array_size(rows); i++)
    print_line(json_array_get(rows, i), columns, widths, count, with_notes);
}

void tfm_print_columns(const json_t *rows, const tfm_printed_column *columns) {
  print_table(rows, columns, true);
}

void tfm_print_field_errors(const json_t *summary, const json_t *rows,
                            const tfm_printed_column *leading) {
  enum { MOST_FIELDS = 6 };
  tfm_printed_column columns[MOST_COLUMNS + 1] = {{0}}, *next = columns;
  char texts[MOST_FIELDS][3][CELL_SIZE + 32];
  while (leading->key)
    *next++ = *leading++;
  size_t count = 0, exact = 0;
  const char *name = NULL;
  json_t *field = NULL;
  json_object_foreach(json_object_get(summary, "fields"), name, field) {
    if (count == MOST_FIELDS) break;
    const char *unit = tfm_text_in(field, "unit");
    const bool is_exact = strcmp(tfm_text_in(field, "against"), "exact") == 0;
    char(*own)[CELL_SIZE + 32] = texts[count++];
    snprintf(own[0], sizeof *own, "errors.%s", name);
    snprintf(own[1], sizeof *own, strcmp(unit, "1") == 0 ? "%s%s%.0s" : "%s%s (%s)", name,
             is_exact ? "*" : "", unit);
    snprintf(own[2], sizeof *own, "orders.%s", name);
    *next++ = (tfm_printed_column){own[0], own[1], 3};
    *next++ = (tfm_printed_column){own[2], "order", 3};
    exact += is_exact;
  }
  if (count == 0) return;
  printf("\nErrors by field, in the %s norm%s:\n\n", tfm_text_in(summary, "norm"),
         exact > 0 ? " (* against the exact solution)" : "");
  print_table(rows, columns, false);
}
