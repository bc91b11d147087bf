/* Prints a list of flat JSON objects as a table with aligned columns. */
#include "dsl/cli/columns.h"

#include "runtime/results/summary.h"

#include <stdbool.h>
#include <string.h>

enum { MOST_COLUMNS = 16, CELL_SIZE = 64 };

/* Returns false if the row has no such value. */
static bool format_cell(const json_t *row, const tfm_printed_column *column, char text[CELL_SIZE]) {
  const json_t *value = json_object_get(row, column->key);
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
    sign = json_is_string(json_object_get(row, column->key)) ? -1 : 1;
    if (strlen(text) > width) width = strlen(text);
  }
  return sign * (int)width;
}

/* Prints the headings if `row` is NULL. */
static void print_line(const json_t *row, const tfm_printed_column *columns, const int *widths,
                       size_t count) {
  for (size_t i = 0; i < count; i++) {
    char text[CELL_SIZE];
    if (row) format_cell(row, &columns[i], text);
    if (widths[i] != 0) printf("  %*s", widths[i], row ? text : columns[i].heading);
  }
  putchar('\n');
  const char *reason = tfm_text_in(row, "reason");
  if (reason) printf("    failed: %s\n", reason);
  const char *warning = tfm_text_in(row, "warning");
  if (warning) printf("    warning: %s\n", warning);
}

void tfm_print_columns(const json_t *rows, const tfm_printed_column *columns) {
  if (json_array_size(rows) == 0) return;
  int widths[MOST_COLUMNS];
  size_t count = 0;
  for (; count < MOST_COLUMNS && columns[count].key; count++)
    widths[count] = width_of(rows, &columns[count]);
  print_line(NULL, columns, widths, count);
  for (size_t i = 0; i < json_array_size(rows); i++)
    print_line(json_array_get(rows, i), columns, widths, count);
}
