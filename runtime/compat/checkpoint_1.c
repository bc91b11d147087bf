#include "runtime/compat/compat.h"

#include <stdint.h>

void tfm_migrate_checkpoint_1(json_t *header) {
  const json_int_t cells = json_integer_value(json_object_get(header, "cells"));
  if (cells <= 0 || cells > INT32_MAX) return;
  json_object_set_new(header, "fields", json_pack("{sI sI}", "holdup", cells, "flux", cells + 1));
  json_t *solver = json_object_get(header, "solver");
  if (json_is_true(json_object_get(solver, "ill_posed"))) return;
  json_object_set_new(solver, "ill_posed_time", json_null());
  json_object_set_new(solver, "ill_posed_place", json_null());
}
