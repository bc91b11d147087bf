#include "runtime/start/network/settle.h"

#include "runtime/core/error.h"
#include "runtime/start/network/rehearsal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The steps of a network's rehearsal, between searches. */
static const long SPELLS[] = {60, 120, 240, 480, 960};

/* A network whose hold-ups and pressures move by less than this in the last spell is at rest. */
static const double AT_REST = 1e-6, NEARLY_AT_REST = 2e-3;

typedef struct settling {
  tfm_solver *solver;
  tfm_search *search;
  double *state, *guess;
  tfm_rehearsal rehearsal;
  bool is_found;
} settling;

static tfm_status report_unrest(tfm_system *system, const tfm_rehearsal *seen, tfm_error *error) {
  if (seen->range < AT_REST || (seen->has_ended && seen->range < NEARLY_AT_REST)) return TFM_OK;
  char cause[TFM_NOTE_SIZE / 2];
  snprintf(cause, sizeof cause,
           "with the rates held, the %s of the duct %s still %s by %.2g%s in %.3g s%s",
           seen->of_pressure ? "pressure" : "mean hold-up", system->subsystems[seen->duct].name,
           seen->swings ? "swings" : "drifts", seen->of_pressure ? 100 * seen->range : seen->range,
           seen->of_pressure ? "%" : "", seen->duration,
           seen->range < NEARLY_AT_REST ? ""
           : seen->swings               ? ", so the flow there slugs or surges"
                                        : ", so it is still filling or emptying");
  if (seen->range >= NEARLY_AT_REST && !system->setup->inexact_start)
    return TFM_REFUSE(error, "initial",
                      "initial: no steady flow was found in this network: %s. To start from that "
                      "state, give initial = steady { exact = false }",
                      cause);
  tfm_warn(&system->warnings, "unsteady_start", "the start is not %ssteady: %s",
           seen->range < NEARLY_AT_REST ? "quite " : "", cause);
  return TFM_OK;
}

static tfm_status try_search(settling *work, tfm_effort effort, tfm_error *error) {
  tfm_spot least_steady = {0};
  TFM_TRY(work->search(work->solver, work->state, effort, &least_steady, error));
  work->is_found = !least_steady.in;
  return TFM_OK;
}

static void return_to_guess(const settling *work) {
  memcpy(work->state, work->guess, work->solver->system.layout.size * sizeof(double));
}

static tfm_status rehearse_and_search(settling *work, tfm_error *error) {
  tfm_solver_destroy(work->rehearsal.solver);
  TFM_TRY(tfm_rehearsal_begin(work->solver, work->state, &work->rehearsal, error));
  for (size_t spell = 0; spell < TFM_COUNT(SPELLS) && !work->rehearsal.has_ended && !work->is_found;
       spell++) {
    TFM_TRY(tfm_rehearse(&work->rehearsal, SPELLS[spell], work->state, error));
    TFM_TRY(try_search(work, TFM_QUICK, error));
  }
  return TFM_OK;
}

static tfm_status settle(settling *work, tfm_error *error) {
  TFM_TRY(try_search(work, TFM_QUICK, error));
  if (work->is_found) return TFM_OK;
  tfm_status status = rehearse_and_search(work, error);
  /* The steadiest state of a search that has failed may be one that no flow can have. */
  if (status != TFM_OK && status != TFM_MACHINE_FAULT) {
    return_to_guess(work);
    status = rehearse_and_search(work, error);
  }
  if (status == TFM_MACHINE_FAULT || work->is_found) return status;
  /* The flow never comes to a steady state that is unstable, but a long search may. */
  if (status != TFM_OK || work->rehearsal.range >= NEARLY_AT_REST) {
    return_to_guess(work);
    tfm_error unused;
    if (try_search(work, TFM_THOROUGH, &unused) == TFM_OK && work->is_found) return TFM_OK;
  }
  if (status != TFM_OK)
    return TFM_REFUSE(
        error, "initial",
        "initial: no steady flow was found in this network. Followed in time from its guess, it %s",
        error->message);
  const tfm_rehearsal seen = work->rehearsal;
  TFM_TRY(tfm_rehearse(&work->rehearsal, 0, work->state, error));
  return report_unrest(&work->solver->system, &seen, error);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is written through `work` */
tfm_status tfm_settle_network(tfm_solver *solver, tfm_search *search, double *state, bool *is_found,
                              tfm_error *error) {
  const size_t bytes = solver->system.layout.size * sizeof(double);
  settling work = {solver, search, state, malloc(bytes), .is_found = false};
  if (!work.guess) return TFM_NO_MEMORY(error);
  memcpy(work.guess, state, bytes);
  const tfm_status status = settle(&work, error);
  tfm_solver_destroy(work.rehearsal.solver);
  free(work.guess);
  *is_found = work.is_found;
  return status;
}
