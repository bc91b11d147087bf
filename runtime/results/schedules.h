/* Lets a run resume with changed schedules, provided that they are unchanged up to the
 * checkpoint. */
#pragma once

#include "runtime/core/model.h"

#include <jansson.h>

/* For each schedule, a few integral moments over 0 to `time`. They do not depend on which points
 * describe the curve. NULL without memory. */
json_t *tfm_schedules_so_far(const tfm_case *setup, const tfm_model *model, double time);

/* Whether every schedule has the same moments in `before` and `now`. `before` and `settings` are a
 * checkpoint's. */
bool tfm_schedules_agree(json_t *before, const json_t *settings, json_t *now, double time);
