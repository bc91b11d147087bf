/* history.csv. Rows gather in memory and go to the file whole. */
#pragma once

#include "runtime/results/files.h"
#include "runtime/results/frame.h"

#include <stdint.h>

typedef struct tfm_history {
  const tfm_folder *folder;
  const tfm_contents *contents;
  int descriptor;
  char *rows; /* NULL while it is closed */
  size_t used;
  long long size;    /* of the file, with the rows that are waiting */
  uint64_t checksum; /* of the same bytes */
} tfm_history;

/* Set `folder` and `contents`, and zero the rest, before the first call. */

/* Replaces the file by its header, and opens it. */
tfm_status tfm_history_create(tfm_history *history, tfm_error *error);

/* Whether the file has a row that ends at byte `size`. Takes the checksum up to there. */
bool tfm_history_read_to(tfm_history *history, long long size);

/* Opens the file if need be, and drops all that follows byte `size`. */
tfm_status tfm_history_cut(tfm_history *history, long long size, tfm_error *error);

/* True if the buffer is now full, and must be flushed before the next row. */
bool tfm_history_append(tfm_history *history, const tfm_frame *frame);
tfm_status tfm_history_flush(tfm_history *history, tfm_error *error);

/* Drops the rows that are waiting. */
void tfm_history_close(tfm_history *history);
