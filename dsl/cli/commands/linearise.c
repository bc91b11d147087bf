/* twofluid linearise: the linear model of a steady line, and its frequency response. */
#include "runtime/studies/linear/linearise.h"

#include "dsl/cli/columns.h"
#include "dsl/cli/line_stability.h"
#include "dsl/cli/params.h"
#include "runtime/core/error.h"
#include "runtime/studies/linear/reduction.h"

#include <string.h>

static tfm_status read_channels(const tfm_analysis *analysis, const char *option, tfm_words *words,
                                tfm_channel *channels, size_t *count, tfm_error *error) {
  TFM_TRY(tfm_option_words(analysis->arguments, option, ',', words, error));
  if (words->count == 0 || words->count > TFM_MOST_CHANNELS)
    return TFM_REFUSE(
        error, "",
        "linearise needs --inputs with 1 to %d signals or params, and --outputs with as "
        "many trends or probes at most, as in --inputs valves.choke.opening --outputs "
        "inlet_pressure",
        TFM_MOST_CHANNELS);
  for (*count = 0; *count < words->count; ++*count) {
    channels[*count].name = words->words[*count];
    for (size_t i = 0; i < *count; i++)
      if (strcmp(words->words[i], words->words[*count]) == 0)
        return TFM_REFUSE(error, "", "%s names '%s' twice", option, words->words[i]);
  }
  return TFM_OK;
}

static tfm_status read_request(const tfm_analysis *analysis, tfm_linearise_request *request,
                               tfm_error *error) {
  int order = 0;
  TFM_TRY(tfm_option_count(analysis->arguments, "--order", TFM_HIGHEST_ORDER, &order, error));
  request->order = (size_t)order;
  return tfm_option_range(analysis, "--frequencies", "1/s", 1e-12, 1e9, &request->frequencies,
                          error);
}

static tfm_status analyse(tfm_analysis *analysis, tfm_error *error) {
  tfm_loaded *loaded = analysis->prepared.loaded;
  tfm_words inputs, outputs;
  tfm_plant plant = {0};
  tfm_linearise_request request = {0};
  TFM_TRY(read_channels(analysis, "--inputs", &inputs, plant.inputs, &plant.input_count, error));
  TFM_TRY(
      read_channels(analysis, "--outputs", &outputs, plant.outputs, &plant.output_count, error));
  TFM_TRY(read_request(analysis, &request, error));
  tfm_params params = {0};
  for (size_t i = 0; i < inputs.count; i++) {
    const char *value = NULL;
    if (tfm_loaded_param(loaded, inputs.words[i], &value, error) == TFM_OK)
      TFM_TRY(tfm_add_param(analysis->host, loaded, "--inputs", inputs.words[i], &params, error));
  }
  TFM_AUTO(tfm_perturbed_free) tfm_perturbed perturbed;
  TFM_TRY(tfm_perturb((tfm_loading){analysis->host, analysis->arguments, NULL, 0}, loaded, &params,
                      &perturbed, error));
  plant.perturbations = &perturbed.all;
  TFM_TRY(tfm_open_folder(analysis, error));
  request.folder = analysis->folder;
  return tfm_linearise_line(analysis->prepared.setup, analysis->prepared.kernels, plant, request,
                            &analysis->findings, error);
}

static void show(const json_t *summary) {
  const json_t *reduced = json_object_get(summary, "reduced");
  tfm_show_verdict(summary);
  printf("The line has %.0f states, and linear.nc has %.0f. In SI units:\n\n",
         tfm_number_in(summary, "states"),
         reduced ? tfm_number_in(reduced, "order") : tfm_number_in(summary, "states"));
  TFM_PRINT_COLUMNS(json_object_get(summary, "channels"), {"input", "input", 0},
                    {"steady_input", "at", 6}, {"output", "output", 0}, {"steady_output", "at", 6},
                    {"steady_gain", "steady gain", 5}, {"peak_gain", "peak gain", 4},
                    {"reduced_error", "model's error / peak", 2});
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  return tfm_run_analysis(arguments, analyse, show, error);
}

static const tfm_option options[] = {
    {"--inputs", "SIGNAL,...", "signals or params, such as valves.choke.opening", false},
    {"--outputs", "TREND,...", "trends or probes, such as inlet_pressure or probe_1_pressure",
     false},
    {"--order", "N", "reduce the model to N states (default: keep all)", false},
    {"--frequencies", "FROM:TO",
     "in rad/s (default: from below the slowest mode to the cells' rate)", false},
    {0}};

const tfm_command tfm_linearise_command = {.name = "linearise",
                                           .operand = "CASE",
                                           .summary =
                                               "write a line's linear model and frequency response",
                                           .rank = 66,
                                           .reads_case = true,
                                           .writes_folder = true,
                                           .analyses_networks = true,
                                           .options = options,
                                           .execute = execute};
