#include "dsl/units/units.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

/* The legal definitions. */
#define INCH 0.0254L
#define FOOT 0.3048L
#define POUND 0.45359237L
#define GALLON 0.003785411784L
#define BARREL (42 * GALLON)
#define PSI (POUND * 9.80665L / (INCH * INCH))

static int create_units(void **units) {
  *units = tfm_units_create();
  return *units == NULL;
}

static int destroy_units(void **units) {
  tfm_units_destroy(*units);
  return 0;
}

static double parse(void **units, const char *text, const char *unit) {
  double value = NAN;
  tfm_error error;
  if (tfm_parse_quantity(*units, text, unit, &value, &error) != TFM_OK)
    fail_msg("%s: %s", text, error.message);
  return value;
}

static void assert_reads(void **units, const char *text, const char *unit, long double expected) {
  const double value = parse(units, text, unit);
  if (!(fabsl(value - expected) <= 2 * DBL_EPSILON * fabsl(expected)))
    fail_msg("%s is %.17g %s, not %.17Lg", text, value, unit, expected);
}

static void assert_refused(void **units, const char *text, const char *unit, const char *cause) {
  double value = NAN;
  tfm_error error;
  if (tfm_parse_quantity(*units, text, unit, &value, &error) != TFM_BAD_INPUT)
    fail_msg("%s passed as %g %s", text, value, unit);
  if (!strstr(error.message, cause)) fail_msg("no '%s' in: %s", cause, error.message);
}

static void decimal_conversions_give_the_nearest_double(void **units) {
  assert_true(parse(units, "30 mm", "m") == 0.03);
  assert_true(parse(units, "3 in", "m") == 0.0762);
  assert_true(parse(units, "1 ft", "m") == 0.3048);
  assert_true(parse(units, "0.2505 km", "m") == 250.5);
  assert_true(parse(units, "0.78 g/cc", "kg/m3") == 780);
  assert_true(parse(units, "40 %", "1") == 0.4);
  assert_true(parse(units, "30 deg", "degree") == 30);
  assert_true(parse(units, " -1.5e-3 ", "m") == -0.0015);
}

static void the_trades_spellings_have_their_defined_values(void **units) {
  assert_reads(units, "5 cP", "Pa s", 0.005L);
  assert_reads(units, "5 centipoise", "Pa s", 0.005L);
  assert_reads(units, "1.7 kJ/kgK", "J/kg/K", 1700);
  assert_reads(units, "45 W/mK", "W/m/K", 45);
  assert_reads(units, "3 W/m2K", "W/m2/K", 3);
  assert_reads(units, "2 MW", "W", 2e6L);
  assert_reads(units, "2 cSt", "m2/s", 2e-6L);
  assert_reads(units, "72 dyn/cm", "N/m", 0.072L);
  assert_reads(units, "72 mN/m", "N/m", 0.072L);
  assert_reads(units, "100 gpm", "m3/s", 100 * GALLON / 60);
  assert_reads(units, "100 gal/min", "m3/s", 100 * GALLON / 60);
  assert_reads(units, "1000 bbl/d", "m3/s", 1000 * BARREL / 86400);
  assert_reads(units, "1000 bbl/day", "m3/s", 1000 * BARREL / 86400);
  assert_reads(units, "1000 BPD", "m3/s", 1000 * BARREL / 86400);
  assert_reads(units, "36 m3/h", "m3/s", 0.01L);
  assert_reads(units, "60 L/min", "m3/s", 0.001L);
  assert_reads(units, "36 t/h", "kg/s", 10);
  assert_reads(units, "14.7 psi", "Pa", 14.7L * PSI);
  assert_reads(units, "14.7 psia", "Pa", 14.7L * PSI);
  assert_reads(units, "2 bar", "Pa", 2e5L);
  assert_reads(units, "2 bara", "Pa", 2e5L);
  assert_reads(units, "2 bar(a)", "Pa", 2e5L);
  assert_reads(units, "3 mbar", "Pa", 300);
  assert_reads(units, "3 MPa", "Pa", 3e6L);
  assert_reads(units, "2 psi/100 ft", "Pa/m", 2 * PSI / (100 * FOOT));
  assert_reads(units, "62.4 lb/ft3", "kg/m3", 62.4L * POUND / (FOOT * FOOT * FOOT));
  assert_reads(units, "32.2 ft/s2", "m/s2", 32.2L * FOOT);
  assert_reads(units, "10 mph", "m/s", 4.4704L);
  assert_reads(units, "2 h", "s", 7200);
  assert_reads(units, "5 min", "s", 300);
  assert_reads(units, "2 Days", "s", 172800);
  assert_reads(units, "2 thou", "m", 0.002L * INCH);
  assert_reads(units, "2 KM", "m", 2000);
}

static void typography_does_not_change_a_unit(void **units) {
  const char *const viscosities[] = {"5 mPa.s", "5mPa s",       "5 mPa\u00B7s", "5 mPa*s",
                                     "5 mPa-s", "5 mPas",       "5 g/(m s)",    "5 g/m/s",
                                     "5 g/m s", "5 g m-1 s^-1", "5\u00A0cP",    "5 mN s/m**2"};
  for (size_t i = 0; i < sizeof viscosities / sizeof *viscosities; i++)
    assert_reads(units, viscosities[i], "kg/(m s)", 0.005L);
  assert_reads(units, "45 um", "m", 45e-6L);
  assert_reads(units, "45 \u00B5m", "m", 45e-6L);
  assert_reads(units, "45 \u03BCm", "m", 45e-6L);
  assert_reads(units, "3\"", "m", 3 * INCH);
  assert_reads(units, "3\u2033", "m", 3 * INCH);
  assert_reads(units, "3'", "m", 3 * FOOT);
  assert_reads(units, "998 kg/m\u00B3", "kg/m3", 998);
  assert_reads(units, "2 cm\u207B\u00B9", "1/m", 200);
  assert_reads(units, "\u22125\u00B0", "degree", -5);
  assert_reads(units, "36 kilometres per hour", "m/s", 10);
}

static void angles_and_fractions_are_kept_apart(void **units) {
  assert_reads(units, "1 rad", "degree", 180 / M_PIl);
  assert_refused(units, "5 %", "degree", "not an angle");
  assert_refused(units, "5 mm/m", "degree", "not an angle");
  assert_refused(units, "5 deg", "1", "is an angle");
  assert_refused(units, "5 rad", "1", "is an angle");
  assert_refused(units, "5 m rad", "m", "not a length");
}

static void a_wavenumber_may_name_its_radians(void **units) {
  assert_reads(units, "3 rad/m", "1/m", 3);
  assert_reads(units, "3 1/cm", "1/m", 300);
  assert_reads(units, "3/cm", "1/m", 300);
  assert_reads(units, "1 cycle/m", "1/m", 2 * M_PIl);
}

static void a_wrong_dimension_is_named_even_if_reciprocal(void **units) {
  assert_refused(units, "3 kg", "m", "'kg' is a mass, not a length; use m, mm");
  assert_refused(units, "5 cSt", "Pa s", "kinematic");
  assert_refused(units, "3 m", "1/m", "not a wavenumber");
  assert_refused(units, "3 Hz", "s", "not a time");
  assert_refused(units, "3 m3/kg", "kg/m3", "not a density");
}

static void units_with_two_meanings_are_refused(void **units) {
  assert_refused(units, "2 mil", "m", "thou or mm");
  assert_refused(units, "2 ton/h", "kg/s", "short or long");
  assert_refused(units, "2 Mbbl/d", "m3/s", "thousands or millions");
  assert_refused(units, "2 MMscfd", "m3/s", "standard conditions");
  assert_refused(units, "2 Nm3/h", "m3/s", "standard conditions");
  assert_refused(units, "2 mpa", "Pa", "letter case");
}

static void nonsense_that_udunits_would_parse_is_refused(void **units) {
  assert_refused(units, "2 pin", "m", "unknown unit 'pin'");
  assert_refused(units, "2 cft", "m", "unknown unit 'cft'");
  assert_refused(units, "2 m @ 5", "m", "cannot be read");
  assert_refused(units, "2 m 5", "m", "cannot be read");
  assert_refused(units, "2 h 30 min", "s", "cannot be read");
  assert_refused(units, "2 s since 1970", "s", "unknown unit");
  assert_refused(units, "2 degrees_west", "degree", "no unit of");
  assert_refused(units, "2 degC", "degree", "is a temperature, not an angle");
  assert_refused(units, "2 ((km9)9)9", "m", "cannot be read");
}

static void temperatures_convert_with_their_zeros(void **units) {
  const char *const boiling[] = {"100 degC",
                                 "100 \u00B0C",
                                 "100\u2103",
                                 "100 deg C",
                                 "100 C",
                                 "100 celsius",
                                 "212 degF",
                                 "212 \u00B0F",
                                 "373.15 K",
                                 "671.67 degR",
                                 "212 degrees Fahrenheit"};
  for (size_t i = 0; i < sizeof boiling / sizeof *boiling; i++) {
    assert_reads(units, boiling[i], "K", 373.15L);
    assert_reads(units, boiling[i], "degC", 100);
  }
  assert_reads(units, "-40 degC", "degF", -40);
  assert_reads(units, "-40 degC", "K", 233.15L);
  assert_reads(units, "3 K/km", "K/m", 0.003L);
  assert_refused(units, "-300 degC", "K", "below absolute zero");
  assert_refused(units, "-1 K", "degC", "below absolute zero");
  assert_refused(units, "3 degC/km", "K/m", "write K");
  assert_refused(units, "80 m", "K", "not a temperature");
}

static void a_quantity_has_one_finite_number(void **units) {
  assert_refused(units, "3 1/2 in", "m", "fraction");
  assert_refused(units, "1/2 in", "m", "fraction");
  assert_refused(units, "1,5 m", "m", "decimal point");
  assert_refused(units, "1 000 m", "m", "single number");
  assert_refused(units, "1.2.3", "m", "single number");
  assert_refused(units, "0x10", "m", "unknown unit");
  assert_refused(units, "", "m", "finite number");
  assert_refused(units, "nan", "m", "finite number");
  assert_refused(units, "inf m", "m", "finite number");
  assert_refused(units, "1e999", "m", "too large");
  assert_refused(units, "1e308 km", "m", "too large");
}

static void the_database_is_read_only_when_a_unit_needs_it(void **units) {
  setenv("UDUNITS2_XML_PATH", "/nonexistent/udunits2.xml", 1);
  double value = 0;
  tfm_error error;
  const tfm_status bare = tfm_parse_quantity(*units, "2", "Pa s", &value, &error);
  const tfm_status same = tfm_parse_quantity(*units, "3 Pa s", "Pa s", &value, &error);
  const tfm_status other = tfm_parse_quantity(*units, "4 cP", "Pa s", &value, &error);
  unsetenv("UDUNITS2_XML_PATH");
  assert_int_equal(bare, TFM_OK);
  assert_int_equal(same, TFM_OK);
  assert_int_equal(other, TFM_MACHINE_FAULT);
  assert_true(value == 3);
}

static void udunits_prints_nothing(void **units) {
  FILE *capture = tmpfile();
  assert_non_null(capture);
  const int original = dup(STDERR_FILENO);
  dup2(fileno(capture), STDERR_FILENO);
  double value = 0;
  tfm_error error;
  const tfm_status status = tfm_parse_quantity(*units, "2 kilofoo", "m", &value, &error);
  const off_t printed = lseek(STDERR_FILENO, 0, SEEK_END);
  dup2(original, STDERR_FILENO);
  close(original);
  fclose(capture);
  assert_int_equal(status, TFM_BAD_INPUT);
  assert_int_equal(printed, 0);
}

static void a_locale_with_decimal_commas_changes_nothing(void **units) {
  if (!setlocale(LC_ALL, "de_DE.UTF-8") && !setlocale(LC_ALL, "fr_FR.UTF-8")) skip();
  assert_reads(units, "2.5", "m", 2.5L);
  assert_reads(units, "2.5 in", "m", 2.5L * INCH);
  assert_string_equal(localeconv()->decimal_point, ",");
  setlocale(LC_ALL, "C");
}

#define UNITS_TEST(test) cmocka_unit_test_setup_teardown(test, create_units, destroy_units)

int main(void) {
  const struct CMUnitTest tests[] = {
      UNITS_TEST(decimal_conversions_give_the_nearest_double),
      UNITS_TEST(the_trades_spellings_have_their_defined_values),
      UNITS_TEST(typography_does_not_change_a_unit),
      UNITS_TEST(angles_and_fractions_are_kept_apart),
      UNITS_TEST(a_wavenumber_may_name_its_radians),
      UNITS_TEST(a_wrong_dimension_is_named_even_if_reciprocal),
      UNITS_TEST(units_with_two_meanings_are_refused),
      UNITS_TEST(nonsense_that_udunits_would_parse_is_refused),
      UNITS_TEST(temperatures_convert_with_their_zeros),
      UNITS_TEST(a_quantity_has_one_finite_number),
      UNITS_TEST(the_database_is_read_only_when_a_unit_needs_it),
      UNITS_TEST(udunits_prints_nothing),
      UNITS_TEST(a_locale_with_decimal_commas_changes_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
