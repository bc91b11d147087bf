#pragma once

#include <jansson.h>
#include <stdio.h>
#include <twofluid/status.h>

/* Writes the page for a command's summary. A run's fields come from `solution_path`, which is
 * absolute; other commands pass NULL. The caller checks the stream for errors. */
tfm_status tfm_report_draw(FILE *page, const json_t *summary, const char *solution_path,
                           tfm_error *error);

/* The same with the fields of each of the summary's runs. */
tfm_status tfm_report_draw_several(FILE *page, const json_t *summary, const char *const *solutions,
                                   size_t count, tfm_error *error);
