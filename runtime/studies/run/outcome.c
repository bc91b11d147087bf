/* A finished run in a few lines, which lead with what its case is about. */
#include "runtime/core/error.h"
#include "runtime/results/network_table.h"
#include "runtime/results/summary.h"
#include "runtime/results/units.h"
#include "runtime/studies/findings.h"
#include "runtime/studies/run/run.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <twofluid/run.h>

static bool has_role(const json_t *summary, size_t side, const char *role) {
  const char *own = json_string_value(json_array_get(json_object_get(summary, "end_roles"), side));
  return own && strcmp(own, role) == 0;
}

static void print_regimes(FILE *stream, json_t *shares) {
  const char *name = NULL, *before = "  Regimes         ";
  json_t *share = NULL;
  json_object_foreach(shares, name, share) {
    if (json_number_value(share) == 0) continue;
    fprintf(stream, "%s%s %.3g%%", before, name, 100 * json_number_value(share));
    before = ", ";
  }
  if (json_object_size(shares) > 0) fputs(" of the length\n", stream);
}

double tfm_downstream(const json_t *summary) {
  return has_role(summary, 1, "inlet") ? -1 : 1;
}

static void print_line(FILE *stream, json_t *summary, const char *units) {
  const double inlet = tfm_number_in(summary, "inlet_pressure"),
               surge = tfm_number_in(summary, "surge_volume");
  const double drop = tfm_downstream(summary) * tfm_number_in(summary, "pressure_drop");
  const double peak = tfm_number_in(summary, "peak_inlet_pressure");
  if (isfinite(inlet)) {
    fprintf(stream, "  Inlet pressure  %s", tfm_figure_of(units, TFM_OF_PRESSURE, inlet, 5).text);
    if (peak > inlet + 1e-4 * fabs(inlet))
      fprintf(stream, "; its peak was %s", tfm_figure_of(units, TFM_OF_PRESSURE, peak, 5).text);
    fputc('\n', stream);
  }
  if (json_is_true(json_object_get(summary, "finds_its_rate")))
    fprintf(
        stream, "  Delivered       %s of the upper fluid, and %s of the lower\n",
        tfm_figure_of(units, TFM_OF_MASS_FLOW, tfm_number_in(summary, "mass_flow_upper"), 4).text,
        tfm_figure_of(units, TFM_OF_MASS_FLOW, tfm_number_in(summary, "mass_flow_lower"), 4).text);
  fprintf(stream, "  Pressure drop   %s\n  Liquid content  %s\n",
          tfm_figure_of(units, TFM_OF_PRESSURE, drop, 4).text,
          tfm_figure_of(units, TFM_OF_VOLUME, tfm_number_in(summary, "liquid_inventory"), 4).text);
  if (isfinite(surge))
    fprintf(stream, "  Surge volume    %s, drained at %s%s\n",
            tfm_figure_of(units, TFM_OF_VOLUME, surge, 4).text,
            tfm_figure_of(units, TFM_OF_VOLUME_FLOW, tfm_number_in(summary, "drain_rate"), 4).text,
            json_is_true(json_object_get(summary, "surge_rising")) ? ", and still rising" : "");
  print_regimes(stream, json_object_get(summary, "regimes"));
}

/* The summary's KEY_place, and in a network its KEY_duct. */
static void print_place(FILE *stream, const json_t *summary, const char *key, const char *units) {
  char place[64], duct[64];
  snprintf(place, sizeof place, "%s_place", key);
  snprintf(duct, sizeof duct, "%s_duct", key);
  fprintf(stream, ", at s = %s",
          tfm_figure_of(units, TFM_OF_DISTANCE, tfm_number_in(summary, place), 4).text);
  if (tfm_text_in(summary, duct)) fprintf(stream, " of %s", tfm_text_in(summary, duct));
}

static void print_heat(FILE *stream, const json_t *summary, const char *units) {
  const double outlet = tfm_number_in(summary, "outlet_temperature"),
               time = tfm_number_in(summary, "cooldown_time"),
               place = tfm_number_in(summary, "cooldown_place");
  if (isfinite(outlet))
    fprintf(stream, "  Temperature     %s at the outlet\n",
            tfm_figure_of(units, TFM_OF_TEMPERATURE, outlet, 5).text);
  const double lowest = tfm_number_in(summary, "lowest_temperature");
  if (isfinite(lowest)) {
    fprintf(stream, "  Coldest         %s",
            tfm_figure_of(units, TFM_OF_TEMPERATURE, lowest, 5).text);
    print_place(stream, summary, "lowest_temperature", units);
    fprintf(stream, " and t = %s\n",
            tfm_figure_of(units, TFM_OF_TIME, tfm_number_in(summary, "lowest_temperature_time"), 4)
                .text);
  }
  if (!isfinite(time)) {
    if (json_object_get(json_object_get(summary, "phase_curves"), "hydrate"))
      fputs("  Cooldown time   not reached\n", stream);
    return;
  }
  fprintf(stream, "  Cooldown time   %s", tfm_figure_of(units, TFM_OF_TIME, time, 4).text);
  if (isfinite(place)) print_place(stream, summary, "cooldown", units);
  fputs(". It counts from t = 0, not from a shut-in\n", stream);
}

static void print_verification(FILE *stream, const json_t *summary, const char *units) {
  const struct {
    const char *key, *title;
    tfm_dimension dimension;
    double sign;
  } shown[] = {{"inlet_pressure", "Inlet pressure", TFM_OF_PRESSURE, 1},
               {"peak_inlet_pressure", "Its peak", TFM_OF_PRESSURE, 1},
               {"pressure_drop", "Pressure drop", TFM_OF_PRESSURE, tfm_downstream(summary)},
               {"liquid_inventory", "Liquid content", TFM_OF_VOLUME, 1},
               {"surge_volume", "Surge volume", TFM_OF_VOLUME, 1},
               {"cooldown_time", "Cooldown time", TFM_OF_TIME, 1},
               {"energy_final", "Energy", TFM_OF_ENERGY, 1}};
  const json_t *verification = json_object_get(summary, "verification");
  const json_t *figures = json_object_get(verification, "figures");
  if (figures)
    fprintf(stream, "On %.0f cells, each half as long:\n", tfm_number_in(verification, "cells"));
  for (size_t i = 0; i < TFM_COUNT(shown); i++) {
    const json_t *figure = json_object_get(figures, shown[i].key);
    if (!figure) continue;
    const double value = shown[i].sign * tfm_number_in(figure, "on_halved_cells");
    const double change = shown[i].sign * tfm_number_in(figure, "change") + 0;
    const double share = tfm_number_in(figure, "relative_change");
    fprintf(stream, "  %-14s  %s, which moves by %s", shown[i].title,
            tfm_figure_of(units, shown[i].dimension, value, 5).text,
            tfm_figure_of(units, shown[i].dimension, change, 2).text);
    /* A share of a time on the run's clock would hide how far the time since a shut-in moves. */
    const bool has_share = isfinite(share) && shown[i].dimension != TFM_OF_TIME;
    fprintf(stream, has_share ? " (%+.2g%%)\n" : "\n", 100 * share);
  }
}

void tfm_run_result_print(FILE *stream, const tfm_run_result *result) {
  json_t *summary = json_loads(result->summary ? result->summary : "{}", 0, NULL);
  const char *units = json_string_value(json_object_get(summary, "output_units"));
  const char *start = json_string_value(json_object_get(summary, "start"));
  if (start) fprintf(stream, "Start: %s.\n", start);
  /* Energy enters and leaves an open duct, so its drift there is no error. */
  const bool shut = has_role(summary, 0, "joined") ||
                    (has_role(summary, 0, "wall") && has_role(summary, 1, "wall"));
  fprintf(stream, "Finished at t = %s: %ld steps on %zu cells in %.3g s.%s\n",
          tfm_figure_of(units, TFM_OF_TIME, result->time, 6).text, result->steps, result->cells,
          result->solve_seconds, shut ? "" : " At the end:");
  if (!shut) print_line(stream, summary, units);
  print_heat(stream, summary, units);
  tfm_network_print(stream, summary);
  /* A prescribed temperature takes or gives any heat, so there is no budget. */
  if (isnan(result->energy_budget_error))
    fprintf(stream, "The masses balance to %.2g.\n", result->mass_error);
  else if (shut)
    fprintf(stream, "Energy drift %.2g, budget error %.2g, mass error %.2g.\n",
            result->energy_drift, result->energy_budget_error, result->mass_error);
  else
    fprintf(stream, "The masses balance to %.2g, and the energy budget to %.2g.\n",
            result->mass_error, result->energy_budget_error);
  print_verification(stream, summary, units);
  json_decref(summary);
}
