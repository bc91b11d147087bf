#include "runtime/results/text_units.h"

#include "runtime/core/error.h"
#include "runtime/core/text.h"
#include "runtime/results/units.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FEWEST_DIGITS = 4, FEWEST_TEMPERATURE_DIGITS = 5, MOST_DIGITS = 15 };

/* Where the terminal's unit would not suit. The first row counts whose `after` is among the words
 * since the last quantity, and whose `below` the SI value is under. No system stands for both. */
static const struct {
  const char *system, *si, *after;
  double below;
  const char *name;
  double size;
} SPECIAL_UNITS[] = {
    {NULL, "s", "t = ", 360, "s", 1},
    {NULL, "s", "t = ", INFINITY, "h", 3600},
    {NULL, "s", "", 120, "s", 1},
    {NULL, "s", "", 3600, "min", 60},
    {NULL, "Pa s", "", INFINITY, "cP", 1e-3},
    {"metric", "m", "s = ", 1000, "m", 1},
    {"metric", "m", "", 0.01, "mm", 1e-3},
    {"metric", "m", "", 1000, "m", 1},
    {"metric", "m", "elevation", INFINITY, "m", 1},
    {"metric", "m", "rise", INFINITY, "m", 1},
    {"field", "m", "s = ", INFINITY, "ft", 0.3048},
    {"field", "m", "diameter", 2.5, "in", 0.0254},
    {"field", "m", "height", 2.5, "in", 0.0254},
    {"field", "m", "", 0.03, "in", 0.0254},
    {"field", "m3/s", "upper", INFINITY, "ft3/s", 0.3048 * 0.3048 * 0.3048},
    {"field", "kelvin", "", INFINITY, "degF", 5.0 / 9},
};

/* What may stand between numbers that share a unit. */
static const char *const JOINERS[] = {" to ", " and ", " or ", " and u_lower = "};

/* These lead to values that a reader may copy into the case, where a rounded one could be refused.
 */
static const char *const PRESCRIPTIONS[] = {"must ", "be at most ", "nearest", "the last is "};

typedef struct converter {
  const char *system, *text;
  const char *context; /* where the last quantity ended, or the line began */
  const char *clause;
  FILE *out;
} converter;

typedef struct quantity {
  const char *start, *numbers_end, *end;
  bool in_column; /* it starts a column of a listing, where commas join numbers too */
  double largest;
  char unit[16];
} quantity;

static bool is_digit(char letter) {
  return letter >= '0' && letter <= '9';
}

static bool is_in_word(char letter) {
  return isalnum((unsigned char)letter) || letter == '_' || (unsigned char)letter > 0x7FU;
}

static bool has_words(const char *from, const char *to, const char *words) {
  return memmem(from, (size_t)(to - from), words, strlen(words));
}

/* The end of a number as printf writes it, or NULL. */
static const char *read_number(const char *at, double *value) {
  if (!is_digit(at[*at == '-'])) return NULL;
  char *end = NULL;
  *value = strtod(at, &end);
  return isfinite(*value) && strspn(at, "0123456789.e+-") >= (size_t)(end - at) && end[-1] != '.'
             ? end
             : NULL;
}

static size_t joiner_length(const char *at, bool in_column) {
  double unused = 0;
  for (size_t i = 0; i < TFM_COUNT(JOINERS); i++)
    if (tfm_starts_with(at, JOINERS[i]) && read_number(at + strlen(JOINERS[i]), &unused))
      return strlen(JOINERS[i]);
  return in_column && tfm_starts_with(at, ", ") && read_number(at + 2, &unused) ? 2 : 0;
}

static size_t unit_length(const char *at) {
  size_t length = tfm_starts_with(at, "Pa s") && !is_in_word(at[4]) ? 4 : 0;
  /* A dot or a dash inside a word makes it a name, as in "5 m.csv". */
  while (is_in_word(at[length]) ||
         (at[length] && strchr("/^.-", at[length]) && is_in_word(at[length + 1])))
    length++;
  return tfm_starts_with(at + length, " = ") ? 0 : length;
}

/* Sets `numbers_end` even where no unit follows. */
static bool read_quantity(const converter *in, const char *at, quantity *found) {
  *found = (quantity){.start = at, .numbers_end = at};
  found->in_column = at - in->text >= 2 && tfm_starts_with(at - 2, "  ");
  double value = 0;
  for (size_t joiner = 1; joiner > 0 && (at = read_number(at, &value)); at += joiner) {
    found->numbers_end = at;
    found->largest = fmax(found->largest, fabs(value));
    joiner = joiner_length(at, found->in_column);
  }
  if (!at || *at != ' ') return false;
  const size_t length = unit_length(at + 1);
  if (length >= sizeof found->unit) return false;
  memcpy(found->unit, at + 1, length);
  found->end = at + 1 + length;
  /* An SI value alone in brackets repeats one that is converted already. */
  return !(found->start > in->text && found->start[-1] == '(' && *found->end == ')');
}

/* Has no name where the quantity keeps its unit. */
static tfm_shown_unit unit_for(const converter *in, const quantity *given) {
  const double size = given->largest > 0 ? given->largest : 1;
  for (size_t i = 0; i < TFM_COUNT(SPECIAL_UNITS); i++) {
    const char *system = SPECIAL_UNITS[i].system, *name = SPECIAL_UNITS[i].name;
    if ((!system || strcmp(system, in->system) == 0) && size < SPECIAL_UNITS[i].below &&
        strcmp(SPECIAL_UNITS[i].si, given->unit) == 0 &&
        has_words(in->context, given->start, SPECIAL_UNITS[i].after))
      return (tfm_shown_unit){.name = strcmp(name, given->unit) != 0 ? name : NULL,
                              .size = SPECIAL_UNITS[i].size};
  }
  const tfm_shown_unit *usual = tfm_shown_unit_for(in->system, given->unit);
  return usual ? *usual : (tfm_shown_unit){0};
}

/* As many as the SI number has. The last of a long number's is dropped, since its rounding would
 * turn 100 psi into 99.99999999. */
static int digits_of(const char *number, const char *end, const tfm_shown_unit *unit) {
  int digits = 0;
  for (; number < end && *number != 'e'; number++)
    digits += is_digit(*number) && (digits > 0 || *number != '0');
  digits -= digits > 8;
  const int fewest = unit->zero != 0 ? FEWEST_TEMPERATURE_DIGITS : FEWEST_DIGITS;
  return digits < fewest ? fewest : digits < MOST_DIGITS ? digits : MOST_DIGITS;
}

static bool is_prescribed(const converter *in, const quantity *given) {
  for (size_t i = 0; i < TFM_COUNT(PRESCRIPTIONS); i++)
    if (has_words(in->clause, given->start, PRESCRIPTIONS[i])) return true;
  return false;
}

static void put_quantity(const converter *in, const quantity *given, const tfm_shown_unit *unit) {
  bool rounded = false;
  double value = 0;
  for (const char *at = given->start, *end; (end = read_number(at, &value));) {
    const tfm_figure number = tfm_number_of(unit, value, digits_of(at, end, unit));
    const double read_back = strtod(number.text, NULL) * unit->size + unit->zero;
    rounded |= fabs(read_back - value) > 1e-13 * fabs(value);
    const size_t joiner = joiner_length(end, given->in_column);
    fprintf(in->out, "%s%.*s", number.text, (int)joiner, end);
    at = end + joiner;
    if (joiner == 0) break;
  }
  fprintf(in->out, " %s", unit->name);
  if (rounded && is_prescribed(in, given))
    fprintf(in->out, " (%.*s)", (int)(given->end - given->start), given->start);
}

/* The length of the quoted or kept text that starts here, or 0. */
static size_t own_text_length(const char *at, const char *const *kept) {
  size_t length = 0;
  for (; kept && *kept; kept++)
    if (strchr(*kept, ' ') && strlen(*kept) > length && tfm_starts_with(at, *kept))
      length = strlen(*kept);
  if (length > 0 || !strchr("\"'`", *at)) return length;
  for (const char *end = at + 1; *end && *end != '\n'; end++)
    if (*end == *at && !is_in_word(end[1])) return (size_t)(end + 1 - at);
  return 0;
}

/* Writes the next piece of the text, and gives its end. */
static const char *put_piece(converter *in, const char *at, const char *const *kept) {
  const bool is_first = at == in->text;
  const size_t own = is_first || !is_in_word(at[-1]) ? own_text_length(at, kept) : 0;
  const char *end = at + (own > 0 ? own : 1);
  quantity found = {.numbers_end = at};
  if (own == 0 && (is_first || strchr(" \n(", at[-1])) && read_quantity(in, at, &found)) {
    const tfm_shown_unit unit = unit_for(in, &found);
    if (unit.name) put_quantity(in, &found, &unit);
    in->context = found.numbers_end;
    if (unit.name) return found.end;
  }
  if (found.numbers_end > end) end = found.numbers_end;
  if (*at == '\n') in->context = end;
  if (*at == '\n' || *at == ';' || tfm_starts_with(at, ". ")) in->clause = end;
  fwrite(at, 1, (size_t)(end - at), in->out);
  return end;
}

char *tfm_convert_text(const char *system, const char *text, const char *const *kept) {
  if (!tfm_converts_units(system)) return strdup(text);
  char *converted = NULL;
  size_t size = 0;
  converter in = {system, text, text, text, open_memstream(&converted, &size)};
  if (!in.out) return NULL;
  for (const char *at = text; *at;)
    at = put_piece(&in, at, kept);
  if (fclose(in.out) == 0) return converted;
  free(converted);
  return NULL;
}
