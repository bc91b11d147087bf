/* twofluid steady: a case's equilibria and its steady line, or one of the two for each of
 * --rows. */
#include "dsl/cli/columns.h"
#include "dsl/cli/params.h"
#include "dsl/cli/points.h"
#include "runtime/core/error.h"
#include "runtime/results/network_table.h"
#include "runtime/results/units.h"

enum { MOST_SEGMENTS_SHOWN = 50 };

static tfm_status analyse(tfm_analysis *analysis, tfm_error *error) {
  tfm_words names;
  TFM_AUTO(tfm_perturbed_free) tfm_perturbed perturbed;
  TFM_TRY(tfm_perturb_as_asked(analysis->host, analysis->arguments, analysis->prepared.loaded,
                               &names, &perturbed, error));
  return tfm_analyse_steady(analysis->prepared.setup, analysis->prepared.kernels, &perturbed.all,
                            &analysis->findings, error);
}

static tfm_status analyse_rows(tfm_analysis *analysis, tfm_error *error) {
  tfm_points points;
  TFM_TRY(tfm_points_read(analysis, tfm_option_value(analysis->arguments, "--rows", 0), &points,
                          error));
  points.detail = TFM_QUICK_VERDICT;
  tfm_status status = tfm_points_solve(&points, error);
  if (status == TFM_OK) status = tfm_points_require_any(&points, error);
  if (status == TFM_OK) tfm_points_report(&points);
  tfm_points_free(&points);
  return status;
}

static void show_segments(const json_t *segments) {
  const size_t count = json_array_size(segments);
  const bool varies = json_object_get(json_array_get(segments, 0), "area") != NULL;
  printf(
      "\nEach segment as a long straight duct:\n\n  %10s  %10s  %9s%s  hold-up (dp/ds in Pa/m)\n",
      "from (m)", "to (m)", "degrees", varies ? "    area (m2)" : "");
  for (size_t i = 0; i < count && i < MOST_SEGMENTS_SHOWN; i++) {
    const json_t *segment = json_array_get(segments, i);
    const json_t *equilibria = json_object_get(segment, "equilibria");
    printf("  %10.6g  %10.6g  %9.4f", tfm_number_in(segment, "from"), tfm_number_in(segment, "to"),
           tfm_number_in(segment, "inclination"));
    if (varies) printf("  %11.6g", tfm_number_in(segment, "area"));
    for (size_t k = 0; k < json_array_size(equilibria); k++) {
      const json_t *one = json_array_get(equilibria, k);
      const char *regime = tfm_text_in(one, "regime");
      printf("  %.6g (%.6g) %s", tfm_number_in(one, "holdup"),
             tfm_number_in(one, "pressure_gradient"), regime ? regime : "");
    }
    puts(json_array_size(equilibria) > 0 ? "" : "  none");
  }
  if (count > MOST_SEGMENTS_SHOWN)
    printf("  and %zu more in steady.csv\n", count - MOST_SEGMENTS_SHOWN);
}

static void show_line(const json_t *line, const char *units) {
  printf("  pressure drop     %s\n",
         tfm_figure_of(units, TFM_OF_PRESSURE, tfm_number_in(line, "pressure_drop"), 7).text);
  if (!isnan(tfm_number_in(line, "inlet_pressure")))
    printf("  inlet pressure    %s\n",
           tfm_figure_of(units, TFM_OF_PRESSURE, tfm_number_in(line, "inlet_pressure"), 7).text);
  printf("  liquid inventory  %s\n",
         tfm_figure_of(units, TFM_OF_VOLUME, tfm_number_in(line, "liquid_inventory"), 7).text);
  if (!isnan(tfm_number_in(line, "outlet_temperature")))
    printf("  at the outlet     %s\n",
           tfm_figure_of(units, TFM_OF_TEMPERATURE, tfm_number_in(line, "outlet_temperature"), 6)
               .text);
  const char *duct = tfm_text_in(line, "ill_posed_duct");
  if (json_is_true(json_object_get(line, "well_posed")))
    puts("  well-posed        everywhere");
  else
    printf("  well-posed        no, least so at s = %s%s%s\n",
           tfm_figure_of(units, TFM_OF_DISTANCE, tfm_number_in(line, "ill_posed_place"), 6).text,
           duct ? " of " : "", duct ? duct : "");
  if (json_is_boolean(json_object_get(line, "stable")))
    printf("  stable            %s\n",
           json_is_true(json_object_get(line, "stable")) ? "yes" : "no");
}

static void show_if_known(const char *title, tfm_dimension dimension, const json_t *holder,
                          const char *key, const char *units) {
  if (!isnan(tfm_number_in(holder, key)))
    printf("  %-30s%s\n", title,
           tfm_figure_of(units, dimension, tfm_number_in(holder, key), 6).text);
}

static void show_well(const json_t *well, const char *units) {
  const json_t *points = json_object_get(well, "operating_points"),
               *shut_in = json_object_get(well, "shut_in");
  if (json_is_true(json_object_get(well, "dead")))
    puts("\nThe well is dead: at no rate has the reservoir the pressure that the flow needs.");
  else
    printf("\nThe well has %zu operating point%s:\n\n", json_array_size(points),
           json_array_size(points) == 1 ? "" : "s");
  for (size_t i = 0; i < json_array_size(points); i++) {
    const json_t *point = json_array_get(points, i);
    printf("  %s at %s, %s\n",
           tfm_figure_of(units, TFM_OF_MASS_FLOW, tfm_number_in(point, "mass_flow"), 6).text,
           tfm_figure_of(units, TFM_OF_PRESSURE, tfm_number_in(point, "pressure"), 6).text,
           json_is_true(json_object_get(point, "stable"))
               ? "stable"
               : "unstable: a slower flow dies, and a faster one speeds up");
  }
  puts("\nShut in:\n");
  show_if_known("at the reservoir", TFM_OF_PRESSURE, shut_in, "sandface_pressure", units);
  show_if_known("at the outlet, over liquid", TFM_OF_PRESSURE, shut_in,
                "outlet_pressure_over_liquid", units);
  show_if_known("at the outlet, over gas", TFM_OF_PRESSURE, shut_in, "outlet_pressure_over_gas",
                units);
  show_if_known("liquid's elevation, if open", TFM_OF_DISTANCE, shut_in, "liquid_elevation", units);
}

static void show_flow(const json_t *summary) {
  const json_t *equilibria = json_object_get(summary, "equilibria");
  const size_t count = json_array_size(equilibria);
  printf("%zu %s at an inclination of %.6g degrees", count,
         count == 1 ? "equilibrium" : "equilibria", tfm_number_in(summary, "inclination"));
  json_t *given = json_object_get(summary, "given");
  const char *key = NULL;
  const json_t *value = NULL;
  json_object_foreach(given, key, value) printf(", %s = %.7g", key, json_number_value(value));
  puts(count > 0 ? ":\n" : ".");
  TFM_PRINT_COLUMNS(equilibria, {"holdup", "hold-up", 7}, {"level", "level (m)", 5},
                    {"u_upper", "u_upper (m/s)", 7}, {"u_lower", "u_lower (m/s)", 7},
                    {"pressure_gradient", "dp/ds (Pa/m)", 7}, {"well_posed", "well-posed", 0},
                    {"long_waves_grow", "long waves grow", 0}, {"regime", "regime", 0});
  const json_t *segments = json_object_get(summary, "segments");
  if (segments) show_segments(segments);
  const char *units = tfm_text_in(summary, "output_units");
  const json_t *reference = json_object_get(summary, "reference_pressure");
  if (reference)
    printf("\nThese take the densities at %s. A line or a run has those of its own pressures.\n",
           tfm_figure_of(units, TFM_OF_PRESSURE, json_number_value(reference), 7).text);
  const json_t *line = json_object_get(summary, "line");
  if (!json_is_object(line)) return;
  puts("\nThe whole line:\n");
  show_line(line, units);
}

static void show(const json_t *summary) {
  const json_t *well = json_object_get(summary, "well");
  if (json_object_get(summary, "equilibria")) show_flow(summary);
  if (well) show_well(well, tfm_text_in(summary, "output_units"));
  if (json_object_get(summary, "ducts")) {
    fputs("The network's steady flow:\n", stdout);
    tfm_network_print(stdout, (json_t *)summary);
    show_line(json_object_get(summary, "line"), tfm_text_in(summary, "output_units"));
  }
  tfm_show_sensitivities(summary);
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  const bool rows = tfm_option_value(arguments, "--rows", 0) != NULL;
  if (!rows && tfm_option_value(arguments, "--line", 0))
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "--line needs --rows FILE; without either, steady solves the case's own line");
  if (rows && tfm_option_value(arguments, "--sensitivity", 0))
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "--sensitivity is for the case's own line; leave out --rows");
  return tfm_run_analysis(arguments, rows ? analyse_rows : analyse, rows ? tfm_points_show : show,
                          error);
}

static const tfm_option options[] = {
    {"--rows", "FILE", "solve one uniform flow a row, and compare with measured.* columns", false},
    {"--line", NULL, "solve the whole line for each row instead, as for a lift curve", false},
    {"--sensitivity", "NAME,...", "give the line's figures' derivatives by these params", false},
    {0}};

const tfm_command tfm_steady_command = {.name = "steady",
                                        .operand = "CASE",
                                        .summary =
                                            "list every equilibrium, and solve the whole line",
                                        .rank = 60,
                                        .reads_case = true,
                                        .writes_folder = true,
                                        .rows_are_flows = true,
                                        .analyses_networks = true,
                                        .options = options,
                                        .execute = execute};
