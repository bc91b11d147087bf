/* Converts volumes at standard conditions (Sm3, Nm3, scf, stb) to amounts of one fluid. */
#include "dsl/units/standard.h"

#include "runtime/core/error.h"

#include <string.h>
#include <strings.h>

#define SIXTY_FAHRENHEIT (273.15L + 28 / 1.8L)

/* All are at one standard atmosphere. */
static const struct volume {
  const char *stem, *conditions;
  bool metric; /* it is written with the exponent 3, and its M is 1e6 and not 1e3 */
  long double size, kelvin;
} VOLUMES[] = {
    {"Sm", "Sm3 at 15 degC and 1.01325 bar", true, 1, 288.15L},
    {"Nm", "Nm3 at 0 degC and 1.01325 bar", true, 1, 273.15L},
    {"scf", "scf at 60 degF and 14.696 psia, where M is 1e3 and MM is 1e6", false, 0.028316846592L,
     SIXTY_FAHRENHEIT},
    {"stb", "stb at 60 degF and 14.696 psia, where M is 1e3 and MM is 1e6", false, 0.158987294928L,
     SIXTY_FAHRENHEIT},
};

const char *tfm_standard_conditions(unsigned index) {
  return index < TFM_COUNT(VOLUMES) ? VOLUMES[index].conditions : NULL;
}

/* The factor that a prefix stands for, or 0 if it is unknown or ambiguous. Before Sm3, a small m
 * could mean 1e3, 1e6 or 1e-3. */
static long double multiplier(const char *prefix, size_t length, bool metric) {
  static const struct {
    const char *prefix;
    long double metric, field;
  } PREFIXES[] = {{"", 1, 1},    {"k", 1e3, 1e3},  {"K", 1e3, 1e3}, {"M", 1e6, 1e3},
                  {"m", 0, 1e3}, {"MM", 1e6, 1e6}, {"mm", 0, 1e6},  {"G", 1e9, 0},
                  {"B", 0, 1e9}, {"b", 0, 1e9}};
  for (size_t i = 0; i < TFM_COUNT(PREFIXES); i++)
    if (strlen(PREFIXES[i].prefix) == length && strncmp(prefix, PREFIXES[i].prefix, length) == 0)
      return metric ? PREFIXES[i].metric : PREFIXES[i].field;
  return 0;
}

/* The seconds that a suffix divides by: 1 for none, and 0 for one that is no time. */
static long double period(const char *suffix) {
  return !*suffix                                                ? 1
         : !strcasecmp(suffix, "d") || !strcasecmp(suffix, "pd") ? 86400
         : !strcasecmp(suffix, "h")                              ? 3600
         : !strcasecmp(suffix, "m")                              ? 60
                                                                 : 0;
}

bool tfm_read_standard_volume(tfm_standard *standard, const char *word, int *exponent,
                              tfm_measure *measure) {
  for (size_t i = 0; standard->amount > 0 && i < TFM_COUNT(VOLUMES); i++) {
    const struct volume *volume = VOLUMES + i;
    const char *stem = strcasestr(word, volume->stem);
    /* nm3 is a cubic nanometre, and a liquid's density at 0 degC is not known. */
    if (!stem || *exponent != (volume->metric ? 3 : 1) ||
        (volume->stem[0] == 'N' && (*stem != 'N' || !standard->is_gas)))
      continue;
    const char *suffix = stem + strlen(volume->stem);
    const long double count = multiplier(word, (size_t)(stem - word), volume->metric);
    if (count == 0 || period(suffix) == 0 || (volume->metric && *suffix)) continue;
    *measure = (tfm_measure){.scale = count * volume->size * standard->amount / period(suffix) *
                                      (standard->is_gas ? 288.15L / volume->kelvin : 1)};
    measure->powers[standard->is_mass ? TFM_KILOGRAM : TFM_METRE] = standard->is_mass ? 1 : 3;
    measure->powers[TFM_SECOND] = *suffix ? -1 : 0;
    standard->used |= 1U << i;
    *exponent = 1;
    return true;
  }
  return false;
}
