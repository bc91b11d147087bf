/* A number and its unit, converted to the unit that the caller wants. */
#include "dsl/units/units.h"

#include "dsl/units/characters.h"
#include "dsl/units/parsing.h"
#include "runtime/core/error.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_QUANTITY = 200 };

typedef struct dimension {
  int powers[TFM_BASE_UNITS];
  const char *name;
  const char *examples;
} dimension;

static const dimension dimensions[] = {
    {{0, 0, 0, 0}, "a pure number", "a bare number or %"},
    {{0, 0, 0, 1}, "an angle", "deg or rad"},
    {{0, 0, 0, 0, 1}, "a temperature", "K, degC or degF"},
    {{1, 0, 0, 0}, "a mass", "kg or lb"},
    {{1, 0, 0, 0, 0, -1}, "a molar mass", "g/mol or kg/kmol"},
    {{0, 1, 0, 0}, "a length", "m, mm, in or ft"},
    {{0, 2, 0, 0}, "an area", "m2 or ft2"},
    {{0, 3, 0, 0}, "a volume", "m3, L or bbl"},
    {{0, 0, 1, 0}, "a time", "s, min or h"},
    {{0, -1, 0, 0}, "a wavenumber", "1/m or rad/m"},
    {{0, 1, -1, 0}, "a velocity", "m/s or ft/s"},
    {{0, 1, -2, 0}, "an acceleration", "m/s2 or ft/s2"},
    {{0, 2, -1, 0}, "a kinematic viscosity or volume flow per width", "m2/s or cSt"},
    {{0, 3, -1, 0}, "a volume flow", "m3/s, m3/h, bbl/d or gpm"},
    {{1, -3, 0, 0}, "a density", "kg/m3, g/cc or lb/ft3"},
    {{1, 0, -1, 0}, "a mass flow", "kg/s, t/h or lb/s"},
    {{1, 0, -2, 0}, "a surface tension", "N/m or dyn/cm"},
    {{1, -1, -1, 0}, "a dynamic viscosity or mass flow per width", "Pa s, cP or kg/(m s)"},
    {{1, -1, -2, 0}, "a pressure", "Pa, bar or psi"},
    {{1, -2, -2, 0}, "a pressure gradient", "Pa/m, bar/km or psi/ft"},
};

static const dimension *find_dimension(const tfm_measure *measure) {
  for (size_t i = 0; i < TFM_COUNT(dimensions); i++)
    if (memcmp(dimensions[i].powers, measure->powers, sizeof measure->powers) == 0)
      return &dimensions[i];
  return NULL;
}

/* The radian counts as a dimension, except in a wavenumber, where it goes without saying. */
static bool same_dimension(tfm_measure given, const tfm_measure *wanted) {
  static const int wavenumber[TFM_BASE_UNITS] = {[TFM_METRE] = -1};
  if (memcmp(wanted->powers, wavenumber, sizeof wavenumber) == 0 && given.powers[TFM_RADIAN] == 1)
    given.powers[TFM_RADIAN] = 0;
  return memcmp(given.powers, wanted->powers, sizeof given.powers) == 0;
}

tfm_status tfm_find_conversion(tfm_units *units, const char *given, const char *wanted,
                               tfm_conversion *conversion, tfm_error *error) {
  *conversion = (tfm_conversion){.scale = 1};
  if (!*given || strcmp(given, wanted) == 0) return TFM_OK;
  tfm_measure from, to;
  long double from_zero = 0, to_zero = 0;
  TFM_TRY(tfm_parse_marked_unit(units, given, &from, &from_zero, error));
  TFM_TRY(tfm_parse_marked_unit(units, wanted, &to, &to_zero, error));
  tfm_mass_per_area_as_pressure(&from, &to);
  tfm_mass_per_area_as_pressure(&to, &from);
  if (same_dimension(from, &to)) {
    *conversion = (tfm_conversion){from.scale / to.scale, (from_zero - to_zero) / to.scale,
                                   from.powers[TFM_KELVIN] == 1, -to_zero / to.scale};
    return TFM_OK;
  }

  const dimension *found = find_dimension(&from);
  const dimension *needed = find_dimension(&to);
  if (!needed)
    return TFM_REFUSE(error, "", "'%s' has the wrong dimension; use a unit like %s", given, wanted);
  if (!found)
    return TFM_REFUSE(error, "", "'%s' is not %s; use %s", given, needed->name, needed->examples);
  return TFM_REFUSE(error, "", "'%s' is %s, not %s; use %s", given, found->name, needed->name,
                    needed->examples);
}

const char *tfm_value_fault(double value, tfm_conversion conversion) {
  if (!isfinite(value)) return "is too large to be finite; check its exponent";
  if (conversion.offset == 0 || value >= (double)conversion.least) return NULL;
  return conversion.is_temperature ? "lies below absolute zero"
                                   : "lies below vacuum; a gauge pressure counts from 1.01325 bar";
}

/* Stricter than strtod, which also takes "nan", "inf" and hexadecimal. */
static size_t number_length(const char *text) {
  const char *end = text + (*text == '+' || *text == '-');
  size_t digits = tfm_count_digits(end);
  end += digits;
  if (*end == '.') {
    const size_t decimals = tfm_count_digits(end + 1);
    digits += decimals;
    end += 1 + decimals;
  }
  if (digits == 0) return 0;
  if (tfm_lower(*end) == 'e') {
    const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
    if (tfm_is_digit(*exponent)) end = exponent + tfm_count_digits(exponent);
  }
  return (size_t)(end - text);
}

/* `rest` follows the number. If it continues the number and is not a unit, gives the fault; else
 * NULL. */
static const char *number_fault(const char *rest) {
  const char *slash = rest + tfm_count_digits(rest);
  if (*rest == ',')
    return "has a comma in its number; write a decimal point and no thousands separator";
  if (*slash == '/' && tfm_is_digit(slash[1 + strspn(slash + 1, " ")]))
    return "has a fraction; write it as a decimal, such as 3.5 for 3 1/2";
  if (strncmp(rest, "1/", 2) == 0 || strncmp(rest, "1 /", 3) == 0) return NULL;
  if (tfm_is_digit(*rest) || (*rest && strchr(".:+-^_", *rest)))
    return "is not one number and a unit; write a single number, such as 1250.5 or 1.2e3";
  return NULL;
}

tfm_status tfm_parse_quantity(tfm_units *units, const char *text, const char *unit, double *value,
                              tfm_error *error) {
  const int shown = tfm_excerpt(text);
  char copy[LONGEST_QUANTITY + 1];
  if (strnlen(text, sizeof copy) == sizeof copy)
    return TFM_REFUSE(error, "", "'%.*s...' is too long for a quantity; keep to %d characters",
                      shown, text, LONGEST_QUANTITY);
  snprintf(copy, sizeof copy, "%s", text);
  tfm_simplify_typography(copy);

  char *number = tfm_trim(copy);
  const size_t length = number_length(number);
  if (length == 0) {
    const bool is_pure = strcmp(unit, "1") == 0;
    return TFM_REFUSE(error, "",
                      "'%.*s' does not begin with a finite number; write one such as \"0.5%s%s\"",
                      shown, text, is_pure ? "" : " ", is_pure ? "" : unit);
  }
  const char *given = tfm_trim(number + length);
  const char *fault = number_fault(given);
  if (fault) return TFM_REFUSE(error, "", "'%.*s' %s", shown, text, fault);

  tfm_conversion conversion;
  TFM_TRY(tfm_find_conversion(units, given, unit, &conversion, error));
  number[length] = '\0';
  const double converted = tfm_converted_number(number, conversion);
  fault = tfm_value_fault(converted, conversion);
  if (fault) return TFM_REFUSE(error, "", "'%.*s' %s", shown, text, fault);
  *value = converted;
  return TFM_OK;
}
