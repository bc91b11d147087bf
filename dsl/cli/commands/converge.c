/* twofluid converge: refines the time step or the grid, and measures the order of convergence. */
#include "dsl/cli/analysis.h"
#include "dsl/cli/columns.h"
#include "runtime/core/error.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TIME_RESOLUTIONS = 7, SPACE_RESOLUTIONS = 4, MOST_RESOLUTIONS = 16, MOST_CELLS = 100000000 };

static int rising(const void *left, const void *right) {
  const double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

static int falling(const void *left, const void *right) {
  return rising(right, left);
}

/* Sorts the steps or cell counts that an option lists from coarse to fine, and checks them. */
static tfm_status sort_resolutions(const char *option, tfm_numbers *resolutions, size_t least,
                                   int (*order)(const void *, const void *), tfm_error *error) {
  if (resolutions->count > 0 && resolutions->count < least)
    return TFM_FAIL(error, TFM_BAD_INPUT, "%s needs at least %zu values to give an order", option,
                    least);
  qsort(resolutions->values, resolutions->count, sizeof(double), order);
  for (size_t i = 1; i < resolutions->count; i++)
    if (resolutions->values[i] == resolutions->values[i - 1])
      return TFM_FAIL(error, TFM_BAD_INPUT, "%s lists %g twice", option, resolutions->values[i]);
  return TFM_OK;
}

/* Reads --levels. `list` is the option that lists the resolutions instead, --steps or --cells, and
 * `other_list` is the one that does not apply. */
static tfm_status read_resolution_count(const tfm_analysis *analysis, const char *list,
                                        const char *other_list, size_t least, size_t *count,
                                        tfm_error *error) {
  if (tfm_option_value(analysis->arguments, other_list, 0))
    return TFM_FAIL(error, TFM_BAD_INPUT, "%s does not go with --in %s; use %s or --levels",
                    other_list, tfm_option_value(analysis->arguments, "--in", 0), list);
  tfm_words words;
  TFM_TRY(tfm_option_words(analysis->arguments, "--levels", '\0', &words, error));
  if (words.count == 0) return TFM_OK;
  if (tfm_option_value(analysis->arguments, list, 0))
    return TFM_FAIL(error, TFM_BAD_INPUT, "give --levels or %s, not both", list);
  return tfm_word_count(&words, 0, least, MOST_RESOLUTIONS, count, error);
}

static tfm_status in_time(tfm_analysis *analysis, tfm_error *error) {
  size_t resolutions = TIME_RESOLUTIONS;
  TFM_TRY(read_resolution_count(analysis, "--steps", "--cells", 2, &resolutions, error));
  tfm_numbers steps;
  TFM_TRY(tfm_option_quantities(analysis, "--steps", "s", 1e-15, 1e15, &steps, error));
  TFM_TRY(sort_resolutions("--steps", &steps, 2, falling, error));
  tfm_bench bench;
  TFM_TRY(tfm_begin_runs(analysis, &bench, error));
  return tfm_converge_in_time(&bench, steps, resolutions, error);
}

typedef struct reloader {
  const tfm_analysis *analysis;
  tfm_prepared prepared;
  size_t unsplit; /* the number of unequal cells before any is divided; 0 for equal cells */
} reloader;

/* The initial fields are sampled on the grid, so the case is loaded again. */
static tfm_status regrid(size_t cells, tfm_bench *bench, void *context, tfm_error *error) {
  reloader *loader = context;
  tfm_loaded_free(loader->prepared.loaded);
  char setting[32];
  if (loader->unsplit > 0)
    snprintf(setting, sizeof setting, "scheme.split=%zu", cells / loader->unsplit);
  else
    snprintf(setting, sizeof setting, "cells=%zu", cells);
  TFM_TRY(tfm_prepare(loader->analysis->host, loader->analysis->arguments,
                      (const char *const[]){"scheme.split=nil", setting}, 2, &loader->prepared,
                      error));
  bench->setup = loader->prepared.setup;
  bench->kernels = loader->prepared.kernels;
  if (bench->setup->cells == cells) return TFM_OK;
  return TFM_REFUSE(error, "cells",
                    "setting cells=%zu gave %zu cells, since the case has a param named 'cells' "
                    "that is not its number of cells; rename the param",
                    cells, bench->setup->cells);
}

static size_t unsplit_cells(const tfm_case *setup) {
  if (!setup->faces) return 0;
  json_auto_t *settings = json_loads(setup->origin.settings, 0, NULL);
  const json_int_t parts = json_integer_value(json_object_get(settings, "scheme.split"));
  return parts > 0 ? setup->cells / (size_t)parts : setup->cells;
}

/* Unequal cells are refined by splitting, so each count must be a multiple of the one before. */
static tfm_status check_nested(const tfm_numbers *cells, size_t unsplit, tfm_error *error) {
  for (size_t i = 0; unsplit > 0 && i < cells->count; i++) {
    const size_t coarser = i > 0 ? (size_t)cells->values[i - 1] : unsplit;
    if ((size_t)cells->values[i] % coarser != 0)
      return TFM_FAIL(error, TFM_BAD_INPUT,
                      "--cells: %.0f is no multiple of %zu. The case has %zu unequal cells, and "
                      "each level divides those of the one before; write --cells %zu,%zu,%zu, or "
                      "use --levels",
                      cells->values[i], coarser, unsplit, unsplit, 2 * unsplit, 4 * unsplit);
  }
  return TFM_OK;
}

static tfm_status in_space(tfm_analysis *analysis, tfm_error *error) {
  size_t resolutions = SPACE_RESOLUTIONS;
  const size_t least = tfm_has_exact_field(analysis->prepared.kernels->model) ? 2 : 3;
  TFM_TRY(read_resolution_count(analysis, "--cells", "--steps", least, &resolutions, error));
  tfm_words words;
  TFM_TRY(tfm_option_words(analysis->arguments, "--cells", ',', &words, error));
  tfm_numbers cells = {.count = words.count > 0 ? words.count : resolutions};
  for (size_t i = 0; i < cells.count; i++) {
    size_t count = analysis->prepared.setup->cells << i;
    if (words.count > 0) TFM_TRY(tfm_word_count(&words, i, 4, MOST_CELLS, &count, error));
    cells.values[i] = (double)count;
  }
  TFM_TRY(sort_resolutions("--cells", &cells, least, rising, error));
  reloader loader = {.analysis = analysis, .unsplit = unsplit_cells(analysis->prepared.setup)};
  TFM_TRY(check_nested(&cells, loader.unsplit, error));
  tfm_bench bench;
  TFM_TRY(tfm_begin_runs(analysis, &bench, error));
  const tfm_status status = tfm_converge_in_space(&bench, cells, regrid, &loader, error);
  tfm_loaded_free(loader.prepared.loaded);
  return status;
}

static tfm_status analyse(tfm_analysis *analysis, tfm_error *error) {
  const char *dimension = tfm_option_value(analysis->arguments, "--in", 0);
  if (!dimension) return TFM_FAIL(error, TFM_BAD_INPUT, "converge needs --in time or --in space");
  if (strcmp(dimension, "time") == 0) return in_time(analysis, error);
  if (strcmp(dimension, "space") == 0) return in_space(analysis, error);
  return TFM_FAIL(error, TFM_BAD_INPUT, "--in takes 'time' or 'space'; got '%s'", dimension);
}

static bool has_exact_error(const json_t *summary) {
  const json_t *levels = json_object_get(summary, "levels");
  return !isnan(tfm_number_in(json_array_get(levels, json_array_size(levels) - 1), "error"));
}

static void show(const json_t *summary) {
  const json_t *reference = json_object_get(summary, "reference");
  const char *method = tfm_text_in(summary, "method");
  if (method) {
    printf("Errors of %s at t = %g s, ", method, tfm_number_in(summary, "stop"));
    if (reference)
      printf("against a run whose own is at most %.2g:\n\n", tfm_number_in(reference, "error"));
    else
      puts(has_exact_error(summary) ? "against the exact solution:\n"
                                    : "each grid against the next:\n");
  }
  TFM_PRINT_COLUMNS(json_object_get(summary, "levels"), {"cells", "cells", 0},
                    {"step", "step (s)", 6}, {"steps", "steps", 0}, {"error", "error", 3},
                    {"resolved", "resolved", 0}, {"order", "order", 3},
                    {"energy_drift", "energy drift", 3}, {"energy_order", "its order", 3});
  tfm_print_field_errors(
      summary, json_object_get(summary, "levels"),
      (const tfm_printed_column[]){reference ? (tfm_printed_column){"step", "step (s)", 6}
                                             : (tfm_printed_column){"cells", "cells", 0},
                                   {0}});
  const double order = tfm_number_in(summary, "order");
  const double energy_order = tfm_number_in(summary, "energy_order");
  if (!isnan(order)) printf("\nObserved order: %.2f\n", order);
  if (!isnan(energy_order)) printf("Slope of the energy drift: %.2f\n", energy_order);
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  return tfm_run_analysis(arguments, analyse, show, error);
}

static const tfm_option options[] = {
    {"--in", "time|space", "what to refine", false},
    {"--levels", "N", "how many, each twice as fine (default: 7 in time, 4 in space)", false},
    {"--steps", "X,Y,...", "the time steps (default: down from the stability limit)", false},
    {"--cells", "N,M,...", "the grids (default: up from the case's)", false},
    {"--norm", "l1|l2|max", "of the errors (default: l2)", false},
    {0}};

const tfm_command tfm_converge_command = {.name = "converge",
                                          .operand = "CASE",
                                          .summary = "measure the order in time or in space",
                                          .rank = 44,
                                          .reads_case = true,
                                          .writes_folder = true,
                                          .options = options,
                                          .execute = execute};
