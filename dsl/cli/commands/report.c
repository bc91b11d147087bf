/* twofluid report: draws one folder's report again, or one report of several runs. */
#include "dsl/cli/options.h"
#include "runtime/core/error.h"
#include "runtime/report/drawing.h"
#include "runtime/results/summary.h"
#include "runtime/studies/overlay.h"

#include <string.h>

static void show(const tfm_arguments *arguments, const char *folder) {
  char path[4096 + sizeof "/report.html"];
  snprintf(path, sizeof path, "%s%sreport.html", folder,
           folder[strlen(folder) - 1] == '/' ? "" : "/");
  if (!tfm_option_value(arguments, "--json", 0)) {
    printf("The report is %s.\n", path);
    return;
  }
  json_auto_t *document = json_pack("{ss so}", "status", "finished", "report", tfm_json_text(path));
  tfm_print_json(arguments, document);
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  const char *units = tfm_option_value(arguments, "--units", 0);
  if (units && strcmp(units, "si") != 0 && strcmp(units, "metric") != 0 &&
      strcmp(units, "field") != 0)
    return TFM_REFUSE(error, "", "--units is '%.40s'; it must be si, metric or field", units);
  const char *folder = tfm_option_value(arguments, "-o", 0);
  if (arguments->operand_count > 1) {
    if (!folder) folder = "results/overlay";
    TFM_TRY(tfm_overlay(arguments->operands, arguments->operand_count, folder, units, error));
  } else if (folder) {
    return TFM_REFUSE(
        error, "",
        "-o is for a report of several runs; one folder's report is drawn in that folder.");
  } else {
    folder = arguments->operands[0];
    TFM_TRY(tfm_redraw(folder, units, error));
  }
  show(arguments, folder);
  return TFM_OK;
}

static const tfm_option options[] = {
    {"--units", "SYSTEM", "open the page in si, metric or field units", false},
    {"-o", "DIR", "write a report of several runs here, not to results/overlay", false},
    {0}};

const tfm_command tfm_report_command = {
    .name = "report",
    .operand = "DIR",
    .operand_repeats = true,
    .summary = "draw a folder's report again, or lay runs over each other",
    .rank = 110,
    .options = options,
    .execute = execute};
