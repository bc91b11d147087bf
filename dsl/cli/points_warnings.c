/* Lines that differ only in their numbers give much the same warnings, so each kind is told once.
 */
#include "dsl/cli/points.h"

#include <string.h>

enum { MOST_LINES_NAMED = 5 };

/* Warnings are of one kind if they have the same words between their numbers. */
static void kind_of(const char *text, size_t length, char *kind) {
  for (const char *end = text + length; text < end;) {
    const bool is_number = strspn(text + (*text == '-'), "0123456789") > 0;
    if (is_number)
      text += strspn(text, "0123456789.e+-");
    else
      *kind++ = (char)(*text++ & 0x7f);
  }
  *kind = '\0';
}

/* `kinds` has for each kind its first text, and then the line of each row that has it. */
static void add_row(const tfm_points *points, size_t row, json_t *kinds) {
  tfm_findings *findings = &points->analysis->findings;
  const json_int_t line = (json_int_t)points->records.rows.lines[row];
  for (const char *text = points->warnings[row]; *text;) {
    const size_t length = strcspn(text, "\n");
    char kind[TFM_ROW_WARNINGS_SIZE];
    kind_of(text, length, kind);
    if (!json_object_get(kinds, kind)) {
      char first[TFM_ROW_WARNINGS_SIZE];
      snprintf(first, sizeof first, "%.*s", (int)length, text);
      tfm_put(findings, kinds, kind, json_pack("[o]", tfm_json_text(first)));
    }
    json_t *list = json_object_get(kinds, kind);
    if (json_integer_value(json_array_get(list, json_array_size(list) - 1)) != line)
      tfm_append(findings, list, json_integer(line));
    text += length + 1;
  }
}

static void tell(const tfm_points *points, const json_t *list) {
  const size_t count = json_array_size(list) - 1;
  char lines[32 * MOST_LINES_NAMED] = "";
  for (size_t i = 1; i <= count && i <= MOST_LINES_NAMED; i++)
    snprintf(lines + strlen(lines), sizeof lines - strlen(lines), "%s%" JSON_INTEGER_FORMAT,
             i > 1 ? ", " : "", json_integer_value(json_array_get(list, i)));
  tfm_add_warning(&points->analysis->findings, "in %zu of %zu rows (line%s %s%s)%s: %s", count,
                  points->records.rows.count, count > 1 ? "s" : "", lines,
                  count > MOST_LINES_NAMED ? ", ..." : "", count > 1 ? ", as in the first" : "",
                  json_string_value(json_array_get(list, 0)));
}

void tfm_points_summarise_warnings(const tfm_points *points) {
  json_auto_t *kinds = json_object();
  for (size_t row = 0; row < points->records.rows.count; row++)
    add_row(points, row, kinds);
  const char *kind = NULL;
  const json_t *list = NULL;
  json_object_foreach(kinds, kind, list) tell(points, list);
}
