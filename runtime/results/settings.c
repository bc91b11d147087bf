/* Telling what has changed between a checkpoint's case and the one that would resume it. */
#include "runtime/results/checkpoint.h"

#include "runtime/core/error.h"
#include "runtime/results/csv.h"

#include <math.h>
#include <string.h>

/* The same number in other units, or from another maths library, differs in its last digits. */
static const double tolerance = 1e-12;

static bool may_change(const char *key) {
  static const char *const free_keys[] = {
      "time.stop",         "title",    "output.checkpoint_every", "output.units",
      "output.drain_rate", "schedules"};
  for (size_t i = 0; i < TFM_COUNT(free_keys); i++)
    if (strcmp(key, free_keys[i]) == 0) return true;
  return false;
}

/* Whether a key belongs to one of the blank-separated `schedules`. That is the schedule's own key,
 * a key below it (its fingerprint or file name), or a key above it (a file with both fluids'
 * flows). */
static bool is_of_schedule(const char *key, const char *schedules) {
  const size_t length = strlen(key);
  for (const char *name = schedules; name && *name; name += strspn(name, " ")) {
    const size_t own = strcspn(name, " "), shorter = own < length ? own : length;
    if (strncmp(key, name, shorter) == 0 &&
        (own == length || (own < length ? key : name)[shorter] == '.'))
      return true;
    name += own;
  }
  return false;
}

static bool same(const json_t *before, const json_t *now) {
  if (!json_is_number(before) || !json_is_number(now)) return json_equal(before, now);
  const double a = json_number_value(before), b = json_number_value(now);
  return fabs(a - b) <= tolerance * fmax(fabs(a), fabs(b));
}

static const char *show(const json_t *value, char number[TFM_NUMBER_SIZE]) {
  if (json_is_string(value)) return json_string_value(value);
  if (json_is_boolean(value)) return json_is_true(value) ? "true" : "false";
  if (!json_is_number(value)) return "not given";
  tfm_format_number(number, json_number_value(value), true);
  return number;
}

/* Adds a line to the message if the key has changed. */
static bool note_change(const char *key, const json_t *before, const json_t *now,
                        const char *schedules, tfm_error *error) {
  if (may_change(key) || is_of_schedule(key, schedules) || same(before, now)) return false;
  char first[TFM_NUMBER_SIZE], second[TFM_NUMBER_SIZE];
  tfm_error_set(error, "", "%s\n  %s was %s and is now %s", error->message, key,
                show(before, first), show(now, second));
  return true;
}

tfm_status tfm_settings_compare(json_t *before, json_t *now, bool later_schedules,
                                tfm_error *error) {
  const char *schedules =
      later_schedules ? json_string_value(json_object_get(now, "schedules")) : NULL;
  error->message[0] = '\0';
  bool changed = false;
  const char *key;
  json_t *value;
  json_object_foreach(now, key, value) {
    changed |= note_change(key, json_object_get(before, key), value, schedules, error);
  }
  json_object_foreach(before, key, value) {
    if (!json_object_get(now, key)) changed |= note_change(key, value, NULL, schedules, error);
  }
  return changed ? TFM_BAD_INPUT : TFM_OK;
}
