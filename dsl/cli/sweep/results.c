/* Writes and prints a sweep's results, from the rows in its journal. */
#include "dsl/cli/sweep/ledger.h"

#include "runtime/core/error.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FAILURES_SHOWN = 5 };

/* A bare number is a number in the results. Anything else stays as it was written. */
static json_t *json_value_of(const char *text) {
  char *end = NULL;
  const double number = strtod(text, &end);
  if (end == text || *end || !isfinite(number)) return json_string(text);
  const bool whole = !strpbrk(text, ".eE") && fabs(number) < 1e15;
  return whole ? json_integer((json_int_t)number) : json_real(number);
}

/* A param may share its name with a figure of the run, which then becomes run_NAME. */
static bool add_figure(json_t *whole, const char *key, json_t *value) {
  if (!json_object_get(whole, key)) return json_object_set_nocheck(whole, key, value) == 0;
  if (strcmp(key, "cells") == 0 && json_equal(json_object_get(whole, key), value)) return true;
  char renamed[128];
  snprintf(renamed, sizeof renamed, "run_%s", key);
  return json_object_set(whole, renamed, value) == 0;
}

static json_t *with_varied_values(const tfm_axes *axes, size_t run, json_t *row) {
  json_auto_t *whole = json_object();
  bool made = row != NULL;
  for (size_t column = 0; column < json_array_size(axes->names); column++)
    made &= json_object_set_new(whole, tfm_axes_name(axes, column),
                                json_value_of(tfm_axes_value(axes, run, column))) == 0;
  const char *key = NULL;
  json_t *value = NULL;
  json_object_foreach(row, key, value) made &= add_figure(whole, key, value);
  return made ? json_incref(whole) : NULL;
}

static json_t *row_at(const void *source, size_t run) {
  const tfm_ledger *ledger = source;
  json_auto_t *row =
      ledger->journal.entries[run].size
          ? tfm_journal_row(&ledger->journal, run)
          : json_pack("{ss ss}", "status", "stopped", "reason", "the sweep was stopped");
  return with_varied_values(&ledger->sweep->axes, run, row);
}

static tfm_error failure_of(const tfm_journal *journal, size_t run) {
  json_auto_t *row = tfm_journal_row(journal, run);
  const char *reason = tfm_text_in(row, "reason");
  tfm_error failure;
  tfm_error_set(&failure, "", "%s", reason ? reason : "the journal cannot be read back");
  return failure;
}

static void show_failure(const tfm_axes *axes, const tfm_journal *journal, size_t run) {
  printf("  run %zu (", run + 1);
  for (size_t column = 0; column < json_array_size(axes->names); column++)
    printf("%s%s=%s", column ? ", " : "", tfm_axes_name(axes, column),
           tfm_axes_value(axes, run, column));
  const tfm_error failure = failure_of(journal, run);
  printf("): %.*s\n", (int)strcspn(failure.message, "\n"), failure.message);
}

static void show(const tfm_sweep *sweep, const tfm_journal *journal, size_t failed) {
  const size_t runs = sweep->axes.runs;
  printf("%zu run%s: %zu finished, %zu failed\n", runs, runs == 1 ? "" : "s", runs - failed,
         failed);
  size_t shown = 0, warned = 0;
  for (size_t run = 0; run < runs; run++) {
    warned += journal->entries[run].warned;
    if (journal->entries[run].failed && shown++ < FAILURES_SHOWN)
      show_failure(&sweep->axes, journal, run);
  }
  if (failed > FAILURES_SHOWN) printf("  and %zu more\n", failed - FAILURES_SHOWN);
  if (warned) printf("%zu with warnings, which are in sweep.csv\n", warned);
  printf("Results are in %s: sweep.csv, summary.json, report.html\n",
         tfm_output_folder(sweep->arguments));
}

tfm_status tfm_ledger_publish(const tfm_ledger *ledger, tfm_status ending, tfm_error *error) {
  const tfm_sweep *sweep = ledger->sweep;
  const tfm_journal *journal = &ledger->journal;
  size_t failed = 0, begun = 0;
  for (size_t run = 0; run < sweep->axes.runs; run++) {
    failed += journal->entries[run].failed;
    begun += journal->entries[run].began;
  }
  if (ending == TFM_OK && failed == sweep->axes.runs) {
    const tfm_error first = failure_of(journal, 0);
    ending = TFM_FAIL(error, begun ? TFM_BREAKDOWN : TFM_BAD_INPUT,
                      "every run failed; the reasons are in %s/sweep.csv. The first:\n%s",
                      tfm_output_folder(sweep->arguments), first.message);
  }

  json_t *members = json_pack("{ss so* sO}", "status", tfm_status_name(ending), "error",
                              ending == TFM_OK ? NULL : tfm_json_text(error->message), "varied",
                              sweep->axes.names);
  const tfm_long_summary summary = {sweep->summary, "runs", {sweep->axes.runs, row_at, ledger}};
  tfm_error writing;
  const tfm_status status = json_object_update_new(sweep->summary, members) == 0
                                ? tfm_study_write_long(ledger->folder, &summary, &writing)
                                : TFM_NO_MEMORY(&writing);
  if (status != TFM_OK && ending == TFM_MACHINE_FAULT) return ending;
  if (status != TFM_OK)
    return TFM_FAIL(error, status, "%s\n  The runs are safe. Once that is mended, add --resume.",
                    writing.message);

  if (tfm_option_value(sweep->arguments, "--json", 0))
    TFM_TRY(tfm_long_summary_print(tfm_json_stream(sweep->arguments), &summary, error));
  else if (ending == TFM_OK && !tfm_option_value(sweep->arguments, "--quiet", 0))
    show(sweep, journal, failed);
  return ending;
}
