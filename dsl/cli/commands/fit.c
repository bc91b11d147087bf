/* twofluid fit: adjusts params so that the case matches measurements. */
#include "dsl/cli/fit/free_params.h"
#include "runtime/core/error.h"

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  const bool has_history = tfm_option_value(arguments, "--history", 0);
  if (has_history == (tfm_option_value(arguments, "--rows", 0) != NULL) ||
      !tfm_option_value(arguments, "--free", 0))
    return TFM_FAIL(
        error, TFM_BAD_INPUT,
        "fit needs --rows FILE with the measurements, and --free NAME,... with up to "
        "%d of the case's params. For trends over time, give --history FILE in place of --rows",
        TFM_MOST_FREE);
  if (has_history) {
    TFM_TRY(tfm_refuse_options(arguments, "--line", "--rows", error));
    return tfm_run_analysis(arguments, tfm_fit_history, tfm_show_history_fit, error);
  }
  TFM_TRY(tfm_refuse_options(arguments, "--column --history-start", "--history", error));
  return tfm_run_analysis(arguments, tfm_fit_rows, tfm_show_rows_fit, error);
}

static const tfm_option options[] = {
    {"--rows", "FILE", "uniform flows, with measured.holdup or measured.pressure_gradient", false},
    {"--line", NULL, "each row is a whole line, with such as measured.inlet_pressure", false},
    {"--history", "FILE", "trends over time, headed as in history.csv; it may have gaps", false},
    {"--column", "HEADING=TREND",
     "fit this trend to that column of the history, and no unnamed one", true},
    {"--history-start", "TIME", "the run's time at the history's zero, or at its first date",
     false},
    {"--free", "NAME,...", "the params to fit, from their values in the case", false},
    {0}};

const tfm_command tfm_fit_command = {.name = "fit",
                                     .operand = "CASE",
                                     .summary = "fit params to measured flows, lines or trends",
                                     .rank = 61,
                                     .reads_case = true,
                                     .writes_folder = true,
                                     .rows_are_flows = true,
                                     .analyses_networks = true,
                                     .options = options,
                                     .execute = execute};
