/* Parses the temperature scales, such as K, degC and degrees Fahrenheit. */
#include "dsl/units/parsing.h"

#include "dsl/units/characters.h"
#include "runtime/core/error.h"

#include <string.h>

static const struct {
  const char *words;
  long double kelvins, absolute_zero;
} scales[] = {{"k kelvin kelvins", 1, 0},
              {"c celsius centigrade \u2103", 1, -273.15L},
              {"f fahrenheit \u2109", 5.0L / 9, -459.67L},
              {"r rankine", 5.0L / 9, 0}};

/* The first match wins, so the longer spellings come first. */
static const char *const degrees[] = {"degrees", "degree", "deg", "\u00B0", "\u00BA"};

bool tfm_parse_temperature(const char *text, tfm_measure *measure, long double *zero) {
  const char *scale = text;
  for (size_t i = 0; i < TFM_COUNT(degrees) && scale == text; i++) {
    const size_t length = strlen(degrees[i]);
    if (strlen(text) > length && tfm_is_listed(text, length, degrees[i]))
      scale += length + strspn(text + length, " _.");
  }
  /* A single letter counts only as K, C or F. A small one is more likely kilo, centi or a foot. */
  if (scale == text && strlen(text) == 1 && !strchr("KCF", *text)) return false;
  for (size_t i = 0; i < TFM_COUNT(scales); i++) {
    if (!tfm_is_listed(scale, strlen(scale), scales[i].words)) continue;
    *measure = (tfm_measure){scales[i].kelvins, {[TFM_KELVIN] = 1}};
    *zero = -scales[i].absolute_zero * scales[i].kelvins;
    return true;
  }
  return false;
}
