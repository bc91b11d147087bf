/* The steps of reading a unit, from the whole of it down to the spelling of one word. */
#pragma once

#include "dsl/units/words.h"

/* Parses any unit: a product of words, a temperature scale, or a pressure marked as gauge or
 * absolute. `zero` gets the SI value of a reading of 0. */
tfm_status tfm_parse_marked_unit(tfm_units *units, const char *text, tfm_measure *measure,
                                 long double *zero, tfm_error *error);

/* If a pressure is wanted and a mass per area is given, such as kg/cm2 or lb/in2, multiplies that
 * by standard gravity. */
void tfm_mass_per_area_as_pressure(tfm_measure *given, const tfm_measure *wanted);

/* Reads a whole unit that is a scale of temperature. `zero` is its zero, in kelvin. UDUNITS reads C
 * as a coulomb and F as a farad. */
bool tfm_parse_temperature(const char *text, tfm_measure *measure, long double *zero);

/* A product of words, such as "lb/(ft s)". UDUNITS' own grammar is too generous for typed input: it
 * reads "3 1/2 in" as 1.5 in, "kg/m s" as kg s/m, and "m @ 5" as a length with an offset. */
tfm_status tfm_parse_unit(tfm_units *units, const char *text, tfm_measure *measure,
                          tfm_error *error);

/* Refuses a word that means different things to different people, or that no factor converts.
 * `rest` is the text after its exponent. */
tfm_status tfm_refuse_doubtful(const char *word, int exponent, const char *rest, tfm_error *error);

/* What UDUNITS is to read in place of a word of the pipeline trade, or NULL. */
const char *tfm_find_definition(const char *word);

/* Corrects the letter case of a unit such as "MPA.S", and returns any other unchanged. NULL for
 * "MPa s", whose M looks deliberate but cannot be right. */
const char *tfm_restore_case(const char *unit);
