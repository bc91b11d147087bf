#include "tests/support/overriding.h"

#include "runtime/core/error.h"
#include "runtime/core/text.h"

#include <string.h>

#define PIPELINE SOURCE_DIR "/tests/dsl/cases/overridden.lua"

enum { MOST_OVERRIDES = 8 };

bool overrides_are_taken_or_explained(tfm_host *host, char *text, tfm_error *error) {
  static const char *const slips[] = {"attempt to", "bad argument", "dsl/lua/", "generator/",
                                      "its limit"};
  bool typed[TFM_COUNT(slips)];
  for (size_t i = 0; i < TFM_COUNT(slips); i++)
    typed[i] = strstr(text, slips[i]) != NULL;
  const char *lines[MOST_OVERRIDES];
  tfm_request request = {.path = PIPELINE, .overrides = lines};
  while (text && request.override_count < MOST_OVERRIDES)
    lines[request.override_count++] = strsep(&text, "\n");

  tfm_loaded *loaded = NULL;
  const tfm_status status = tfm_host_load(host, &request, &loaded, error);
  tfm_loaded_free(loaded);
  if (status != TFM_BAD_INPUT) return status == TFM_OK;
  for (size_t i = 0; i < TFM_COUNT(slips); i++)
    if (!typed[i] && strstr(error->message, slips[i])) return false;
  return tfm_starts_with(error->message, PIPELINE ":");
}
