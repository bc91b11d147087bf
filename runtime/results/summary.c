/* Builds, writes and reads summary.json. */
#include "runtime/results/summary.h"

#include "runtime/core/error.h"
#include "runtime/core/grid.h"
#include "runtime/core/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

json_t *tfm_json_number(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

static json_t *text_of_length(const char *text, size_t length) {
  json_t *string = json_stringn(text, length);
  char *plain = string ? NULL : strndup(text, length);
  if (!plain) return string;
  for (char *byte = plain; *byte; byte++)
    if ((unsigned char)*byte > 0x7FU) *byte = '?';
  string = json_string(plain);
  free(plain);
  return string;
}

json_t *tfm_json_text(const char *text) {
  return text ? text_of_length(text, strlen(text)) : json_string("");
}

const char *tfm_text_in(const json_t *object, const char *key) {
  return json_string_value(json_object_get(object, key));
}

const char *tfm_status_name(tfm_status status) {
  return status == TFM_OK ? "finished" : status == TFM_STOPPED ? "stopped" : "failed";
}

static json_t *list_of_lines(const char *text) {
  json_t *lines = json_array();
  while (text && *text) {
    const size_t length = strcspn(text, "\n");
    if (length > 0) json_array_append_new(lines, text_of_length(text, length));
    text += length + (text[length] == '\n');
  }
  return lines;
}

json_t *tfm_output_units(const tfm_origin *origin) {
  json_auto_t *settings =
      json_loads(origin->settings ? origin->settings : "{}", JSON_DECODE_INT_AS_REAL, NULL);
  const char *given = tfm_text_in(settings, "output.units");
  return json_string(given ? given : "si");
}

json_t *tfm_summary_begin(const char *command, const tfm_origin *origin) {
  return json_pack("{si ss ss so so so so so s[]}", "format_version", TFM_FORMAT_VERSION,
                   "twofluid_version", TFM_VERSION, "command", command, "case",
                   tfm_json_text(origin->name), "title", tfm_json_text(origin->title), "overrides",
                   list_of_lines(origin->overrides), "case_text", tfm_json_text(origin->text),
                   "output_units", tfm_output_units(origin), "warnings");
}

char *tfm_summary_text(const json_t *summary) {
  return json_dumps(summary, JSON_INDENT(2));
}

static tfm_status write_summary(FILE *stream, const void *summary, tfm_error *error) {
  TFM_AUTO_FREE char *text = tfm_summary_text(summary);
  if (!text) return TFM_NO_MEMORY(error);
  fprintf(stream, "%s\n", text);
  return TFM_OK;
}

tfm_status tfm_summary_write(const tfm_folder *folder, const json_t *summary, tfm_error *error) {
  return tfm_file_write(folder, &tfm_summary_file, write_summary, summary, error);
}

tfm_status tfm_summary_retire(const tfm_folder *folder, tfm_error *error) {
  TFM_TRY(tfm_file_remove(folder, &tfm_summary_file, error));
  return tfm_file_remove(folder, &tfm_report_file, error);
}

tfm_status tfm_summary_read(const char *folder, json_t **summary, tfm_error *error) {
  tfm_path path, checkpoint;
  snprintf(path.text, sizeof path.text, "%s/%s", folder, tfm_summary_file.name);
  snprintf(checkpoint.text, sizeof checkpoint.text, "%s/%s", folder, tfm_checkpoint_file.name);
  const bool exists = access(path.text, F_OK) == 0;
  if (!exists && access(checkpoint.text, F_OK) == 0)
    return TFM_REFUSE(error, "",
                      "the run in %s has no summary.json yet: it is still going, or it was killed. "
                      "`twofluid run` with --resume finishes a killed run.",
                      folder);
  if (!exists)
    return TFM_REFUSE(error, "", "there is no %s. Name a folder of twofluid's results.", path.text);
  json_error_t fault;
  *summary = json_load_file(path.text, 0, &fault);
  if (!*summary)
    return TFM_REFUSE(error, "", "%s:%d: %s. Run the command that wrote it again.", path.text,
                      fault.line, fault.text);
  const json_int_t version = json_integer_value(json_object_get(*summary, "format_version"));
  if (version < 1 || !tfm_text_in(*summary, "command"))
    return TFM_REFUSE(error, "", "%s is not twofluid's. Name a folder of its results.", path.text);
  if (version > TFM_FORMAT_VERSION)
    return TFM_REFUSE(error, "", "%s has format version %lld, which needs a later twofluid.",
                      path.text, (long long)version);
  return TFM_OK;
}

static double volume_of(const tfm_case *duct) {
  const double mean_length = tfm_route_length(&duct->route) / (double)duct->cells;
  double volume = 0;
  for (size_t cell = 0; cell < duct->cells; cell++)
    volume += tfm_section_at(duct, (ptrdiff_t)cell).area *
              (duct->faces ? duct->faces[cell + 1] - duct->faces[cell] : mean_length);
  return volume;
}

json_t *tfm_network_outline(const tfm_case *setup) {
  json_t *nodes = json_object(), *ducts = json_object();
  int faults = 0;
  for (const tfm_node *node = setup->nodes; node < setup->nodes + setup->node_count; node++)
    faults |= json_object_set_new(
        nodes, node->name, json_pack("{ss sf}", "kind", node->kind, "elevation", node->elevation));
  for (const tfm_named_duct *duct = setup->ducts; duct < setup->ducts + setup->duct_count; duct++)
    faults |= json_object_set_new(
        ducts, duct->name,
        json_pack("{ss ss sf sf sI}", "from", setup->nodes[duct->from].name, "to",
                  setup->nodes[duct->to].name, "length", tfm_route_length(&duct->setup->route),
                  "volume", volume_of(duct->setup), "cells", (json_int_t)duct->setup->cells));
  json_t *outline = json_pack("{so so}", "nodes", nodes, "ducts", ducts);
  if (!faults) return outline;
  json_decref(outline);
  return NULL;
}
