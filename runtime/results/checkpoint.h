/* The checkpoint's format: a line with the version, a line of JSON, the fields that it lists as
 * little-endian doubles, and the little-endian XXH64 of all that. */
#pragma once

#include "runtime/stepping/control.h"

#include <stdint.h>
#include <stdio.h>

/* How much of solution.nc and history.csv had been written at the checkpoint. */
typedef struct tfm_mark {
  size_t frames;
  double time; /* of the last frame */
  long long history_bytes;
  uint64_t solution_checksum, history_checksum;
} tfm_mark;

typedef struct tfm_checkpoint {
  size_t cells;
  tfm_mark mark;
  bool lacks_checksums;         /* as those of releases 1.0 and 1.1 do */
  json_t *settings, *schedules; /* format 1 has no schedules */
  tfm_snapshot snapshot;
  /* What a decoded checkpoint owns. */
  json_t *header;
  double *values;
} tfm_checkpoint;

/* A tfm_writer of a tfm_checkpoint. */
tfm_status tfm_checkpoint_encode(FILE *stream, const void *content, tfm_error *error);

/* Safe on any bytes. A refusal's message is worded to follow the file's name. Release the
 * checkpoint whatever the status. */
tfm_status tfm_checkpoint_decode(const char *bytes, size_t size, tfm_checkpoint *checkpoint,
                                 tfm_error *error);
void tfm_checkpoint_release(tfm_checkpoint *checkpoint);

/* Refuses, with a line for each key, settings that differ in more than a resumed run may change.
 * With `later_schedules`, the keys that `now` lists under "schedules" may differ too. */
tfm_status tfm_settings_compare(json_t *before, json_t *now, bool later_schedules,
                                tfm_error *error);

/* For each schedule, a few integral moments over 0 to `time`. They do not depend on which points
 * describe the curve, so a run may resume with schedules that are unchanged up to the checkpoint.
 * NULL without memory. */
json_t *tfm_schedules_so_far(const tfm_system *system, double time);

/* Whether every schedule has the same moments in `before` and `now`. `before` and `settings` are a
 * checkpoint's. */
bool tfm_schedules_agree(json_t *before, const json_t *settings, json_t *now, double time);
