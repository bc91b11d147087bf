/* Messages are written in SI units, and converted as finished text on their way to a reader. */
#pragma once

/* The text with each "NUMBER UNIT" in the system's units. A range such as "1 to 2 m" is converted
 * as a whole. "K" is an absolute temperature, and "kelvin" a difference. Bare numbers, quoted text
 * and the strings of `kept`, which ends with NULL, stay as they are. Converting twice changes no
 * more. The caller frees the result, which is NULL without memory. */
char *tfm_convert_text(const char *system, const char *text, const char *const *kept);
