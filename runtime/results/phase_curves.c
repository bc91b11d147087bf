#include "runtime/results/phase_curves.h"

#include "runtime/core/error.h"
#include "runtime/core/model.h"

#include <stdio.h>

enum { MOST_POINTS = 300 };

/* NULL if the case has no such array. */
static json_t *list_of(const tfm_case *setup, const char *key, const char *member) {
  char name[64];
  snprintf(name, sizeof name, "%s.%s", key, member);
  const tfm_array *array = tfm_case_array(setup, name);
  if (!array) return NULL;
  const size_t count = array->count < MOST_POINTS ? array->count : MOST_POINTS;
  json_t *list = json_array();
  for (size_t i = 0; i < count; i++)
    json_array_append_new(list,
                          json_real(array->values[i ? i * (array->count - 1) / (count - 1) : 0]));
  return list;
}

json_t *tfm_phase_curves(const tfm_case *setup) {
  static const char *const keys[][2] = {{"bubble_points", "fluid.bubble_points"},
                                        {"dew_points", "fluid.dew_points"},
                                        {"hydrate", "heat.hydrate"}};
  json_t *curves = json_object();
  for (size_t i = 0; i < TFM_COUNT(keys); i++) {
    json_t *pressures = list_of(setup, keys[i][1], "pressures");
    if (pressures)
      json_object_set_new(curves, keys[i][0],
                          json_pack("{so so}", "temperatures",
                                    list_of(setup, keys[i][1], "temperatures"), "pressures",
                                    pressures));
  }
  return curves;
}
