#include "dsl/cli/line_stability.h"

#include "dsl/cli/columns.h"
#include "runtime/core/error.h"
#include "runtime/studies/line.h"
#include "runtime/studies/linear/discrete.h"

#include <math.h>

tfm_status tfm_find_line_modes(tfm_analysis *analysis, tfm_error *error) {
  tfm_findings *findings = &analysis->findings;
  TFM_TRY(tfm_solve_line(analysis->prepared.setup, analysis->prepared.kernels,
                         (tfm_line_request){.detail = TFM_WITH_MODES}, findings, error));
  const json_t *modes = json_object_get(json_object_get(findings->summary, "line"), "modes");
  for (size_t i = 0; i < json_array_size(modes); i++) {
    json_t *row = json_copy(json_array_get(modes, i));
    json_object_del(row, "shape");
    tfm_append(findings, findings->rows, row);
  }
  return TFM_OK;
}

void tfm_show_verdict(const json_t *summary) {
  const json_t *line = json_object_get(summary, "line");
  const double rate = tfm_number_in(line, "growth_rate"), period = tfm_number_in(line, "period");
  const bool is_stable = json_is_true(json_object_get(line, "stable"));
  printf("The steady flow is %s", is_stable ? "stable" : "unstable");
  if (!isnan(rate))
    printf(": %s disturbance %s every %.4g s", is_stable ? "its slowest" : "a small",
           is_stable ? "halves" : "doubles", M_LN2 / fabs(rate));
  if (!isnan(period)) printf(", and swings with a period of %.4g s", period);
  puts(".");
}

void tfm_show_line_modes(const json_t *summary) {
  tfm_show_verdict(summary);
  putchar('\n');
  TFM_PRINT_COLUMNS(json_object_get(json_object_get(summary, "line"), "modes"),
                    {"growth_rate", "growth rate (1/s)", 5}, {"period", "period (s)", 5},
                    {"damping_ratio", "damping ratio", 3}, {"place", "strongest at s (m)", 5},
                    {"duct", "of", 0});
}

tfm_status tfm_find_spectrum(tfm_analysis *analysis, tfm_error *error) {
  tfm_words methods;
  TFM_TRY(tfm_option_words(analysis->arguments, "--methods", ',', &methods, error));
  return tfm_analyse_discrete(analysis->prepared.setup, analysis->prepared.kernels, methods.words,
                              methods.count, &analysis->findings, error);
}

void tfm_show_spectrum(const json_t *summary) {
  const json_t *discrete = json_object_get(summary, "discrete"),
               *methods = json_object_get(summary, "methods");
  printf("At the first state the scheme has %.0f unknowns, and a spectral radius of %.6g 1/s.\n"
         "The case's step is %.6g s.\n\n",
         tfm_number_in(discrete, "unknowns"), tfm_number_in(discrete, "spectral_radius"),
         tfm_number_in(discrete, "step"));
  TFM_PRINT_COLUMNS(
      methods, {"method", "method", 0}, {"stages", "stages", 0},
      {"largest_stable_step", "largest stable step (s)", 6}, {"step_per_stage", "a stage", 4},
      {"limiting_decay", "set by a decay of (1/s)", 4}, {"limiting_frequency", "at (rad/s)", 4});
  for (size_t i = 0; i < json_array_size(methods); i++)
    if (isnan(tfm_number_in(json_array_get(methods, i), "largest_stable_step")))
      printf("%s is stable with any step.\n", tfm_text_in(json_array_get(methods, i), "method"));
}
