/* Looks up the size and dimension of one unit word in the UDUNITS database. */
#include "dsl/units/words.h"

#include "dsl/units/parsing.h"
#include "runtime/core/error.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <udunits2.h>

struct tfm_units {
  ut_system *database;
  tfm_standard standard;
};

tfm_units *tfm_units_create(void) {
  return calloc(1, sizeof(tfm_units));
}

tfm_standard *tfm_standard_of(tfm_units *units) {
  return &units->standard;
}

void tfm_units_destroy(tfm_units *units) {
  if (units && units->database) ut_free_system(units->database);
  free(units);
}

/* The visitors below fill a tfm_measure, and fail on a unit that pipe flow has no use for. */
static ut_status measure_unit(const ut_unit *unit, tfm_measure *measure);

static ut_status add_power(const ut_unit *base, int power, tfm_measure *measure) {
  static const char *const symbols[TFM_BASE_UNITS] = {"kg", "m", "s", "rad", "K", "mol"};
  const char *symbol = ut_get_symbol(base, UT_ASCII);
  for (int i = 0; symbol && i < TFM_BASE_UNITS; i++) {
    if (strcmp(symbol, symbols[i]) != 0) continue;
    measure->powers[i] += power;
    return UT_SUCCESS;
  }
  return UT_VISIT_ERROR;
}

static ut_status visit_base(const ut_unit *unit, void *measure) {
  return add_power(unit, 1, measure);
}

static ut_status visit_product(const ut_unit *unit, int count, const ut_unit *const *bases,
                               const int *powers, void *measure) {
  (void)unit;
  for (int i = 0; i < count; i++)
    if (add_power(bases[i], powers[i], measure) != UT_SUCCESS) return UT_VISIT_ERROR;
  return UT_SUCCESS;
}

/* The database builds a foot as 12 x 2.54 x 0.01 in doubles; this gives it back as 0.3048. */
static long double restore_decimal(double scale) {
  char digits[32];
  snprintf(digits, sizeof digits, "%.11e", scale);
  const long double decimal = strtold(digits, NULL);
  return fabsl(decimal - scale) <= 8 * DBL_EPSILON * scale ? decimal : scale;
}

static ut_status visit_scaled(const ut_unit *unit, double scale, const ut_unit *underlying,
                              double offset, void *measure) {
  (void)unit;
  if (offset != 0 || scale <= 0) return UT_VISIT_ERROR;
  ((tfm_measure *)measure)->scale *= restore_decimal(scale);
  return measure_unit(underlying, measure);
}

static ut_status visit_other(const ut_unit *unit, const ut_unit *underlying, double origin,
                             void *measure) {
  (void)unit, (void)underlying, (void)origin, (void)measure;
  return UT_VISIT_ERROR;
}

static ut_status visit_logarithm(const ut_unit *unit, double base, const ut_unit *reference,
                                 void *measure) {
  return visit_other(unit, reference, base, measure);
}

static ut_status measure_unit(const ut_unit *unit, tfm_measure *measure) {
  const ut_visitor visitor = {visit_base, visit_product, visit_scaled, visit_other,
                              visit_logarithm};
  return ut_accept_visitor(unit, &visitor, measure);
}

static tfm_status consult_database(tfm_units *units, const char *word, tfm_measure *measure,
                                   tfm_error *error) {
  if (!units->database) units->database = ut_read_xml(NULL);
  if (!units->database)
    return TFM_FAIL(error, TFM_MACHINE_FAULT,
                    "the UDUNITS-2 database cannot be read; install it (libudunits2-data), or "
                    "point UDUNITS2_XML_PATH at udunits2.xml");

  const char *definition = tfm_find_definition(word);
  ut_unit *unit = definition ? ut_parse(units->database, definition, UT_ASCII)
                             : ut_get_unit_by_symbol(units->database, word);
  if (!unit) unit = ut_get_unit_by_name(units->database, word);
  if (!unit)
    return TFM_REFUSE(error, "", "unknown unit '%s'; check its spelling and letter case", word);
  *measure = (tfm_measure){.scale = 1};
  const ut_status measured = measure_unit(unit, measure);
  ut_free(unit);
  if (measured != UT_SUCCESS)
    return TFM_REFUSE(error, "",
                      "'%s' is no unit of mass, length, time or angle; check its spelling and "
                      "letter case, and write K for a degree inside a compound unit",
                      word);
  return TFM_OK;
}

tfm_status tfm_look_up_unit(tfm_units *units, const char *word, tfm_measure *measure,
                            tfm_error *error) {
  /* UDUNITS reads its own numbers in the thread's locale, and prints its errors. */
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain) return TFM_NO_MEMORY(error);
  locale_t callers_locale = uselocale(plain);
  const ut_error_message_handler callers_handler = ut_set_error_message_handler(ut_ignore);
  const tfm_status status = consult_database(units, word, measure, error);
  ut_set_error_message_handler(callers_handler);
  uselocale(callers_locale);
  freelocale(plain);
  return status;
}
