#include "runtime/core/warnings.h"

#include "runtime/core/error.h"
#include "runtime/core/text.h"

#include <stdio.h>
#include <string.h>

/* The order of warnings, by the start of their keys. First comes what makes the result wrong, then
 * doubts about the model and the case, and last what only explains. Other keys go at the NULL. */
static const char *const RANKS[] = {
    "budget",    "ill_posed", "step",           "pressure",       "not_stratified",
    "expansion", "case.",     "unsteady_start", "unstable_start", "level_",
    "crawl",     NULL,        "backflow",       "projected",      "unused_holdup",
    "unrelaxed", "shortened", "coarse_step",    "step_cut"};

static size_t rank_of(const char *key) {
  size_t rank = 0;
  for (size_t i = 0; i < TFM_COUNT(RANKS); i++)
    if (!RANKS[i] ? rank == 0 : tfm_starts_with(key, RANKS[i])) rank = i + 1;
  return rank;
}

const tfm_warning *tfm_ranked_warning(const tfm_warnings *warnings, size_t index) {
  for (size_t rank = 1; rank <= TFM_COUNT(RANKS); rank++)
    for (size_t i = 0; i < warnings->count; i++)
      if (rank_of(warnings->list[i].key) == rank && index-- == 0) return warnings->list + i;
  return NULL;
}

/* Each fluid's backflow has a key of its own, and the first says all that there is to say. */
bool tfm_has_warned(const tfm_warnings *warnings, const char *key) {
  for (size_t index = 0; index < warnings->count; index++) {
    const char *given = warnings->list[index].key;
    if (strcmp(given, key) == 0 ||
        (tfm_starts_with(given, "backflow") && tfm_starts_with(key, "backflow")))
      return true;
  }
  return false;
}

void tfm_warn_with(tfm_warnings *warnings, const char *key, const char *format, va_list arguments) {
  if (warnings->count == TFM_MOST_WARNINGS || tfm_has_warned(warnings, key)) return;
  tfm_warning *warning = warnings->list + warnings->count++;
  snprintf(warning->key, sizeof warning->key, "%s", key);
  vsnprintf(warning->text, sizeof warning->text, format, arguments);
}

void tfm_warn(tfm_warnings *warnings, const char *key, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  tfm_warn_with(warnings, key, format, arguments);
  va_end(arguments);
}
