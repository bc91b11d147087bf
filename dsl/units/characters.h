/* Numbers and words as people type them, read without regard to the locale. */
#pragma once

#include "dsl/units/measure.h"

#include <string.h>

/* Reads a decimal number that the caller has checked, whatever the locale, and converts it. */
double tfm_converted_number(const char *number, tfm_conversion conversion);

/* Puts ASCII in place of typographic blanks, dashes, brackets and digits; drops invisible ones. */
void tfm_simplify_typography(char *text);

/* Cuts blanks from both ends, in place. */
char *tfm_trim(char *text);

/* The precision for "%.*s" that quotes `text` briefly and ends on a whole character. */
int tfm_excerpt(const char *text);

/* <ctype.h> and strcasecmp follow the locale; these do not. */
static inline bool tfm_is_digit(char c) {
  return c >= '0' && c <= '9';
}

static inline int tfm_lower(char c) {
  return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static inline bool tfm_is_letter(char c) {
  return tfm_lower(c) >= 'a' && tfm_lower(c) <= 'z';
}

static inline size_t tfm_count_digits(const char *text) {
  return strspn(text, "0123456789");
}

/* Whether the first `length` characters of `word` are one of the blank-separated words of `list`,
 * in any letter case. */
bool tfm_is_listed(const char *word, size_t length, const char *list);
