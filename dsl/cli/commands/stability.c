/* twofluid stability: the waves of a uniform flow, the modes of a whole line, or the scheme's
 * spectrum. */
#include "dsl/cli/columns.h"
#include "dsl/cli/line_stability.h"
#include "runtime/core/error.h"
#include "runtime/studies/analyses.h"

#include <string.h>

enum { MOST_ROWS_SHOWN = 50 };

static tfm_status read_wavenumbers(const tfm_analysis *analysis, tfm_wavenumbers *range,
                                   tfm_error *error) {
  tfm_words words;
  TFM_TRY(tfm_option_words(analysis->arguments, "--wavenumber", ':', &words, error));
  if (words.count == 0) return TFM_OK;
  if (words.count != 1 && words.count != 3)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "--wavenumber takes one value or FROM:TO:COUNT, such as 6.28 or 1:100:50");
  range->count = 1;
  TFM_TRY(tfm_word_quantity(analysis, &words, 0, "1/m", 1e-12, 1e12, &range->from, error));
  if (words.count == 1) return TFM_OK;
  TFM_TRY(tfm_word_quantity(analysis, &words, 1, "1/m", 1e-12, 1e12, &range->to, error));
  if (range->to <= range->from)
    return TFM_FAIL(error, TFM_BAD_INPUT, "--wavenumber FROM:TO:COUNT needs FROM below TO");
  return tfm_word_count(&words, 2, 2, 100000, &range->count, error);
}

static tfm_status analyse(tfm_analysis *analysis, tfm_error *error) {
  tfm_wavenumbers range = {0};
  TFM_TRY(read_wavenumbers(analysis, &range, error));
  return tfm_analyse_stability(analysis->prepared.setup, analysis->prepared.kernels, range,
                               &analysis->findings, error);
}

static void show_state(const json_t *summary) {
  const json_t *state = json_object_get(summary, "state");
  printf(
      "State        hold-up %.7g, u_upper %.7g m/s, u_lower %.7g m/s, inclination %.6g degrees\n",
      tfm_number_in(state, "holdup"), tfm_number_in(state, "u_upper"),
      tfm_number_in(state, "u_lower"), tfm_number_in(state, "inclination"));
  const bool well_posed = json_is_true(json_object_get(summary, "well_posed"));
  printf("Slip         %.6g m/s; ", tfm_number_in(summary, "slip"));
  if (json_is_null(json_object_get(summary, "critical_slip")))
    printf("no slip is critical: ");
  else
    printf("critical %.6g m/s; margin %.6g m/s: ", tfm_number_in(summary, "critical_slip"),
           tfm_number_in(summary, "slip_margin"));
  puts(well_posed                                              ? "well-posed"
       : json_is_true(json_object_get(summary, "regularised")) ? "past the limit, regularised"
                                                               : "ill-posed");
  const json_t *speeds = json_object_get(summary, "wave_speeds");
  const json_t *slow = json_array_get(speeds, 0), *fast = json_array_get(speeds, 1);
  if (well_posed)
    printf("Wave speeds  %.6g and %.6g m/s\n", tfm_number_in(slow, "real"),
           tfm_number_in(fast, "real"));
  else
    printf("Wave speeds  %.6g +/- %.6gi m/s\n", tfm_number_in(slow, "real"),
           fabs(tfm_number_in(slow, "imaginary")));
  if (json_array_size(speeds) > 2)
    printf("Sound        %.6g and %.6g m/s\n", tfm_number_in(json_array_get(speeds, 2), "real"),
           tfm_number_in(json_array_get(speeds, 3), "real"));
}

static void show_growth(const json_t *summary) {
  const char *growth = tfm_text_in(summary, "growth");
  const double rate = tfm_number_in(summary, "largest_growth_rate");
  const json_t *fastest = json_object_get(summary, "fastest_growing");
  if (strcmp(growth, "peak") == 0)
    printf("Growth       fastest at a wavelength of %.6g m (%.6g rad/m): %.6g 1/s\n",
           tfm_number_in(fastest, "wavelength"), tfm_number_in(fastest, "wavenumber"), rate);
  else if (strcmp(growth, "plateau") == 0)
    printf("Growth       rises towards %.6g 1/s as waves shorten; no wavelength is the fastest\n",
           rate);
  else if (strcmp(growth, "unbounded") == 0)
    puts("Growth       has no bound: the shorter the wave, the faster it grows");
  else
    puts("Growth       no wave grows");
}

static void show(const json_t *summary) {
  show_state(summary);
  show_growth(summary);
  const double wavenumber = tfm_number_in(summary, "wavenumber");
  const json_t *modes = json_object_get(summary, "modes");
  printf("\nModes at a wavenumber of %.7g rad/m (wavelength %.6g m):\n\n", wavenumber,
         2 * M_PI / wavenumber);
  TFM_PRINT_COLUMNS(modes, {"mode", "mode", 0}, {"frequency", "frequency (rad/s)", 7},
                    {"growth_rate", "growth rate (1/s)", 6}, {"phase_speed", "speed (m/s)", 6});
  printf("\nAmplitudes for a hold-up amplitude of 1%s, with their phase leads in degrees:\n\n",
         json_array_size(modes) > 2 ? ", or sound of 1 Pa" : "");
  TFM_PRINT_COLUMNS(modes, {"mode", "mode", 0}, {"u_upper_amplitude", "u_upper (m/s)", 5},
                    {"u_upper_phase", "lead", 4}, {"u_lower_amplitude", "u_lower (m/s)", 5},
                    {"u_lower_phase", "lead", 4}, {"pressure_amplitude", "pressure (Pa)", 5},
                    {"pressure_phase", "lead", 4});
  const json_t *spectrum = json_object_get(summary, "spectrum");
  if (json_array_size(spectrum) > MOST_ROWS_SHOWN) {
    printf("\nThe spectrum, at %zu wavenumbers, is in stability.csv.\n", json_array_size(spectrum));
    return;
  }
  puts("\nSpectrum:\n");
  TFM_PRINT_COLUMNS(spectrum, {"wavenumber", "wavenumber", 6},
                    {"frequency_slow", "slow frequency", 6}, {"growth_rate_slow", "growth rate", 6},
                    {"frequency_fast", "fast frequency", 6},
                    {"growth_rate_fast", "growth rate", 6});
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  const bool line = tfm_option_value(arguments, "--line", 0),
             discrete = tfm_option_value(arguments, "--discrete", 0);
  if (line && discrete) return TFM_REFUSE(error, "", "give --line or --discrete, not both");
  if (!discrete) TFM_TRY(tfm_refuse_options(arguments, "--methods", "--discrete", error));
  if (!line && !discrete) return tfm_run_analysis(arguments, analyse, show, error);
  TFM_TRY(tfm_refuse_options(arguments, "--wavenumber", "a uniform flow", error));
  return line ? tfm_run_analysis(arguments, tfm_find_line_modes, tfm_show_line_modes, error)
              : tfm_run_analysis(arguments, tfm_find_spectrum, tfm_show_spectrum, error);
}

static const tfm_option options[] = {
    {"--wavenumber", "K", "in rad/m, or FROM:TO:COUNT (default: the case's wave, or 2 pi/length)",
     false},
    {"--line", NULL, "give the modes of the whole steady line or network instead", false},
    {"--discrete", NULL, "give the scheme's spectrum, and each method's largest stable step",
     false},
    {"--methods", "NAME,...", "for --discrete (default: the case's, rk4, ssprk3, dormand_prince)",
     false},
    {0}};

const tfm_command tfm_stability_command = {.name = "stability",
                                           .operand = "CASE",
                                           .summary =
                                               "give wave speeds, growth rates and a line's modes",
                                           .rank = 62,
                                           .reads_case = true,
                                           .writes_folder = true,
                                           .has_line_form = true,
                                           .options = options,
                                           .execute = execute};
