/* A run from end to end: the checks, the time loop, and the summary. */
#include "runtime/studies/run/run.h"
#include "runtime/report/drawing.h"

#include "runtime/compat/compat.h"
#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/results/messages.h"
#include "runtime/results/phase_curves.h"
#include "runtime/results/summary.h"
#include "runtime/stepping/arkode.h"
#include "runtime/studies/findings.h"
#include "runtime/studies/linear/verdict.h"
#include "runtime/studies/run/line_figures.h"
#include "runtime/studies/run/time_loop.h"
#include "runtime/studies/sensitivity/replay.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In kg per Sm3, for the report's standard rates. */
static json_t *standard_densities(const tfm_case *setup) {
  const double *upper = tfm_case_parameter(setup, "upper.standard_density"),
               *lower = tfm_case_parameter(setup, "lower.standard_density");
  return TFM_RECORD({"upper", upper ? *upper : NAN}, {"lower", lower ? *lower : NAN});
}

static json_t *figures_of(const tfm_time_loop *loop) {
  const tfm_statistics run = tfm_solver_statistics(loop->solver);
  const bool any = loop->frames > 0;
  char sundials[64];
  tfm_sundials_version(sundials, sizeof sundials);
  const struct {
    const char *key;
    json_t *value;
  } figures[] = {
      {"time", tfm_json_number(loop->last.time)},
      {"stop", tfm_json_number(loop->setup->time.stop)},
      {"cells", json_integer((json_int_t)loop->setup->cells)},
      {"frames", json_integer((json_int_t)loop->frames)},
      {"steps", json_integer(run.steps)},
      {"rhs_evaluations", json_integer(run.rhs_evaluations)},
      {"solve_seconds", tfm_json_number(run.solve_seconds)},
      {"compiled", json_boolean(loop->options->compiled)},
      {"energy_final", tfm_json_number(any ? loop->last.energy : NAN)},
      {"energy_drift", tfm_json_number(any ? loop->last.energy_drift : NAN)},
      {"method", tfm_json_text(run.method)},
      {"order", json_integer(run.order)},
      {"stepping", tfm_json_text(run.stepping)},
      {"step", tfm_json_number(run.step)},
      {"stable_step", tfm_json_number(run.stable_step)},
      {"step_limit", tfm_json_text(run.limit)},
      {"step_attempts", json_integer(run.step_attempts)},
      {"error_test_failures", json_integer(run.error_test_failures)},
      {"implicit_steps", json_integer(run.implicit_steps)},
      {"jacobians", json_integer(run.jacobians)},
      {"newton_iterations", json_integer(run.newton_iterations)},
      {"newton_failures", json_integer(run.newton_failures)},
      {"unrelaxed_steps", json_integer(run.unrelaxed_steps)},
      {"start", run.start ? tfm_json_text(run.start) : json_null()},
      {"start_stability", json_incref(loop->start_verdict)},
      {"standard_densities",
       standard_densities(tfm_solver_system(loop->solver)->subsystems->setup)},
      {"phase_curves", tfm_phase_curves(loop->setup)},
      {"sundials_version", tfm_json_text(sundials)},
  };
  json_t *object = json_object();
  int faults = 0;
  for (size_t i = 0; i < TFM_COUNT(figures); i++)
    faults |= json_object_set_new_nocheck(object, figures[i].key, figures[i].value);
  faults |= json_object_update_new(object,
                                   tfm_records_of(tfm_solver_system(loop->solver), TFM_SUMMARISED));
  if (!faults) return object;
  json_decref(object);
  return NULL;
}

static void set_status(const tfm_time_loop *loop, json_t *summary, tfm_status status,
                       const tfm_error *error) {
  const bool failed = status != TFM_OK && status != TFM_STOPPED;
  const char *word = status == TFM_OK ? "finished" : "stopped";
  json_object_set_new(summary, "status", json_string(failed ? "failed" : word));
  if (failed) json_object_set_new(summary, "error", tfm_json_text(error->message));
  tfm_convert_summary(loop->setup, loop->options->folder, summary);
}

static json_t *summarise(const tfm_time_loop *loop, tfm_status status, const tfm_error *error) {
  json_t *summary = tfm_summary_begin("run", &loop->setup->origin);
  set_status(loop, summary, status, error);
  json_t *warnings = json_object_get(summary, "warnings");
  const char *warning;
  for (size_t i = 0; (warning = tfm_solver_ranked_warning(loop->solver, i)); i++)
    json_array_append_new(warnings, tfm_json_text(warning));
  const bool failed = status != TFM_OK && status != TFM_STOPPED;
  tfm_findings findings = {.summary = summary};
  findings.out_of_memory =
      json_object_update_new(summary, figures_of(loop)) != 0 ||
      json_object_update_new(summary, tfm_line_figures(loop->solver, failed)) != 0;
  const size_t given = json_array_size(warnings);
  if (loop->replay && !failed) tfm_replay_note(loop->replay, &findings);
  for (size_t i = given; loop->options->on_warning && i < json_array_size(warnings); i++)
    loop->options->on_warning(
        tfm_convert_message(loop->setup, NULL, json_string_value(json_array_get(warnings, i))).text,
        loop->options->context);
  if (!findings.out_of_memory) {
    tfm_convert_summary(loop->setup, loop->options->folder, summary);
    return summary;
  }
  json_decref(summary);
  return NULL;
}

/* At the end of the message's first line, before any advice. */
static void say_where_results_are(const tfm_time_loop *loop, tfm_status status, tfm_error *error) {
  if (loop->frames == 0) return;
  const char *message = error->message;
  const int length = (int)strcspn(message, "\n");
  const char *full_stop = length > 0 && message[length - 1] == '.' ? "" : ".";
  tfm_error_set(error, error->key, "%.*s%s Results up to %.6g s are in %s.%s%s", length, message,
                full_stop, loop->last.time, loop->recorder->folder->path, message + length,
                status == TFM_BREAKDOWN ? "" : "\n  Add --resume to go on.");
}

/* A later fault takes the place of a run's outcome, unless that is a fault already. */
static tfm_status worse(tfm_status status, tfm_error *error, tfm_status later,
                        const tfm_error *later_error) {
  if (later == TFM_OK || status == TFM_MACHINE_FAULT) return status;
  if (status == TFM_BREAKDOWN)
    tfm_error_set(error, "", "%s\n  Before that, the run %s", later_error->message, error->message);
  else
    *error = *later_error;
  return later;
}

static tfm_status run_and_publish(tfm_time_loop *loop, json_t **summary, tfm_error *error) {
  tfm_recorder *recorder = loop->recorder;
  tfm_error fault;
  tfm_status status = tfm_time_loop_run(loop, error);
  if (status != TFM_MACHINE_FAULT)
    status = worse(status, error, tfm_recorder_sync(recorder, &fault), &fault);
  tfm_recorder_end(recorder, status == TFM_MACHINE_FAULT);
  loop->frames = recorder->flushed.frames;
  loop->last = recorder->flushed.last;

  *summary = summarise(loop, status, error);
  if (!*summary) return TFM_NO_MEMORY(error);
  /* The summary goes last: where it is, the rest is too. */
  status = worse(status, error, tfm_summary_draw(recorder->folder, *summary, &fault), &fault);
  set_status(loop, *summary, status, error);
  status = worse(status, error, tfm_summary_write(recorder->folder, *summary, &fault), &fault);
  set_status(loop, *summary, status, error);
  if (status != TFM_OK) say_where_results_are(loop, status, error);
  return status;
}

static tfm_status run_in_folder(tfm_time_loop *loop, json_t **summary, tfm_error *error) {
  const tfm_run_options *options = loop->options;
  tfm_recorder *recorder = loop->recorder;
  const tfm_progress outset = {
      .stop = loop->setup->time.stop, .step = tfm_solver_statistics(loop->solver).step, .text = ""};
  if (options->on_progress && !options->on_progress(&outset, options->context))
    return TFM_FAIL(error, TFM_STOPPED, "stopped on request before the run began");
  TFM_TRY(tfm_recorder_open(recorder, options->folder, loop->setup, loop->solver, &loop->contents,
                            &loop->plan, error));
  if (options->resume) TFM_TRY(tfm_recorder_recall(recorder, &loop->plan, error));
  TFM_TRY(tfm_recorder_begin(recorder, error));
  if (recorder->notice[0] && options->on_warning)
    options->on_warning(tfm_convert_message(loop->setup, options->folder, recorder->notice).text,
                        options->context);
  tfm_time_loop_warn(loop);
  loop->frames = recorder->flushed.frames;
  loop->last = recorder->flushed.last;
  return run_and_publish(loop, summary, error);
}

static tfm_status run_solver(tfm_time_loop loop, json_t **summary, tfm_error *error) {
  const tfm_run_options *options = loop.options;
  tfm_solver_set_threads(loop.solver, options->threads);
  TFM_TRY(tfm_plan_run(loop.setup, loop.solver, options->folder, &loop.plan, error));
  if (!options->folder) {
    const tfm_status status = tfm_time_loop_run(&loop, error);
    *summary = summarise(&loop, status, error);
    if (!*summary) return TFM_NO_MEMORY(error);
    return status;
  }
  tfm_recorder recorder = {0};
  loop.recorder = &recorder;
  const tfm_status status = run_in_folder(&loop, summary, error);
  tfm_recorder_close(&recorder);
  return status;
}

/* Only a line is judged: the steady flow round a periodic duct is there for its waves to grow. */
static tfm_status judge_start(tfm_time_loop *loop, tfm_error *error) {
  tfm_system *system = &loop->solver->system;
  const bool is_line = loop->solver->starts_steady && tfm_is_open(&system->model);
  json_auto_t *notes = json_pack("{s[]}", "warnings");
  tfm_findings findings = {.summary = notes};
  loop->start_verdict = is_line ? json_object() : json_null();
  TFM_TRY(tfm_judge_stability(loop->solver, is_line ? TFM_QUICK_VERDICT : TFM_NO_VERDICT,
                              loop->start_verdict, &findings, error));
  const json_t *warning = json_array_get(json_object_get(notes, "warnings"), 0);
  if (warning) tfm_warn(&system->warnings, "unstable_start", "%s", json_string_value(warning));
  return findings.out_of_memory ? TFM_NO_MEMORY(error) : TFM_OK;
}

static tfm_status begin_replay(tfm_time_loop *loop, const tfm_perturbations *perturbations,
                               tfm_error *error) {
  if (loop->options->resume)
    return TFM_REFUSE(error, "", "sensitivities need the whole run, so it cannot be resumed");
  for (size_t i = 0; i < perturbations->count; i++)
    if (perturbations->list[i].setup->time.stop != loop->setup->time.stop)
      return TFM_REFUSE(error, "time.stop",
                        "%s moves time.stop, and a run's derivatives are taken at one time; set "
                        "time.stop to a number",
                        perturbations->list[i].name);
  return tfm_replay_create(loop->solver, perturbations, &loop->replay, error);
}

static tfm_status run_case(const tfm_case *setup, const tfm_kernels *kernels,
                           const tfm_run_options *options, const tfm_perturbations *perturbations,
                           json_t **summary, tfm_error *error) {
  static const tfm_run_options defaults = {0};
  *summary = NULL;
  tfm_time_loop loop = {.setup = setup, .options = options ? options : &defaults};
  if (loop.options->resume && !loop.options->folder)
    return TFM_REFUSE(error, "", "a run can resume only from a folder");
  tfm_status status = tfm_solver_create(setup, kernels, &loop.solver, error);
  if (status == TFM_OK && !tfm_contents_of(loop.solver, &loop.contents))
    status = TFM_NO_MEMORY(error);
  if (status == TFM_OK) status = judge_start(&loop, error);
  if (status == TFM_OK && perturbations) status = begin_replay(&loop, perturbations, error);
  if (status == TFM_OK) status = run_solver(loop, summary, error);
  tfm_replay_destroy(loop.replay);
  json_decref(loop.start_verdict);
  tfm_contents_release(&loop.contents);
  tfm_solver_destroy(loop.solver);
  if (status != TFM_OK) tfm_convert_error(setup, loop.options->folder, error);
  return status;
}

tfm_status tfm_run_summarised(const tfm_case *setup, const tfm_kernels *kernels,
                              const tfm_run_options *options, json_t **summary, tfm_error *error) {
  return run_case(setup, kernels, options, NULL, summary, error);
}

tfm_status tfm_run(const tfm_case *setup, const tfm_kernels *kernels,
                   const tfm_run_options *options, tfm_run_result *result, tfm_error *error) {
  return tfm_run_perturbed(setup, kernels, options, NULL, result, error);
}

tfm_status tfm_run_perturbed(const tfm_case *setup, const tfm_kernels *kernels,
                             const tfm_run_options *options, const tfm_perturbations *perturbations,
                             tfm_run_result *result, tfm_error *error) {
  json_t *summary = NULL;
  tfm_upgraded *today = NULL;
  tfm_status status = tfm_upgrade(setup, kernels, &today, error);
  if (status == TFM_OK)
    status = run_case(&today->setup, today->kernels, options, perturbations, &summary, error);
  tfm_upgraded_destroy(today);
  *result = (tfm_run_result){0};
  if (!summary) return status;
  *result = (tfm_run_result){.summary = tfm_summary_text(summary),
                             .time = tfm_number_in(summary, "time"),
                             .cells = setup->cells,
                             .frames = (size_t)tfm_number_in(summary, "frames"),
                             .steps = (long)tfm_number_in(summary, "steps"),
                             .solve_seconds = tfm_number_in(summary, "solve_seconds"),
                             .energy_drift = tfm_number_in(summary, "energy_drift"),
                             .energy_budget_error = tfm_number_in(summary, "energy_budget_error"),
                             .mass_error = tfm_number_in(summary, "mass_error")};
  json_decref(summary);
  if (!result->summary) return TFM_NO_MEMORY(error);
  return status;
}

void tfm_run_result_release(tfm_run_result *result) {
  free(result->summary);
  *result = (tfm_run_result){0};
}
