/* summary.json. */
#ifndef TFM_SUMMARY_H
#define TFM_SUMMARY_H

#include "runtime/results/files.h"

#include <jansson.h>
#include <twofluid/case.h>

/* Of summaries, solution files and checkpoints. */
enum { TFM_FORMAT_VERSION = 2 };

/* A summary's common keys: format_version, twofluid_version, command, case (the name), title,
 * overrides (a list), case_text, output_units, and an empty list of warnings. NULL without memory.
 */
json_t *tfm_summary_begin(const char *command, const tfm_origin *origin);

/* The case's output.units. */
json_t *tfm_output_units(const tfm_origin *origin);

/* A real number, or null where it is not finite. */
json_t *tfm_json_number(double value);

/* A string, even of NULL or of a file name that is not UTF-8, where '?' stands for odd bytes. */
json_t *tfm_json_text(const char *text);

tfm_status tfm_summary_write(const tfm_folder *folder, const json_t *summary, tfm_error *error);

/* The caller releases it, whatever the status. */
tfm_status tfm_summary_read(const char *folder, json_t **summary, tfm_error *error);

/* Removes the summary and the report, so that they cannot pass for those of the work that follows.
 */
tfm_status tfm_summary_retire(const tfm_folder *folder, tfm_error *error);

/* The text of the file, without its last newline, for the caller to free. */
char *tfm_summary_text(const json_t *summary);

#endif
