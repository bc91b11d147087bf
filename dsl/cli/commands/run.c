/* twofluid run: solves a case and writes its results. */
#include "runtime/studies/run/run.h"
#include "dsl/cli/params.h"
#include "dsl/cli/terminal.h"
#include "dsl/cli/verify.h"
#include "runtime/core/error.h"
#include "runtime/results/messages.h"

enum { MOST_THREADS = 1024 };

static void show(const tfm_arguments *arguments, const tfm_case *setup,
                 const tfm_run_result *result, tfm_status status, double resumed_at) {
  if (!result->summary) return;
  json_auto_t *summary = json_loads(result->summary, 0, NULL);
  if (tfm_option_value(arguments, "--json", 0)) {
    tfm_print_json(arguments, summary);
  } else if (status == TFM_OK && !tfm_option_value(arguments, "--quiet", 0)) {
    char resumed[64];
    snprintf(resumed, sizeof resumed, "Resumed at t = %.9g s.", resumed_at);
    if (resumed_at > 0) puts(tfm_convert_message(setup, NULL, resumed).text);
    tfm_terminal_summary(result, tfm_output_folder(arguments));
    tfm_show_sensitivities(summary);
  }
}

static tfm_status run_case(tfm_host *host, const tfm_arguments *arguments, tfm_prepared prepared,
                           tfm_run_options options, tfm_error *error) {
  tfm_words names;
  TFM_AUTO(tfm_perturbed_free) tfm_perturbed perturbed;
  TFM_TRY(tfm_perturb_as_asked(host, arguments, prepared.loaded, &names, &perturbed, error));
  TFM_TRY(tfm_prepare_kernels(&prepared, error));
  options.folder = tfm_output_folder(arguments);
  options.compiled = prepared.compiled;
  tfm_terminal terminal = {.quiet = tfm_option_value(arguments, "--quiet", 0)};
  tfm_terminal_attach(&terminal, &options);

  tfm_run_result result;
  const tfm_status ran = tfm_run_perturbed(prepared.setup, prepared.kernels, &options,
                                           names.count > 0 ? &perturbed.all : NULL, &result, error);
  const double resumed_at = terminal.resumed_at;
  tfm_terminal_clear(&terminal);
  if (ran != TFM_OK) tfm_loaded_place(prepared.loaded, error);
  tfm_status status = ran;
  if (ran == TFM_OK && tfm_option_value(arguments, "--verify", 0)) {
    if (!terminal.quiet) fputs("The run has finished. Now again, on halved cells.\n", stderr);
    tfm_terminal_attach(&terminal, &options);
    status = tfm_verify(host, arguments, prepared.setup, &options, &result, error);
    tfm_terminal_clear(&terminal);
  }
  show(arguments, prepared.setup, &result, ran, resumed_at);
  tfm_run_result_release(&result);
  return status;
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  tfm_run_options options = {.resume = tfm_option_value(arguments, "--resume", 0)};
  TFM_TRY(tfm_option_count(arguments, "--threads", MOST_THREADS, &options.threads, error));
  tfm_host *host;
  TFM_TRY(tfm_host_create(&host, error));
  tfm_prepared prepared = {0};
  tfm_status status = tfm_load_case(host, arguments, NULL, 0, &prepared.loaded, error);
  if (status == TFM_OK) status = run_case(host, arguments, prepared, options, error);
  tfm_loaded_free(prepared.loaded);
  tfm_host_destroy(host);
  return status;
}

static const tfm_option own_options[] = {
    {.name = "--resume", .help = "go on from the folder's checkpoint, also to a later time.stop"},
    {.name = "--verify", .help = "run again on halved cells, and say how far each figure moves"},
    {"--sensitivity", "NAME,...", "give each headline figure's derivative by these params", false},
    {.name = "--threads", .value = "N", .help = "use at most N threads"},
    {0},
};

const tfm_command tfm_run_command = {.name = "run",
                                     .operand = "CASE",
                                     .summary = "solve a case and write its results",
                                     .rank = 10,
                                     .reads_case = true,
                                     .writes_folder = true,
                                     .options = own_options,
                                     .execute = execute};
