/* Checkpoints: as they come, then with a true checksum, so that the header and the solver's own
 * checks are reached too. Start from tests/fixtures/v1/results/checkpoint. */
#include "dsl/host/host.h"
#include "runtime/results/checkpoint.h"
#include "runtime/results/plan.h"

#include <endian.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

static const tfm_case *setup;
static const tfm_kernels *kernels;
static json_t *settings;

static void load_case(void) {
  static tfm_host *host;
  static tfm_loaded *loaded;
  const tfm_request request = {.path = SOURCE_DIR "/tests/fixtures/v1/tank.lua"};
  tfm_ready_kernels ready;
  tfm_error error;
  if (tfm_host_create(&host, &error) != TFM_OK ||
      tfm_host_load(host, &request, &loaded, &error) != TFM_OK ||
      tfm_loaded_kernels(loaded, &ready, &error) != TFM_OK)
    abort();
  setup = tfm_loaded_case(loaded);
  kernels = ready.kernels;
  settings = json_loads(setup->origin.settings, 0, NULL);
}

static void go_on_from(const tfm_checkpoint *checkpoint) {
  tfm_error error;
  tfm_solver *solver;
  tfm_plan plan;
  tfm_settings_compare(checkpoint->settings, settings, false, &error);
  if (checkpoint->cells != setup->cells) return;
  if (tfm_solver_create(setup, kernels, &solver, &error) != TFM_OK ||
      tfm_plan_run(setup, solver, true, &plan, &error) != TFM_OK ||
      tfm_frame_after(setup, &plan, checkpoint->mark.time) > plan.frames)
    abort();
  if (tfm_solver_restore(solver, &checkpoint->snapshot, &error) == TFM_OK) {
    if (tfm_solver_advance_by(solver, tfm_solver_time(solver) + 1, 3, &error) == TFM_OK)
      tfm_solver_diagnostics(solver);
    tfm_snapshot snapshot = tfm_solver_save(solver);
    tfm_snapshot_release(&snapshot);
  }
  tfm_solver_destroy(solver);
}

static void decode(const char *bytes, size_t size) {
  tfm_checkpoint checkpoint;
  tfm_error error;
  if (tfm_checkpoint_decode(bytes, size, &checkpoint, &error) == TFM_OK) go_on_from(&checkpoint);
  tfm_checkpoint_release(&checkpoint);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (!setup) load_case();
  decode((const char *)data, size);
  char *signed_again = size > sizeof(uint64_t) ? malloc(size) : NULL;
  if (!signed_again) return 0;
  const size_t body = size - sizeof(uint64_t);
  const uint64_t checksum = htole64(XXH64(data, body, 0));
  memcpy(signed_again, data, body);
  memcpy(signed_again + body, &checksum, sizeof checksum);
  decode(signed_again, size);
  free(signed_again);
  return 0;
}
