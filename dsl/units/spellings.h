/* Unit spellings of the pipeline trade, which take precedence over those of UDUNITS. */
#pragma once

/* What UDUNITS is to read in place of a word, or NULL. */
const char *tfm_find_definition(const char *word);

/* Corrects the letter case of a unit such as "MPA.S", and returns any other unchanged. NULL for
 * "MPa s", whose M looks deliberate but cannot be right. */
const char *tfm_restore_case(const char *unit);
