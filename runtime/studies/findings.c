#include "runtime/studies/findings.h"

#include "runtime/results/summary.h"

#include <math.h>

void tfm_put(tfm_findings *findings, json_t *object, const char *key, json_t *value) {
  if (json_object_set_new(object, key, value) != 0) findings->out_of_memory = true;
}

void tfm_append(tfm_findings *findings, json_t *list, json_t *value) {
  if (json_array_append_new(list, value) != 0) findings->out_of_memory = true;
}

void tfm_note(tfm_findings *findings, const char *key, json_t *value) {
  tfm_put(findings, findings->summary, key, value);
}

void tfm_add_warning(tfm_findings *findings, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  json_t *warning = json_vsprintf(format, arguments);
  va_end(arguments);
  json_t *warnings = json_object_get(findings->summary, "warnings");
  for (size_t i = 0; i < json_array_size(warnings); i++) {
    if (json_equal(json_array_get(warnings, i), warning)) {
      json_decref(warning);
      return;
    }
  }
  tfm_append(findings, warnings, warning);
}

json_t *tfm_record(const tfm_named_number *numbers) {
  json_t *record = json_object();
  for (; numbers->key; numbers++) {
    /* Adding zero turns -0 into 0. */
    if (json_object_set_new(record, numbers->key, tfm_json_number(numbers->value + 0.0)) != 0) {
      json_decref(record);
      return NULL;
    }
  }
  return record;
}

double tfm_number_in(const json_t *object, const char *key) {
  const json_t *value = json_object_get(object, key);
  return json_is_number(value) ? json_number_value(value) : NAN;
}
