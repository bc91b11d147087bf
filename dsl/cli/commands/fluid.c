/* twofluid fluid: the properties of a case's fluids, and their phase envelope. */
#include "dsl/cli/analysis.h"
#include "runtime/core/error.h"
#include "runtime/results/phase_curves.h"
#include "runtime/results/summary.h"
#include "runtime/results/units.h"

#include <math.h>
#include <string.h>

static tfm_status ask(const tfm_analysis *analysis, double pressure, double temperature,
                      json_t **answer, tfm_error *error) {
  const char *text = NULL;
  TFM_TRY(tfm_loaded_properties(analysis->prepared.loaded, pressure, temperature, &text, error));
  return (*answer = json_loads(text, 0, NULL)) ? TFM_OK : TFM_NO_MEMORY(error);
}

static tfm_status add_point(tfm_analysis *analysis, tfm_error *error) {
  tfm_words words;
  TFM_TRY(tfm_option_words(analysis->arguments, "--at", ',', &words, error));
  if (words.count == 0) return TFM_OK;
  if (words.count > 2)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "--at takes a pressure and a temperature, such as \"50 bar,40 degC\"");
  double pressure = NAN, temperature = NAN;
  TFM_TRY(tfm_word_quantity(analysis, &words, 0, "Pa", 1, 1e10, &pressure, error));
  if (words.count == 2)
    TFM_TRY(tfm_word_quantity(analysis, &words, 1, "K", 1, 1e4, &temperature, error));
  json_auto_t *point = NULL;
  TFM_TRY(ask(analysis, pressure, temperature, &point, error));
  return json_object_update(analysis->findings.summary, point) == 0 ? TFM_OK : TFM_NO_MEMORY(error);
}

static tfm_status analyse(tfm_analysis *analysis, tfm_error *error) {
  tfm_findings *findings = &analysis->findings;
  const tfm_case *setup = analysis->prepared.setup;
  for (const char *line = setup->warnings; line && *line; line += *line == '\n') {
    const size_t length = strcspn(line, "\n");
    tfm_add_warning(findings, "%.*s", (int)length, line);
    line += length;
  }
  TFM_TRY(add_point(analysis, error));
  json_auto_t *rows = NULL;
  TFM_TRY(ask(analysis, NAN, NAN, &rows, error));
  if (json_array_extend(findings->rows, rows) != 0) return TFM_NO_MEMORY(error);
  tfm_note(findings, "phase_curves", tfm_phase_curves(setup));
  tfm_note(findings, "rows", json_incref(rows));
  return TFM_OK;
}

static void show_value(const json_t *summary, const char *key, const char *si) {
  const tfm_shown_unit *unit = tfm_shown_unit_for(tfm_text_in(summary, "output_units"), si);
  const double value = tfm_number_in(summary, key);
  printf("  %12s", isnan(value)
                       ? "-"
                       : tfm_number_of(unit ? unit : &(tfm_shown_unit){.size = 1}, value, 6).text);
}

static void show_phases(const json_t *summary) {
  static const char *const shown[][3] = {{"density", "density", "kg/m3"},
                                         {"viscosity", "viscosity", "Pa s"},
                                         {"heat_capacity", "heat capacity", "J/kg/K"},
                                         {"conductivity", "conductivity", "W/m/K"},
                                         {"enthalpy", "enthalpy", "J/kg"}};
  printf("  %-13s  %12s  %12s\n", "", "upper", "lower");
  for (size_t i = 0; i < TFM_COUNT(shown); i++) {
    printf("  %-13s", shown[i][1]);
    for (size_t fluid = 0; fluid < 2; fluid++) {
      char key[32];
      snprintf(key, sizeof key, "%s_%s", shown[i][0], fluid ? "lower" : "upper");
      show_value(summary, key, shown[i][2]);
    }
    const tfm_shown_unit *unit =
        tfm_shown_unit_for(tfm_text_in(summary, "output_units"), shown[i][2]);
    printf("  %s\n", unit ? unit->name : shown[i][2]);
  }
}

static void show_feed(const json_t *summary) {
  const double gas = tfm_number_in(summary, "gas_fraction"),
               cut = tfm_number_in(summary, "water_cut");
  if (isnan(gas)) return;
  printf("\n  gas fraction     %.6g of the gas and oil, by mass\n", gas);
  if (!isnan(cut)) printf("  water cut        %.6g of the liquid, by volume\n", cut);
  printf("  enthalpy         %.7g J/kg of the feed\n  surface tension  %.4g N/m\n",
         tfm_number_in(summary, "enthalpy"), tfm_number_in(summary, "surface_tension"));
  if (gas == 0 || gas == 1)
    printf("\nThere is no %s here. Its values are continued from where there is some.\n",
           gas == 0 ? "gas" : "oil");
}

static void show(const json_t *summary) {
  const char *units = tfm_text_in(summary, "output_units");
  const double pressure = tfm_number_in(summary, "pressure"),
               temperature = tfm_number_in(summary, "temperature");
  if (isnan(pressure)) {
    puts(
        "report.html draws the properties, and fluid.csv lists them. --at gives those of a point.");
    return;
  }
  printf("At %s", tfm_figure_of(units, TFM_OF_PRESSURE, pressure, 6).text);
  if (!isnan(temperature))
    printf(" and %s", tfm_figure_of(units, TFM_OF_TEMPERATURE, temperature, 6).text);
  puts(":\n");
  show_phases(summary);
  show_feed(summary);
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  return tfm_run_analysis(arguments, analyse, show, error);
}

static const tfm_option options[] = {
    {"--at", "P,T", "also print the properties there, such as \"50 bar,40 degC\"", false}, {0}};

const tfm_command tfm_fluid_command = {.name = "fluid",
                                       .operand = "CASE",
                                       .summary =
                                           "draw the fluid's properties and its phase envelope",
                                       .rank = 58,
                                       .reads_case = true,
                                       .writes_folder = true,
                                       .needs_no_kernels = true,
                                       .analyses_networks = true,
                                       .options = options,
                                       .execute = execute};
