#include "runtime/studies/sensitivity/traces.h"

#include "runtime/core/error.h"
#include "runtime/studies/sensitivity/replay.h"

#include <string.h>

/* Steps land on about so many of the times, and values between those are interpolated. */
enum { MOST_LANDINGS = 1000, STEPS_A_BATCH = 50 };

typedef struct tracing {
  const tfm_bench *bench;
  const tfm_perturbations *perturbations;
  tfm_traces *traces;
  tfm_solver *solver;
  tfm_replay *replay;
  tfm_readout readouts[2 + TFM_MOST_PERTURBATIONS]; /* the run's, the reference's and the others' */
  tfm_readout_column *columns;
  double *now, *before, *reference; /* the values of one time, and then their derivatives */
} tracing;

static void close_tracing(tracing *work) {
  for (size_t i = 0; i < TFM_COUNT(work->readouts); i++)
    tfm_readout_close(work->readouts + i);
  tfm_replay_destroy(work->replay);
  tfm_solver_destroy(work->solver);
  free(work->columns);
  free(work->now);
}

static tfm_status open_tracing(tracing *work, tfm_error *error) {
  const size_t count = work->perturbations->count, width = work->traces->column_count;
  work->columns = tfm_allocate(width, sizeof *work->columns);
  work->now = tfm_allocate((2 * count + 3) * width, sizeof(double));
  if (!work->columns || !work->now) return TFM_NO_MEMORY(error);
  work->before = work->now + (count + 1) * width;
  work->reference = work->before + (count + 1) * width;
  TFM_TRY(tfm_solver_create(work->bench->setup, work->bench->kernels, &work->solver, error));
  TFM_TRY(tfm_readout_open(work->readouts, work->solver, error));
  for (size_t i = 0; i < width; i++)
    TFM_TRY(tfm_readout_find(work->readouts, work->traces->names[i], work->columns + i, error));
  if (count == 0) return TFM_OK;
  TFM_TRY(tfm_replay_create(work->solver, work->perturbations, &work->replay, error));
  const tfm_ensemble *ensemble = tfm_replay_ensemble(work->replay);
  for (size_t i = 0; i <= count; i++)
    TFM_TRY(tfm_readout_open(work->readouts + 1 + i,
                             i ? ensemble->solvers[i - 1] : ensemble->reference, error));
  return TFM_OK;
}

static tfm_status read_all(tracing *work, tfm_error *error) {
  const size_t width = work->traces->column_count;
  TFM_TRY(tfm_readout_take(work->readouts, work->columns, width, work->now, error));
  if (!work->replay) return TFM_OK;
  TFM_TRY(tfm_readout_take(work->readouts + 1, work->columns, width, work->reference, error));
  for (size_t i = 0; i < work->perturbations->count; i++) {
    const tfm_perturbation *own = work->perturbations->list + i;
    const char *fault = tfm_replay_ensemble(work->replay)->faults[i];
    if (fault) return TFM_REFUSE(error, "", "there is no derivative by %s: %s", own->name, fault);
    double *slopes = work->now + (i + 1) * width;
    TFM_TRY(tfm_readout_take(work->readouts + 2 + i, work->columns, width, slopes, error));
    for (size_t k = 0; k < width; k++)
      slopes[k] = (slopes[k] - work->reference[k]) / own->change;
  }
  return TFM_OK;
}

static tfm_status advance(const tracing *work, double until, tfm_error *error) {
  const tfm_watcher watcher = work->bench->watcher;
  const double end = work->traces->times[work->traces->time_count - 1];
  while (tfm_solver_time(work->solver) < until) {
    if (!watcher.proceed("the case", tfm_solver_time(work->solver) / end, watcher.context))
      return TFM_FAIL(error, TFM_STOPPED, "stopped on request");
    TFM_TRY(tfm_solver_advance_by(work->solver, until, STEPS_A_BATCH, error));
  }
  return TFM_OK;
}

static void interpolate(const tracing *work, size_t row, double share) {
  const tfm_traces *traces = work->traces;
  const size_t width = traces->column_count;
  for (size_t block = 0; block <= work->perturbations->count; block++)
    for (size_t k = 0, i = block * width; k < width; k++, i++)
      traces->values[(block * traces->time_count + row) * width + k] =
          share * work->now[i] + (1 - share) * work->before[i];
}

tfm_status tfm_trace_run(const tfm_bench *bench, const tfm_perturbations *perturbations,
                         tfm_traces *traces, tfm_error *error) {
  TFM_AUTO(close_tracing) tracing work = {bench, perturbations, traces, .solver = NULL};
  TFM_TRY(open_tracing(&work, error));
  const double *times = traces->times;
  const size_t count = traces->time_count, stride = (count + MOST_LANDINGS - 1) / MOST_LANDINGS;
  const double widest = 2 * (times[count - 1] - times[0]) / MOST_LANDINGS;
  for (size_t first = 0, last = 0; first < count; first = ++last) {
    const double from = tfm_solver_time(work.solver);
    while (first > 0 && last + 1 < count && last + 1 < first + stride &&
           times[last + 1] <= from + widest)
      last++;
    memcpy(work.before, work.now, (size_t)(work.before - work.now) * sizeof(double));
    TFM_TRY(advance(&work, times[last], error));
    TFM_TRY(read_all(&work, error));
    for (size_t row = first; row <= last; row++)
      interpolate(&work, row,
                  times[row] == times[last] ? 1 : (times[row] - from) / (times[last] - from));
  }
  traces->period = work.replay ? tfm_replay_cycles(work.replay)->period : 0;
  for (size_t i = 0; bench->findings && tfm_solver_warning(work.solver, i); i++)
    tfm_add_warning(bench->findings, "%s", tfm_solver_warning(work.solver, i));
  return TFM_OK;
}
