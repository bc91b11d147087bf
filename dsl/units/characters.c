/* Reads numbers and words as people type them, without regard to the locale. */
#include "dsl/units/characters.h"

#include "runtime/core/error.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>

double tfm_converted_number(const char *number, tfm_conversion conversion) {
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0); /* glibc allocates nothing for "C" */
  if (!plain) return NAN;
  long double value = conversion.scale == 1 ? strtod_l(number, NULL, plain)
                                            : strtold_l(number, NULL, plain) * conversion.scale;
  if (conversion.offset != 0) value += conversion.offset;
  freelocale(plain);
  return (double)value;
}

static const struct {
  const char *typographic;
  char plain;
} replacements[] = {
    {"\u00A0", ' '}, {"\u2007", ' '}, {"\u2009", ' '}, {"\u202F", ' '}, {"\u3000", ' '},
    {"\u2212", '-'}, {"\u2013", '-'}, {"\u2010", '-'}, {"\u2011", '-'}, {"\u2019", '\''},
    {"\u200B", 0},   {"\u200E", 0},   {"\u200F", 0},   {"\uFEFF", 0},   {"\x1A", 0},
    {"\uFF08", '('}, {"\uFF09", ')'}, {"\uFF3B", '['}, {"\uFF3D", ']'}, {"\uFF0D", '-'},
    {"\uFF0E", '.'},
};

static size_t replace_character(const char *from, char *plain) {
  *plain = *from;
  if ((unsigned char)*from < 0xC0 && *from != '\x1A') return 1;
  if (strncmp(from, "\uFF10", 3) >= 0 && strncmp(from, "\uFF19", 3) <= 0) { /* full-width digits */
    *plain = (char)('0' + ((unsigned char)from[2] & 0x0FU));
    return 3;
  }
  for (size_t i = 0; i < TFM_COUNT(replacements); i++) {
    const size_t length = strlen(replacements[i].typographic);
    if (strncmp(from, replacements[i].typographic, length) != 0) continue;
    *plain = replacements[i].plain;
    return length;
  }
  return 1;
}

void tfm_simplify_typography(char *text) {
  char *to = text;
  for (const char *from = text; *from;) {
    char plain = 0;
    from += replace_character(from, &plain);
    if (plain) *to++ = plain;
  }
  *to = '\0';
}

char *tfm_trim(char *text) {
  text += strspn(text, " \t\n");
  size_t length = strlen(text);
  while (length > 0 && strchr(" \t\n", text[length - 1]))
    length--;
  text[length] = '\0';
  return text;
}

int tfm_excerpt(const char *text) {
  int length = 0;
  while (length < 60 && text[length] && text[length] != '\n')
    length++;
  while (length > 0 && ((unsigned char)text[length] & 0xC0U) == 0x80U)
    length--;
  return length;
}

bool tfm_is_listed(const char *word, size_t length, const char *list) {
  while (*list) {
    size_t same = 0;
    while (same < length && list[same] && list[same] != ' ' &&
           tfm_lower(list[same]) == tfm_lower(word[same]))
      same++;
    if (same == length && (list[same] == ' ' || !list[same])) return true;
    list += strcspn(list, " ");
    list += *list == ' ';
  }
  return false;
}
