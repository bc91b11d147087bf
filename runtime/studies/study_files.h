/* The results of a command other than a run: a summary, a table and a report. */
#pragma once

#include "runtime/core/lazy_list.h"
#include "runtime/results/summary.h"

/* tfm_folder_open for a study, before its work starts. It already refuses what tfm_study_write
 * would: a run's folder, or a file in the way that twofluid did not write. */
tfm_status tfm_study_open(const char *path, const char *command, tfm_folder **folder,
                          tfm_error *error);

/* Writes summary.json, <command>.csv and report.html, each atomically, and never over a file that
 * twofluid did not write. `rows` is a list of flat objects; the table's columns are their keys, in
 * the order of first appearance. */
tfm_status tfm_study_write(tfm_folder *folder, const json_t *summary, const json_t *rows,
                           tfm_error *error);

/* The same without the report. */
tfm_status tfm_study_write_figures(tfm_folder *folder, const json_t *summary, const json_t *rows,
                                   tfm_error *error);

/* A summary whose last member, `key`, lists the rows of its table. */
typedef struct tfm_long_summary {
  const json_t *head;
  const char *key;
  tfm_lazy_list rows;
} tfm_long_summary;

/* tfm_study_write for rows that would not fit in memory together. */
tfm_status tfm_study_write_long(tfm_folder *folder, const tfm_long_summary *summary,
                                tfm_error *error);

/* The text of its summary.json. The caller checks the stream. */
tfm_status tfm_long_summary_print(FILE *stream, const tfm_long_summary *summary, tfm_error *error);
