/* Expands the list or the range of one --vary into its values. */
#include "dsl/cli/sweep/axes.h"

#include "runtime/core/error.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Cuts off the next piece, without its blanks. Brackets and quotes keep a piece together. */
static char *next_piece(char **rest, char separator) {
  char *start = *rest + strspn(*rest, " \t"), *end = start;
  int depth = 0;
  for (bool quoted = false; *end && (*end != separator || depth > 0 || quoted); end++) {
    if (*end == '"') quoted = !quoted;
    if (!quoted) depth += (*end == '{' || *end == '(') - (*end == '}' || *end == ')');
  }
  *rest = *end ? end + 1 : NULL;
  while (end > start && (end[-1] == ' ' || end[-1] == '\t'))
    end--;
  *end = '\0';
  return start;
}

static tfm_status expand_list(char *text, json_t *values, tfm_error *error) {
  while (text) {
    const char *piece = next_piece(&text, ',');
    if (!*piece) return TFM_REFUSE(error, "", "value %zu is empty", json_array_size(values) + 1);
    if (json_array_append_new(values, json_string(piece)) != 0) return TFM_NO_MEMORY(error);
  }
  return TFM_OK;
}

static tfm_status read_end(const char *text, double *number, const char **unit, tfm_error *error) {
  char *end = NULL;
  *number = strtod(text, &end);
  *unit = end + strspn(end, " \t");
  if (end != text && isfinite(*number)) return TFM_OK;
  return TFM_REFUSE(error, "", "'%s' is not a number; a range is from:to:count", text);
}

/* All values take the unit of `from`. */
static tfm_status expand_range(tfm_host *host, char *text, json_t *values, tfm_error *error) {
  const char *pieces[3] = {0};
  for (size_t i = 0; i < TFM_COUNT(pieces) && text; i++)
    pieces[i] = next_piece(&text, ':');
  if (!pieces[2] || text) return TFM_REFUSE(error, "", "a range is from:to:count");

  char *end = NULL;
  const long count = strtol(pieces[2], &end, 10);
  if (*end || count < 2 || count > TFM_MOST_RUNS)
    return TFM_REFUSE(error, "",
                      "the count is '%s'; it is the number of values, a whole number from 2 to %d",
                      pieces[2], TFM_MOST_RUNS);
  double from = 0, to = 0;
  const char *unit = "", *other_unit = "";
  TFM_TRY(read_end(pieces[0], &from, &unit, error));
  TFM_TRY(read_end(pieces[1], &to, &other_unit, error));
  if (!*unit != !*other_unit)
    return TFM_REFUSE(error, "", "give a unit at both ends of the range, or at neither");
  if (strcmp(unit, other_unit) != 0) TFM_TRY(tfm_host_quantity(host, pieces[1], unit, &to, error));

  /* Rounding to 15 digits, and round-off near zero to 0, gives the values that a user would
   * type. */
  const double round_off = 2 * DBL_EPSILON * fmin(fabs(from), fabs(to));
  for (long i = 0; i < count; i++) {
    const double part = (double)i / (double)(count - 1);
    const double rest = (double)(count - 1 - i) / (double)(count - 1);
    const double value = from * rest + to * part;
    json_t *piece =
        json_sprintf("%.15g%s%s", fabs(value) <= round_off ? 0 : value, *unit ? " " : "", unit);
    if (json_array_append_new(values, piece) != 0) return TFM_NO_MEMORY(error);
  }
  return TFM_OK;
}

tfm_status tfm_expand_values(tfm_host *host, char *text, json_t *values, tfm_error *error) {
  const bool numeric = strspn(text, "0123456789+-.: ") > 0;
  if (!numeric || !strchr(text, ':')) return expand_list(text, values, error);
  if (strchr(text, ','))
    return TFM_REFUSE(error, "",
                      "give a list or a range, not both, and write numbers with a decimal point");
  return expand_range(host, text, values, error);
}
