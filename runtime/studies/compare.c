/* Runs a case with each combination of method, step and relaxation, against a reference run. */
#include "runtime/core/error.h"
#include "runtime/results/summary.h"
#include "runtime/stepping/methods/catalogue.h"
#include "runtime/studies/accuracy.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

tfm_status tfm_check_comparison(const tfm_case *setup, const tfm_comparison *comparison,
                                tfm_error *error) {
  TFM_TRY(tfm_check_own_methods(setup, error));
  bool can_run = comparison->method_count == 0 || comparison->tolerances.count == 0 ||
                 comparison->steps.count > 0;
  for (size_t i = 0; i < comparison->method_count; i++) {
    tfm_method method;
    const tfm_status status = tfm_method_named(setup, comparison->methods[i], &method, error);
    tfm_method_free(&method);
    if (status != TFM_OK) return TFM_FAIL(error, status, "--methods: %s", error->message);
    can_run |= method.embedding_order > 0;
  }
  if (can_run) return TFM_OK;
  return TFM_FAIL(error, TFM_BAD_INPUT,
                  "--tolerances needs a method with an embedding, and none of these has one; use "
                  "--steps, or a method that 'twofluid methods' lists as adaptive");
}

static size_t stepping_count(const tfm_comparison *comparison) {
  return MAX(1, comparison->steps.count + comparison->tolerances.count);
}

/* The stepping varies fastest, then relaxation, then the method. */
static tfm_time combination(const tfm_comparison *comparison, tfm_time time, size_t index) {
  const size_t stepping = index % stepping_count(comparison);
  index /= stepping_count(comparison);
  if (comparison->relaxation_count > 0) {
    time.relaxation = comparison->relaxations[index % comparison->relaxation_count];
    index /= comparison->relaxation_count;
  }
  if (comparison->method_count > 0) {
    time.method = comparison->methods[index];
    time.butcher = (tfm_butcher){0};
    time.order = 0;
  }
  if (stepping < comparison->steps.count)
    return tfm_with_fixed_step(time, comparison->steps.values[stepping]);
  if (comparison->tolerances.count > 0) {
    const double rtol = comparison->tolerances.values[stepping - comparison->steps.count];
    /* A fixed atol would hide a tighter rtol. */
    time.atol = time.rtol > 0 ? time.atol * rtol / time.rtol : 0;
    time.rtol = rtol;
    time.step = time.cfl = 0;
  }
  return time;
}

static json_t *conserve_of(const tfm_case *setup) {
  json_auto_t *settings =
      setup->origin.settings ? json_loads(setup->origin.settings, 0, NULL) : NULL;
  json_t *conserve = json_object_get(settings, "scheme.conserve");
  return conserve ? json_incref(conserve) : json_null();
}

static void add_row(const tfm_bench *bench, tfm_time time, const tfm_trial *trial,
                    const tfm_reference *reference, json_t *conserve) {
  tfm_findings *findings = bench->findings;
  tfm_distance errors = tfm_distance_between(&trial->state, &reference->trial.state, bench->norm);
  const tfm_distance exact = tfm_distance_between(&trial->state, NULL, bench->norm);
  for (size_t i = 0; i < trial->state.count; i++)
    if (trial->state.fields[i].exact) errors.fields[i] = exact.fields[i];
  const double distance = errors.whole;
  json_t *row = json_pack("{ss}", "method", time.method ? time.method : trial->method);
  tfm_put(findings, row, "step", tfm_json_number(time.step > 0 ? time.step : NAN));
  tfm_put(findings, row, "rtol", tfm_json_number(time.rtol > 0 ? time.rtol : NAN));
  tfm_put(findings, row, "conserve", json_incref(conserve));
  tfm_put(findings, row, "relaxation", json_boolean(time.relaxation));
  tfm_put(findings, row, "error", tfm_json_number(distance));
  tfm_put(findings, row, "resolved",
          isnan(distance) ? json_null()
                          : json_boolean(tfm_reference_resolves(reference, distance)));
  tfm_put(findings, row, "errors", tfm_by_field(trial, errors.fields));
  tfm_trial_describe(trial, row, findings);
  tfm_append(findings, findings->rows, row);
}

static void add_reference(const tfm_reference *reference, json_t *conserve,
                          tfm_findings *findings) {
  json_t *entry = tfm_reference_describe(reference, findings);
  tfm_put(findings, entry, "conserve", json_incref(conserve));
  if (!json_object_get(findings->summary, "reference")) {
    tfm_note(findings, "reference", json_incref(entry));
    tfm_note(findings, "references", json_array());
    tfm_note(findings, "runs", json_incref(findings->rows));
  }
  tfm_append(findings, json_object_get(findings->summary, "references"), entry);
}

tfm_status tfm_compare(const tfm_bench *bench, const tfm_comparison *comparison, tfm_error *error) {
  const size_t count = MAX(1, comparison->method_count) * MAX(1, comparison->relaxation_count) *
                       stepping_count(comparison);
  tfm_trial *trials = calloc(count, sizeof *trials);
  if (!trials) return TFM_NO_MEMORY(error);
  tfm_reference reference;
  tfm_status status = tfm_reference_begin(bench, &reference, error);
  tfm_bench exact = *bench;
  exact.exact_steps = true;
  size_t done = 0;
  while (status == TFM_OK && done < count) {
    status = tfm_trial_run(&exact, combination(comparison, bench->setup->time, done), &trials[done],
                           error);
    if (status == TFM_OK) done++;
  }
  if (status == TFM_OK) status = tfm_reference_tighten(bench, &reference, trials, done, error);

  tfm_trial_adopt_warnings(&reference.trial, bench->findings);
  tfm_trial_note_fields(bench, &reference.trial, true, "reference");
  json_auto_t *conserve = conserve_of(bench->setup);
  for (size_t i = 0; i < done; i++) {
    add_row(bench, combination(comparison, bench->setup->time, i), &trials[i], &reference,
            conserve);
    tfm_trial_release(&trials[i]);
  }
  if (done > 0) add_reference(&reference, conserve, bench->findings);
  tfm_trial_release(&reference.trial);
  free(trials);
  return status;
}
