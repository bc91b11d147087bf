#include "runtime/results/messages.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"
#include "runtime/results/text_units.h"
#include "runtime/results/units.h"

#include <stdio.h>
#include <string.h>

/* The caller frees it. NULL where the text stays as it is. */
static char *converted(const tfm_case *setup, const char *folder, const char *text) {
  json_auto_t *units = tfm_output_units(&setup->origin);
  if (!text || !tfm_converts_units(json_string_value(units))) return NULL;
  /* The warnings of the case's files were converted where the names of those files are known. */
  if (setup->warnings && strstr(setup->warnings, text)) return NULL;
  /* This note gives a time, and then the folder of the earlier results. */
  const char *earlier = setup->start_note ? strstr(setup->start_note, " of ") : NULL;
  const char *const kept[] = {folder ? folder : "", earlier ? earlier + 1 : "", NULL};
  return tfm_convert_text(json_string_value(units), text, kept);
}

tfm_message tfm_convert_message(const tfm_case *setup, const char *folder, const char *text) {
  TFM_AUTO_FREE char *own = converted(setup, folder, text);
  tfm_message message;
  snprintf(message.text, sizeof message.text, "%s", own ? own : text);
  return message;
}

void tfm_convert_error(const tfm_case *setup, const char *folder, tfm_error *error) {
  TFM_AUTO_FREE char *own = converted(setup, folder, error->message);
  if (own) tfm_error_set(error, error->key, "%s", own);
}

static void convert_string(const tfm_case *setup, const char *folder, json_t *string) {
  TFM_AUTO_FREE char *own = converted(setup, folder, json_string_value(string));
  if (own) json_string_set(string, own);
}

static void convert_runs(const tfm_case *setup, const char *folder, const json_t *runs) {
  for (size_t i = 0; i < json_array_size(runs); i++) {
    convert_string(setup, folder, json_object_get(json_array_get(runs, i), "warning"));
    convert_string(setup, folder, json_object_get(json_array_get(runs, i), "reason"));
  }
}

void tfm_convert_summary(const tfm_case *setup, const char *folder, json_t *summary) {
  convert_string(setup, folder, json_object_get(summary, "error"));
  convert_string(setup, folder, json_object_get(summary, "start"));
  const json_t *warnings = json_object_get(summary, "warnings");
  for (size_t i = 0; i < json_array_size(warnings); i++)
    convert_string(setup, folder, json_array_get(warnings, i));
  convert_runs(setup, folder, json_object_get(summary, "runs"));
  convert_runs(setup, folder, json_object_get(summary, "levels"));
}
