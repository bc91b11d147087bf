/* Building, writing and reading summary.json. */
#pragma once

#include "runtime/results/files.h"

#include <jansson.h>
#include <twofluid/case.h>

/* The format version that summaries, solution files and checkpoints share. */
enum { TFM_FORMAT_VERSION = 2 };

/* A summary's common keys: format_version, twofluid_version, command, case (the name), title,
 * overrides (a list), case_text, output_units, and an empty list of warnings. NULL without memory.
 */
json_t *tfm_summary_begin(const char *command, const tfm_origin *origin);

/* The case's output.units. */
json_t *tfm_output_units(const tfm_origin *origin);

/* A real number, or null where it is not finite. */
json_t *tfm_json_number(double value);

/* A JSON string of any text. NULL gives "", and in text that is not UTF-8 each byte outside ASCII
 * becomes '?'. */
json_t *tfm_json_text(const char *text);

/* NULL unless the object has a string under `key`. */
const char *tfm_text_in(const json_t *object, const char *key);

/* The value of a summary's "status": "finished", "stopped" or "failed". */
const char *tfm_status_name(tfm_status status);

tfm_status tfm_summary_write(const tfm_folder *folder, const json_t *summary, tfm_error *error);

/* Reads a folder's summary.json. The caller releases `summary` whatever the status. */
tfm_status tfm_summary_read(const char *folder, json_t **summary, tfm_error *error);

/* Removes the summary and the report before new work starts, so that nobody takes the old ones for
 * its results. */
tfm_status tfm_summary_retire(const tfm_folder *folder, tfm_error *error);

/* The text of the file, without its last newline, for the caller to free. */
char *tfm_summary_text(const json_t *summary);

/* A network's nodes, each with its kind and elevation, and its ducts with their nodes and sizes.
 * Both are objects by name. NULL without memory. */
json_t *tfm_network_outline(const tfm_case *setup);
