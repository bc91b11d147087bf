/* What lets a run resume after its schedules have changed, where they are the same up to then. */
#ifndef TFM_SCHEDULES_H
#define TFM_SCHEDULES_H

#include "runtime/core/model.h"

#include <jansson.h>

/* For each signal that is not a function, a few numbers that stand for its course up to `time`,
 * however its points are spelt. NULL without memory. */
json_t *tfm_schedules_so_far(const tfm_case *setup, const tfm_model *model, double time);

/* Whether all have the same course in both. `before` and `settings` are a checkpoint's. */
bool tfm_schedules_agree(json_t *before, const json_t *settings, json_t *now, double time);

#endif
