/* Reads numbers with either decimal mark, and with marks between the thousands. */
#include "dsl/tables/number.h"

#include <string.h>

/* Steps over the digits before the decimal mark, and over the marks between groups of three. */
static const char *skip_whole_part(const char *digits, char decimal_mark) {
  const size_t leading = tfm_count_digits(digits);
  const char *end = digits + leading;
  const char group_mark = *end;
  if (leading == 0 || leading > 3 || *digits == '0') return end;
  if (!group_mark || group_mark == decimal_mark || !strchr(".,' ", group_mark)) return end;
  while (*end == group_mark && tfm_count_digits(end + 1) == 3)
    end += 4;
  return end;
}

/* Whether the cell is a number when read with this decimal mark. */
static bool reads_with(const char *cell, char decimal_mark) {
  const char *digits = cell + (*cell == '+' || *cell == '-');
  const char *end = skip_whole_part(digits, decimal_mark);
  const bool has_point_or_comma = end > digits + 3 && (end[-4] == '.' || end[-4] == ',');
  const bool has_mark = *end == decimal_mark;
  const size_t decimals = has_mark ? tfm_count_digits(end + 1) : 0;
  if (end == digits && decimals == 0) return false;
  end += has_mark + decimals;
  /* Fortran writes D for E. A number with an exponent has no thousands marks, so 1.234e5 is not
   * 1234e5. */
  if ((tfm_lower(*end) == 'e' || tfm_lower(*end) == 'd') && !has_point_or_comma) {
    const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
    if (tfm_is_digit(*exponent)) end = exponent + tfm_count_digits(exponent);
  }
  return !*end && end - cell < TFM_LONGEST_NUMBER;
}

bool tfm_is_number(const char *cell) {
  return reads_with(cell, '.') || reads_with(cell, ',');
}

bool tfm_begins_like_number(const char *cell) {
  cell += *cell == '+' || *cell == '-';
  cell += *cell == '.';
  return tfm_is_digit(*cell);
}

static size_t number_length(const char *cell) {
  const char *end = cell + (*cell == '+' || *cell == '-');
  for (;; end++) {
    const bool joins_digits = *end && strchr("' eEdD", *end) && tfm_is_digit(end[1]);
    if (*end && strchr("eEdD", *end) && (end[1] == '+' || end[1] == '-') && tfm_is_digit(end[2]))
      end++;
    else if (!tfm_is_digit(*end) && *end != '.' && *end != ',' && !joins_digits)
      return (size_t)(end - cell);
  }
}

const char *tfm_split_quantity(const char *cell, char number[TFM_LONGEST_NUMBER]) {
  const size_t length = number_length(cell);
  if (length >= TFM_LONGEST_NUMBER) return NULL;
  memcpy(number, cell, length);
  number[length] = '\0';
  const char *unit = cell + length + strspn(cell + length, " ");
  const bool is_unit =
      tfm_is_letter(*unit) || strchr("%'\"", *unit) || (unsigned char)*unit >= 0x80;
  return is_unit && !strpbrk(unit, ",;|\t\n") && tfm_is_number(number) ? unit : NULL;
}

size_t tfm_join_station(const char *cell, char number[TFM_LONGEST_NUMBER]) {
  const size_t sign = *cell == '-';
  const size_t before = sign + tfm_count_digits(cell + sign);
  if (before == sign || cell[before] != '+' ||
      strnlen(cell, TFM_LONGEST_NUMBER) == TFM_LONGEST_NUMBER)
    return 0;
  const size_t after = tfm_count_digits(cell + before + 1);
  const char *end = cell + before + 1 + after;
  if (*end == '.' || *end == ',') end += 1 + tfm_count_digits(end + 1);
  if (*end || after < 2 || after > 3) return 0;
  memcpy(number, cell, before);
  memcpy(number + before, cell + before + 1, strlen(cell + before));
  char *comma = strchr(number, ',');
  if (comma) *comma = '.';
  return after;
}

void tfm_note_decimal_mark(const char *cell, tfm_marks *marks) {
  const bool with_point = reads_with(cell, '.');
  const bool with_comma = reads_with(cell, ',');
  marks->point |= with_point && !with_comma;
  marks->comma |= with_comma && !with_point;
}

static void rewrite(const char *cell, char decimal_mark, char *plain) {
  for (; *cell; cell++) {
    if (*cell == decimal_mark)
      *plain++ = '.';
    else if (tfm_is_letter(*cell))
      *plain++ = 'e';
    else if (tfm_is_digit(*cell) || *cell == '-' || *cell == '+')
      *plain++ = *cell;
  }
  *plain = '\0';
}

tfm_status tfm_plain_number(const tfm_cells *cells, const tfm_row *row, const char *cell,
                            tfm_marks marks, char plain[TFM_LONGEST_NUMBER], tfm_error *error) {
  tfm_marks own = {false, false};
  tfm_note_decimal_mark(cell, &own);
  const char *mark = strpbrk(cell, ".,");
  if (own.point || own.comma || !mark) {
    rewrite(cell, own.comma ? ',' : '.', plain);
    return TFM_OK;
  }

  /* Where commas separate cells, a point is decimal unless other numbers say otherwise. */
  if (cells->separator == ',' && *mark == '.' && !marks.comma) marks.point = true;
  if (marks.point != marks.comma) {
    rewrite(cell, marks.comma ? ',' : '.', plain);
    return TFM_OK;
  }
  rewrite(cell, '\0', plain);
  return TFM_REFUSE_LINE(error, cells, row->line,
                         "the %s in '%s' may mark decimals or thousands; write %s0 or %s",
                         *mark == '.' ? "point" : "comma", cell, cell, plain);
}
