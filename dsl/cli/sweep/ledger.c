/* Hands out a sweep's runs, records their replies and shows progress. */
#include "dsl/cli/sweep/ledger.h"

#include "dsl/cli/terminal.h"
#include "runtime/core/error.h"

#include <omp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_done(const tfm_ledger *ledger, size_t run) {
  return ledger->journal.entries[run].size > 0;
}

void tfm_ledger_close(tfm_ledger *ledger) {
  tfm_journal_close(&ledger->journal);
  tfm_folder_close(ledger->folder);
}

bool tfm_ledger_halted(const tfm_ledger *ledger) {
  return ledger->status != TFM_OK || tfm_caught_signal();
}

bool tfm_ledger_next(tfm_ledger *ledger, size_t *run) {
  const size_t runs = ledger->sweep->axes.runs;
  while (ledger->next < runs && is_done(ledger, ledger->next))
    ledger->next++;
  if (ledger->next == runs || tfm_ledger_halted(ledger)) return false;
  *run = ledger->next++;
  return true;
}

static void clear_progress(const tfm_ledger *ledger) {
  if (ledger->shown > ledger->began && isatty(STDERR_FILENO)) fputs("\r\033[K", stderr);
}

/* One line that is redrawn on a terminal, and a line now and then in a log. */
static void show_progress(tfm_ledger *ledger) {
  const double now = omp_get_wtime();
  if (tfm_option_value(ledger->sweep->arguments, "--quiet", 0) || now - ledger->shown < 0.2) return;
  const bool interactive = isatty(STDERR_FILENO);
  if (!interactive && now - ledger->shown < 30) return;
  const size_t runs = ledger->sweep->axes.runs;
  const double seconds_a_run = (now - ledger->began) / (double)(ledger->done - ledger->resumed);
  clear_progress(ledger);
  fprintf(stderr, "%zu of %zu runs, about %.0f s left%s", ledger->done, runs,
          seconds_a_run * (double)(runs - ledger->done), interactive ? "" : "\n");
  ledger->shown = now;
}

static void warn_once(tfm_ledger *ledger, const char *notice) {
  json_t *warnings = json_object_get(ledger->sweep->summary, "warnings");
  for (size_t i = 0; i < json_array_size(warnings); i++)
    if (strcmp(json_string_value(json_array_get(warnings, i)), notice) == 0) return;
  json_array_append_new(warnings, json_string(notice));
  clear_progress(ledger);
  fprintf(stderr, "note: %s\n", notice);
}

tfm_status tfm_ledger_open(const tfm_sweep *sweep, tfm_ledger *ledger, tfm_error *error) {
  *ledger = (tfm_ledger){.sweep = sweep};
  TFM_TRY(tfm_study_open(tfm_output_folder(sweep->arguments), "sweep", &ledger->folder, error));
  TFM_TRY(tfm_journal_open(sweep, &ledger->journal, error));
  for (size_t run = 0; run < sweep->axes.runs; run++)
    ledger->resumed += is_done(ledger, run);
  ledger->done = ledger->resumed;
  ledger->began = ledger->shown = omp_get_wtime();
  if (ledger->journal.notice) warn_once(ledger, ledger->journal.notice);
  return TFM_OK;
}

static tfm_status record_reply(tfm_ledger *ledger, const char *line, json_t *reply,
                               tfm_error *error) {
  json_int_t run = 0;
  json_t *row = NULL;
  const char *notice = NULL, *fault = NULL;
  int signal_number = 0;
  if (json_unpack(reply, "{sI s?o s?s s?s s?i}", "run", &run, "row", &row, "notice", &notice,
                  "fault", &fault, "signal", &signal_number) != 0)
    return TFM_NO_MEMORY(error);
  if (notice) warn_once(ledger, notice);
  if (fault) return TFM_FAIL(error, TFM_MACHINE_FAULT, "%s", fault);
  /* A signal to one worker is meant for the whole sweep. */
  if (signal_number && !tfm_ledger_halted(ledger)) raise(signal_number);
  /* A worker that is killed between two runs reports a crash of the run that it has just finished.
   * That second row is ignored. */
  if (!row || is_done(ledger, (size_t)run)) return TFM_OK;
  TFM_TRY(tfm_journal_add(&ledger->journal, (size_t)run, row, line, error));
  ledger->done++;
  show_progress(ledger);
  return TFM_OK;
}

void tfm_ledger_record(tfm_ledger *ledger, char *reply) {
  json_auto_t *parsed = reply ? json_loads(reply, 0, NULL) : NULL;
  tfm_error error;
  const tfm_status status = record_reply(ledger, reply, parsed, &error);
  if (status != TFM_OK && ledger->status == TFM_OK) {
    ledger->status = status;
    ledger->error = error;
  }
  free(reply);
}

tfm_status tfm_ledger_finish(tfm_ledger *ledger, tfm_error *error) {
  clear_progress(ledger);
  const size_t runs = ledger->sweep->axes.runs;
  tfm_status status = ledger->status;
  if (status != TFM_OK)
    tfm_error_set(error, "", "%s\n  %zu of %zu runs are done. Once that is mended, add --resume.",
                  ledger->error.message, ledger->done, runs);
  else if (ledger->done < runs)
    status = TFM_FAIL(error, TFM_STOPPED,
                      "stopped after %zu of %zu runs, which are in %s.\n  Add --resume to go on.",
                      ledger->done, runs, tfm_output_folder(ledger->sweep->arguments));
  return tfm_ledger_publish(ledger, status, error);
}
