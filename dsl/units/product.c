/* Parses a product of unit words with exponents, slashes and brackets. */
#include "dsl/units/parsing.h"

#include "dsl/units/characters.h"
#include "runtime/core/error.h"
#include "runtime/core/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_SYMBOL = 7 };

/* The first match wins, so a symbol comes before any shorter one that it begins with. */
static const struct {
  const char *symbol;
  const char ascii[LONGEST_SYMBOL];
} symbols[] = {
    {"\u00B5", "u"},   {"\u03BC", "u"},   {"\u00B0", "deg"},
    {"\u00BA", "deg"}, {"%", "pct"},      {"\"", "in"},
    {"''", "in"},      {"\u2033", "in"},  {"\u201D", "in"},
    {"'", "ft"},       {"\u2032", "ft"},  {"\u00B7", " "},
    {"\u22C5", " "},   {"\u00D7", " "},   {"**", "^"},
    {"*", " "},        {"\t", " "},       {"\u207B", "-"},
    {"\u00B9", "1"},   {"\u00B2", "2"},   {"\u00B3", "3"},
    {" per ", "/"},    {"(a)", "a"},      {"(g)", "g"},
    {" PER ", "/"},    {"H2O", " water"}, {"H\u2082O", " water"},
    {"vol%", "pct"},   {"(n)", " std"},   {"(N)", " std"},
    {"(st)", " std"},
};

static void spell_in_ascii(const char *text, char *ascii) {
  while (*text) {
    size_t i = 0;
    while (i < TFM_COUNT(symbols) && !tfm_starts_with(text, symbols[i].symbol))
      i++;
    if (i < TFM_COUNT(symbols)) {
      ascii = stpcpy(ascii, symbols[i].ascii);
      text += strlen(symbols[i].symbol);
    } else {
      *ascii++ = *text++;
    }
  }
  *ascii = '\0';
}

typedef struct parser {
  tfm_units *units;
  const char *text; /* as it was typed */
  const char *next;
  tfm_error *error;
} parser;

static tfm_status malformed(const parser *p) {
  return TFM_REFUSE(p->error, "",
                    "'%.*s' cannot be read as a unit; write one such as mm, min, kg/m3 or "
                    "Pa s, after one number",
                    tfm_excerpt(p->text), p->text);
}

static tfm_status multiply(const parser *p, tfm_measure *product, const tfm_measure *factor,
                           int exponent) {
  product->scale *= powl(factor->scale, exponent);
  for (int i = 0; i < TFM_BASE_UNITS; i++) {
    product->powers[i] += exponent * factor->powers[i];
    if (abs(product->powers[i]) > 99) return malformed(p);
  }
  return isnormal(product->scale) ? TFM_OK : malformed(p);
}

static tfm_status parse_exponent(parser *p, int *exponent) {
  const bool has_caret = *p->next == '^';
  const char *digit = p->next + has_caret;
  const bool negative = *digit == '-';
  digit += negative;
  *exponent = 1;
  if (!tfm_is_digit(*digit)) return has_caret ? malformed(p) : TFM_OK;
  if (*digit == '0' || tfm_is_digit(digit[1])) return malformed(p);
  *exponent = negative ? '0' - *digit : *digit - '0';
  p->next = digit + 1;
  return TFM_OK;
}

/* Skips "cu", "cubic", "sq" or "square", and gives its power for the next word; otherwise 1. */
static int parse_spelt_power(parser *p) {
  const size_t length = strcspn(p->next, " .");
  const char *word = p->next + length + strspn(p->next + length, " .");
  const int power = tfm_is_listed(p->next, length, "cu cubic")    ? 3
                    : tfm_is_listed(p->next, length, "sq square") ? 2
                                                                  : 1;
  if (power > 1) p->next = word;
  return power;
}

static tfm_status parse_word(parser *p, tfm_measure *measure, int *exponent) {
  const int spelt_power = parse_spelt_power(p);
  char word[TFM_LONGEST_UNIT * LONGEST_SYMBOL];
  size_t length = 0;
  while (tfm_is_letter(*p->next) || *p->next == '_')
    word[length++] = *p->next++;
  word[length] = '\0';
  if (length == 0) return malformed(p);
  const tfm_status status = parse_exponent(p, exponent);
  *exponent *= spelt_power;
  if (status == TFM_OK &&
      tfm_read_standard_volume(tfm_standard_of(p->units), word, exponent, measure))
    return TFM_OK;
  TFM_TRY(tfm_refuse_doubtful(word, *exponent, p->next, p->error));
  const bool is_actual_volume = *exponent == 3 && tfm_is_listed(word, length, "am");
  TFM_TRY(tfm_look_up_unit(p->units, is_actual_volume ? "m" : word, measure, p->error));
  return status == TFM_OK ? TFM_OK : malformed(p);
}

/* The 100 of "psi/100 ft". */
static void parse_power_of_ten(parser *p, tfm_measure *product) {
  if (strncmp(p->next, "10", 2) != 0) return;
  for (p->next++; *p->next == '0'; p->next++)
    product->scale /= 10;
  p->next += strspn(p->next, " ");
}

/* Everything after a slash divides, as engineers mean it in "kg/m s". */
static tfm_status parse_product(parser *p, tfm_measure *product) {
  *product = (tfm_measure){.scale = 1};
  int sign = 1;
  p->next += strspn(p->next, " ");
  if (*p->next == '1' && p->next[1 + strspn(p->next + 1, " ")] == '/') p->next++;
  do {
    p->next += strspn(p->next, " ");
    if (*p->next == '/') {
      sign = -1;
      p->next += 1 + strspn(p->next + 1, " ");
      parse_power_of_ten(p, product);
    }
    tfm_measure factor;
    int exponent = 1;
    if (*p->next == '(') {
      p->next++;
      TFM_TRY(parse_product(p, &factor));
      if (*p->next != ')') return malformed(p);
      p->next++;
      TFM_TRY(parse_exponent(p, &exponent));
    } else {
      TFM_TRY(parse_word(p, &factor, &exponent));
    }
    TFM_TRY(multiply(p, product, &factor, sign * exponent));
    if (*p->next == '.' || (*p->next == '-' && tfm_is_letter(p->next[1]))) p->next++;
    p->next += strspn(p->next, " ");
  } while (*p->next && *p->next != ')');
  return TFM_OK;
}

tfm_status tfm_parse_unit(tfm_units *units, const char *text, tfm_measure *measure,
                          tfm_error *error) {
  *measure = (tfm_measure){.scale = 1};
  if (strcmp(text, "1") == 0 || strcmp(text, "-") == 0) return TFM_OK;

  char ascii[TFM_LONGEST_UNIT * LONGEST_SYMBOL] = "";
  parser p = {.units = units, .text = text, .next = ascii, .error = error};
  if (strnlen(text, TFM_LONGEST_UNIT) == TFM_LONGEST_UNIT) return malformed(&p);
  spell_in_ascii(text, ascii);
  p.next = tfm_restore_case(ascii);
  if (!p.next)
    return TFM_REFUSE(error, "", "'%s' has M for mega; write mPa s, or give it in Pa s", text);
  TFM_TRY(parse_product(&p, measure));
  return *p.next ? malformed(&p) : TFM_OK;
}
