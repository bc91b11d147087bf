/* Unit spellings of the pipeline trade, which take precedence over those of UDUNITS. */
#include "dsl/units/parsing.h"

#include "dsl/units/characters.h"
#include "runtime/core/error.h"

#include <string.h>

/* Spellings in any letter case that UDUNITS lacks or reads otherwise: to it "gal" is an
 * acceleration, "pa" a pico-are, "mph" a milliphot, and its barrel has seven digits. */
static const struct {
  const char *words;
  const char *definition;
} spellings[] = {
    {"m mtr mtrs", "m"},
    {"km kms", "km"},
    {"cm", "cm"},
    {"dm", "dm"},
    {"ft", "ft"},
    {"kft", "1000 ft"},
    {"in", "in"},
    {"thou", "0.001 in"},
    {"uin", "1e-6 in"},
    {"mi", "mi"},
    {"yd yds", "yd"},
    {"nmi", "1852 m"},
    {"s", "s"},
    {"msec msecs", "ms"},
    {"min mins", "min"},
    {"h hr hrs", "h"},
    {"d", "day"},
    {"wk wks", "week"},
    {"g gm gms gramme grammes", "g"},
    {"kg kgs kilo kilos", "kg"},
    {"lb lbm lbs", "lb"},
    {"klb klbs klbm", "1000 lb"},
    {"t te", "t"},
    {"kgph", "kg/h"},
    {"pph", "lb/h"},
    {"pcf", "lb/ft3"},
    {"ppg", "lb/(231 in3)"},
    {"cc", "cm3"},
    {"l ltr ltrs", "L"},
    {"kl cum cbm", "m3"},
    {"cf acf cuft", "ft3"},
    {"igal impgal ukgal", "4.54609 L"},
    {"igpm", "4.54609 L/min"},
    {"gal gals gallon gallons usgal", "231 in3"},
    {"b rb bbl bbls barrel barrels", "9702 in3"},
    {"kb kbbl", "9702000 in3"},
    {"kbd kbpd kbopd kbwpd kblpd", "9702000 in3/day"},
    {"gpm usgpm", "231 in3/min"},
    {"gph", "231 in3/h"},
    {"gpd", "231 in3/day"},
    {"bpd bopd bwpd blpd bfpd", "9702 in3/day"},
    {"bph", "9702 in3/h"},
    {"bpm", "9702 in3/min"},
    {"lps", "L/s"},
    {"lpm", "L/min"},
    {"lph", "L/h"},
    {"cmh", "m3/h"},
    {"cfs", "ft3/s"},
    {"cfm acfm", "ft3/min"},
    {"cfh acfh", "ft3/h"},
    {"acfd", "ft3/day"},
    {"mps", "m/s"},
    {"fps", "ft/s"},
    {"fpm", "ft/min"},
    {"mph", "mi/h"},
    {"kph kmph kmh", "km/h"},
    {"n", "N"},
    {"kgf", "kgf"},
    {"lbf", "lbf"},
    {"dyn", "dyne"},
    {"pa", "Pa"},
    {"hpa", "hPa"},
    {"kpa kpaa", "kPa"},
    {"psi psia", "psi"},
    {"bar bara", "bar"},
    {"mbar mbara", "mbar"},
    {"psf", "psi in2/ft2"},
    {"atm", "atm"},
    {"mmhg", "mmHg"},
    {"inhg", "inHg"},
    {"mwc", "m water"},
    {"mmwc", "mm water"},
    {"inwc", "in water"},
    {"pas", "Pa s"},
    {"p", "poise"},
    {"cp cps cpo cpoise", "mPa s"},
    {"cst centistoke", "mm2/s"},
    {"deg degs", "degree"},
    {"rad", "rad"},
    {"pct", "percent"},
    {"frac fraction", "1"},
};

/* Where the letter case tells milli from mega, or a data sheet runs two symbols together. */
static const struct {
  const char *word;
  const char *definition;
} exact_spellings[] = {
    {"MM", "mm"},      {"mPas", "mPa s"},    {"MPaa", "MPa"},       {"Ns", "N s"}, {"mNs", "mN s"},
    {"uPas", "uPa s"}, {"uP", "1e-6 poise"}, {"mP", "0.001 poise"}, {"mK", "m K"}, {"kgK", "kg K"}};

/* UDUNITS puts any prefix on any symbol, so "pin" and "cft" would be lengths. Only these pass. */
static const char *const prefixed_symbols[] = {"nm",  "um",   "mm", "mg", "us",  "ms",  "mN",
                                               "kN",  "mJ",   "ml", "mL", "uPa", "mPa", "MPa",
                                               "GPa", "mrad", "kJ", "MJ", "kW",  "MW"};
static const char *const prefix_names[] = {"nano", "micro", "milli", "centi",
                                           "deci", "hecto", "kilo",  "mega"};

const char *tfm_find_definition(const char *word) {
  const size_t length = strlen(word);
  for (size_t i = 0; i < TFM_COUNT(exact_spellings); i++)
    if (strcmp(word, exact_spellings[i].word) == 0) return exact_spellings[i].definition;
  for (size_t i = 0; i < TFM_COUNT(prefixed_symbols); i++)
    if (strcmp(word, prefixed_symbols[i]) == 0) return word;
  for (size_t i = 0; i < TFM_COUNT(spellings); i++)
    if (tfm_is_listed(word, length, spellings[i].words)) return spellings[i].definition;
  for (size_t i = 0; i < TFM_COUNT(prefix_names); i++) {
    const size_t prefix = strlen(prefix_names[i]);
    if (length > prefix + 2 && tfm_is_listed(word, prefix, prefix_names[i])) return word;
  }
  return NULL;
}

/* Whether a unit has these letters, in any case and whatever joins its words. */
static bool has_letters(const char *unit, const char *letters) {
  for (; *unit; unit++)
    if (!strchr(" .-", *unit) && tfm_lower(*unit) != *letters++) return false;
  return !*letters;
}

/* Viscosity and surface tension are never in MPa s or MN/m, so there an M means milli. */
const char *tfm_restore_case(const char *unit) {
  if (strcmp(unit, "MPA") == 0 || strcmp(unit, "Mpa") == 0) return "MPa";
  if (has_letters(unit, "mpas") || has_letters(unit, "mpasec"))
    return strncmp(unit, "MPa", 3) == 0 ? NULL : "mPa s";
  if (has_letters(unit, "mn/m")) return "mN/m";
  if (has_letters(unit, "g/ml")) return "g/mL";
  return unit;
}
