/* The steps that all analysis commands share: load the case, analyse, store and print. */
#include "dsl/cli/analysis.h"

#include "dsl/cli/terminal.h"
#include "runtime/core/error.h"
#include "runtime/results/messages.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { PROGRESS_SECONDS = 3 };

static bool show_progress(const char *activity, double fraction, void *context) {
  tfm_analysis *analysis = context;
  const double now = omp_get_wtime();
  if (now >= analysis->next_progress && !tfm_option_value(analysis->arguments, "--quiet", 0)) {
    fprintf(stderr, "running %s: %.0f%%\n", activity, 100 * fraction);
    analysis->next_progress = now + PROGRESS_SECONDS;
  }
  return tfm_caught_signal() == 0;
}

tfm_status tfm_open_folder(tfm_analysis *analysis, tfm_error *error) {
  if (analysis->folder) return TFM_OK;
  tfm_catch_signals();
  const char *command = analysis->arguments->command->name;
  return tfm_study_open(tfm_output_folder(analysis->arguments), command, &analysis->folder, error);
}

tfm_status tfm_begin_runs(tfm_analysis *analysis, tfm_bench *bench, tfm_error *error) {
  analysis->next_progress = omp_get_wtime() + PROGRESS_SECONDS;
  *bench = (tfm_bench){.setup = analysis->prepared.setup,
                       .kernels = analysis->prepared.kernels,
                       .watcher = {show_progress, analysis},
                       .findings = &analysis->findings};
  const char *norm = tfm_option_value(analysis->arguments, "--norm", 0);
  while (norm && strcasecmp(norm, tfm_norm_names[bench->norm]) != 0)
    if (++bench->norm == TFM_NORM_COUNT)
      return TFM_FAIL(error, TFM_BAD_INPUT, "--norm takes l1, l2 or max; got '%.80s'", norm);
  return tfm_open_folder(analysis, error);
}

static tfm_status publish(tfm_analysis *analysis, tfm_show *show, tfm_error *error) {
  const tfm_findings *findings = &analysis->findings;
  if (findings->out_of_memory) return TFM_NO_MEMORY(error);
  const json_t *warnings = json_object_get(findings->summary, "warnings");
  for (size_t i = 0; i < json_array_size(warnings); i++)
    fprintf(stderr, "warning: %s\n", json_string_value(json_array_get(warnings, i)));
  TFM_TRY(tfm_open_folder(analysis, error));
  TFM_TRY(tfm_study_write(analysis->folder, findings->summary, findings->rows, error));
  if (tfm_option_value(analysis->arguments, "--json", 0)) {
    tfm_print_json(analysis->arguments, findings->summary);
  } else {
    show(findings->summary);
    printf("\nResults are in %s\n", tfm_output_folder(analysis->arguments));
  }
  return TFM_OK;
}

static tfm_status analyse_and_publish(tfm_analysis *analysis, tfm_analyse *analyse, tfm_show *show,
                                      tfm_error *error) {
  tfm_findings *findings = &analysis->findings;
  findings->summary =
      tfm_summary_begin(analysis->arguments->command->name, &analysis->prepared.setup->origin);
  findings->rows = json_array();
  if (!findings->summary || !findings->rows) return TFM_NO_MEMORY(error);
  const tfm_status status = analyse(analysis, error);
  const char *folder = tfm_output_folder(analysis->arguments);
  tfm_convert_summary(analysis->prepared.setup, folder, findings->summary);
  if (status != TFM_OK) tfm_convert_error(analysis->prepared.setup, folder, error);
  if (status == TFM_BAD_INPUT) tfm_loaded_place(analysis->prepared.loaded, error);
  if (status != TFM_OK && (!analysis->folder || json_array_size(findings->rows) == 0))
    return status;
  tfm_note(findings, "status", json_string(tfm_status_name(status)));
  if (status != TFM_OK) tfm_note(findings, "error", json_string(error->message));
  tfm_error write_error;
  const tfm_status written = publish(analysis, show, &write_error);
  return written == TFM_OK ? status : TFM_FAIL(error, written, "%s", write_error.message);
}

/* With --rows each row may need kernels of its own, so none are compiled for the case itself. */
static tfm_status load_case(tfm_analysis *analysis, tfm_error *error) {
  tfm_prepared *prepared = &analysis->prepared;
  const tfm_command *command = analysis->arguments->command;
  const bool has_rows =
      command->rows_are_flows && tfm_option_value(analysis->arguments, "--rows", 0);
  TFM_TRY(tfm_load_case(analysis->host, analysis->arguments, NULL, 0, &prepared->loaded, error));
  prepared->setup = tfm_loaded_case(prepared->loaded);
  const tfm_arguments *arguments = analysis->arguments;
  const bool takes_whole =
      tfm_option_value(arguments, "--line", 0) || tfm_option_value(arguments, "--discrete", 0);
  if (prepared->setup->duct_count > 0 && !command->analyses_networks && !takes_whole)
    return TFM_REFUSE(error, "ducts",
                      "%s needs a single duct, and this case is a network; %swrite that duct as a "
                      "case of its own",
                      command->name,
                      command->has_line_form ? "add --line for the whole of it, or " : "");
  return command->needs_no_kernels || has_rows ? TFM_OK : tfm_prepare_kernels(prepared, error);
}

tfm_status tfm_run_analysis(const tfm_arguments *arguments, tfm_analyse *analyse, tfm_show *show,
                            tfm_error *error) {
  tfm_analysis analysis = {.arguments = arguments};
  TFM_TRY(tfm_host_create(&analysis.host, error));
  if (arguments->command->measures_time) tfm_host_compile_all(analysis.host);
  tfm_status status = load_case(&analysis, error);
  if (status == TFM_OK) status = analyse_and_publish(&analysis, analyse, show, error);
  json_decref(analysis.findings.summary);
  json_decref(analysis.findings.rows);
  tfm_folder_close(analysis.folder);
  tfm_loaded_free(analysis.prepared.loaded);
  tfm_host_destroy(analysis.host);
  return status;
}

static char *trimmed(char *word) {
  word += strspn(word, " ");
  for (size_t length = strlen(word); length > 0 && word[length - 1] == ' '; length--)
    word[length - 1] = '\0';
  return word;
}

tfm_status tfm_option_words(const tfm_arguments *arguments, const char *option, char separator,
                            tfm_words *words, tfm_error *error) {
  words->option = option;
  words->count = 0;
  const char *value = tfm_option_value(arguments, option, 0);
  if (!value) return TFM_OK;
  if (snprintf(words->text, sizeof words->text, "%s", value) >= (int)sizeof words->text)
    return TFM_FAIL(error, TFM_BAD_INPUT, "the value of %s is longer than %zu characters", option,
                    sizeof words->text - 1);
  for (char *rest = words->text; rest;) {
    const char *word = trimmed(strsep(&rest, (const char[]){separator, '\0'}));
    if (!*word)
      return TFM_FAIL(error, TFM_BAD_INPUT, "%s '%s' has an empty entry; fill it in or remove it",
                      option, value);
    if (words->count == TFM_MOST_CHOICES)
      return TFM_FAIL(error, TFM_BAD_INPUT, "%s takes at most %d entries", option,
                      TFM_MOST_CHOICES);
    words->words[words->count++] = word;
  }
  return TFM_OK;
}

tfm_status tfm_word_quantity(const tfm_analysis *analysis, const tfm_words *words, size_t index,
                             const char *unit, double least, double most, double *value,
                             tfm_error *error) {
  if (tfm_host_quantity(analysis->host, words->words[index], unit, value, error) != TFM_OK)
    return TFM_FAIL(error, TFM_BAD_INPUT, "%s: %s", words->option, error->message);
  if (*value >= least && *value <= most) return TFM_OK;
  const bool pure = strcmp(unit, "1") == 0;
  return TFM_FAIL(error, TFM_BAD_INPUT, "%s: '%s' must lie between %g and %g%s%s", words->option,
                  words->words[index], least, most, pure ? "" : " ", pure ? "" : unit);
}

tfm_status tfm_word_count(const tfm_words *words, size_t index, size_t least, size_t most,
                          size_t *value, tfm_error *error) {
  const char *word = words->words[index];
  *value = strtoul(word, NULL, 10);
  if (!word[strspn(word, "0123456789")] && *value >= least && *value <= most) return TFM_OK;
  return TFM_FAIL(error, TFM_BAD_INPUT, "%s: '%s' must be a whole number from %zu to %zu",
                  words->option, word, least, most);
}

tfm_status tfm_option_quantities(const tfm_analysis *analysis, const char *option, const char *unit,
                                 double least, double most, tfm_numbers *numbers,
                                 tfm_error *error) {
  tfm_words words;
  TFM_TRY(tfm_option_words(analysis->arguments, option, ',', &words, error));
  numbers->count = words.count;
  for (size_t i = 0; i < words.count; i++)
    TFM_TRY(tfm_word_quantity(analysis, &words, i, unit, least, most, &numbers->values[i], error));
  return TFM_OK;
}

tfm_status tfm_option_range(const tfm_analysis *analysis, const char *option, const char *unit,
                            double least, double most, tfm_range *range, tfm_error *error) {
  tfm_words words;
  TFM_TRY(tfm_option_words(analysis->arguments, option, ':', &words, error));
  if (words.count == 0) return TFM_OK;
  if (words.count == 2) {
    TFM_TRY(tfm_word_quantity(analysis, &words, 0, unit, least, most, &range->from, error));
    TFM_TRY(tfm_word_quantity(analysis, &words, 1, unit, least, most, &range->to, error));
    if (range->from < range->to) return TFM_OK;
  }
  return TFM_FAIL(error, TFM_BAD_INPUT, "%s takes FROM:TO with FROM below TO, such as 0.1:20",
                  option);
}
