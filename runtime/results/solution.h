/* solution.nc. In the 64-bit-offset format a frame counts only once the header says so, and the
 * header is written last, so the file is whole whenever its writer is killed. */
#pragma once

#include "runtime/results/solution_layout.h"

/* Set `folder`, `setup` and `contents`, and zero the rest, before the first call. */

/* Replaces the file by one that is open for appending and starts with the old one's first `kept`
 * frames. */
tfm_status tfm_solution_create(tfm_solution *solution, tfm_solver *solver, size_t kept,
                               tfm_error *error);

typedef struct tfm_solution_facts {
  bool matches;      /* it has the case's grid and probes, and the frames asked about */
  bool same_origin;  /* its title, case text and overrides are the case's */
  tfm_headline last; /* of the last frame asked about */
  long long size;    /* enough bytes to hold that frame */
  uint64_t checksum; /* up to that frame */
} tfm_solution_facts;

/* Removes from `contents` the results that the stored file does not have. */
void tfm_solution_narrow(const tfm_solution *solution, tfm_contents *contents);

/* Looks at the file's first `frames` frames, and changes nothing. */
tfm_solution_facts tfm_solution_inspect(const tfm_solution *solution, size_t frames);

/* Cuts the closed file down to `frames` frames, which lie within `size` bytes. */
tfm_status tfm_solution_cut(const tfm_solution *solution, size_t frames, long long size,
                            tfm_error *error);
tfm_status tfm_solution_reopen(tfm_solution *solution, tfm_error *error);

tfm_status tfm_solution_append(tfm_solution *solution, const tfm_frame *frame, tfm_error *error);

/* Makes the frames so far visible to readers. */
tfm_status tfm_solution_flush(tfm_solution *solution, tfm_error *error);

/* For a solver whose checkpoint has no surge volume: recomputes that from the outflow in the first
 * `frames` frames. */
tfm_status tfm_solution_replay_surge(const tfm_solution *solution, size_t frames,
                                     tfm_solver *solver, tfm_error *error);

/* Flush first to learn of errors. */
void tfm_solution_close(tfm_solution *solution);
