/* twofluid map: the regimes and Kelvin-Helmholtz limits over both superficial velocities, or a
 * whole line's stability over two params. */
#include "dsl/cli/line_stability.h"
#include "runtime/core/error.h"
#include "runtime/studies/analyses.h"

static tfm_status analyse(tfm_analysis *analysis, tfm_error *error) {
  tfm_map_request request = {0};
  tfm_words words;
  TFM_TRY(tfm_option_words(analysis->arguments, "--wavenumber", ':', &words, error));
  if (words.count > 1)
    return TFM_FAIL(error, TFM_BAD_INPUT, "--wavenumber takes one value for a map, not a range");
  if (words.count == 1)
    TFM_TRY(tfm_word_quantity(analysis, &words, 0, "1/m", 1e-12, 1e12, &request.wavenumber, error));
  TFM_TRY(tfm_option_range(analysis, "--upper", "m/s", 1e-8, 1e4, &request.upper, error));
  TFM_TRY(tfm_option_range(analysis, "--lower", "m/s", 1e-8, 1e4, &request.lower, error));
  return tfm_analyse_map(analysis->prepared.setup, analysis->prepared.kernels, request,
                         &analysis->findings, error);
}

/* Prints each superficial velocity of the lower fluid at which the limit crosses `upper`. Returns
 * the number of characters printed. */
static int list_crossings(const json_t *limit, double upper) {
  int width = 0;
  for (size_t i = 0; i < json_array_size(limit); i++) {
    const json_t *point = json_array_get(limit, i);
    if (fabs(tfm_number_in(point, "superficial_upper") - upper) <= 1e-14 * upper)
      width += printf("%s%.4g", width ? ", " : "", tfm_number_in(point, "superficial_lower"));
  }
  return width ? width : printf("-");
}

static void show_row(const json_t *summary, double upper) {
  printf("  %11.6g  ", upper);
  const int width = list_crossings(json_object_get(summary, "viscous_limit"), upper);
  printf("%*s", width < 34 ? 36 - width : 2, "");
  list_crossings(json_object_get(summary, "inviscid_limit"), upper);
  putchar('\n');
}

static void show(const json_t *summary) {
  const double wavenumber = tfm_number_in(summary, "wavenumber");
  printf("Kelvin-Helmholtz limits at an inclination of %.6g degrees, for ",
         tfm_number_in(summary, "inclination"));
  if (isnan(wavenumber))
    puts("long waves.");
  else
    printf("a wavenumber of %.7g rad/m.\n", wavenumber);
  printf("The lower fluid's superficial velocity (m/s) at each:\n\n  upper (m/s)  %-36sinviscid\n",
         "viscous");
  const json_t *range = json_object_get(json_object_get(summary, "range"), "superficial_upper");
  const double from = json_number_value(json_array_get(range, 0));
  const double to = json_number_value(json_array_get(range, 1));
  show_row(summary, from);
  static const double marks[] = {1, 2, 5};
  for (int decade = (int)floor(log10(from)); decade <= (int)log10(to); decade++) {
    for (size_t i = 0; i < TFM_COUNT(marks); i++) {
      const double upper = marks[i] * pow(10, decade);
      if (upper > from * (1 + 1e-14) && upper < to * (1 - 1e-14)) show_row(summary, upper);
    }
  }
  show_row(summary, to);
  const json_t *point = json_object_get(summary, "operating_point");
  if (json_is_object(point))
    printf("\nThe case runs at superficial velocities of %.6g (upper) and %.6g (lower) m/s.\n",
           tfm_number_in(point, "superficial_upper"), tfm_number_in(point, "superficial_lower"));
  const char *regime = tfm_text_in(point, "regime");
  if (regime) printf("The flow there is %s. The report draws the regimes.\n", regime);
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  if (!tfm_option_value(arguments, "--line", 0)) {
    TFM_TRY(tfm_refuse_options(arguments, "--vary", "--line", error));
    return tfm_run_analysis(arguments, analyse, show, error);
  }
  TFM_TRY(tfm_refuse_options(arguments, "--wavenumber --upper --lower", "a uniform flow", error));
  return tfm_run_analysis(arguments, tfm_map_line, tfm_show_line_map, error);
}

static const tfm_option options[] = {
    {"--wavenumber", "K", "in rad/m (default: long waves)", false},
    {"--upper", "FROM:TO", "the upper fluid's superficial velocities (default: 0.01:100)", false},
    {"--lower", "FROM:TO", "the lower fluid's superficial velocities (default: 0.001:10)", false},
    {"--line", NULL, "map where the whole line is stable instead, over two of --vary", false},
    {"--vary", "NAME=VALUES", "a param or a key, over a,b,... or from:to:count", true},
    {0}};

const tfm_command tfm_map_command = {.name = "map",
                                     .operand = "CASE",
                                     .summary =
                                         "map the regimes and stability limits over the flow rates",
                                     .rank = 64,
                                     .reads_case = true,
                                     .writes_folder = true,
                                     .has_line_form = true,
                                     .options = options,
                                     .execute = execute};
