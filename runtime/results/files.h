/* Recognising our own files in a results folder, and replacing them atomically. */
#pragma once

#include "runtime/results/folder.h"

#include <limits.h>
#include <stdio.h>

/* A file is ours if it is a regular one with `signature` in its first bytes, or if `recognise` says
 * so. */
typedef struct tfm_file {
  const char *name, *signature;
  bool (*recognise)(const tfm_folder *folder, const char *name);
} tfm_file;

extern const tfm_file tfm_summary_file, tfm_report_file, tfm_solution_file, tfm_history_file,
    tfm_checkpoint_file;

typedef struct tfm_path {
  char text[PATH_MAX + NAME_MAX + 2];
} tfm_path;

tfm_path tfm_file_path(const tfm_folder *folder, const tfm_file *file);

/* Never follows a link. -1 with errno set on failure. */
int tfm_file_open(const tfm_folder *folder, const char *name, int flags);

/* -1 if it is not there. */
long long tfm_file_size(const tfm_folder *folder, const tfm_file *file);

/* The whole file, for the caller to free. */
tfm_status tfm_file_read(const tfm_folder *folder, const char *name, char **bytes, size_t *size,
                         tfm_error *error);

bool tfm_file_is_ours(const tfm_folder *folder, const tfm_file *file);

/* Refuses if something that is not ours has the file's name. */
tfm_status tfm_file_claim(const tfm_folder *folder, const tfm_file *file, tfm_error *error);
tfm_status tfm_file_remove(const tfm_folder *folder, const tfm_file *file, tfm_error *error);
tfm_status tfm_file_sync(const tfm_folder *folder, const tfm_file *file, tfm_error *error);

/* A file is first written under a draft's name, and then renamed. This is the draft's absolute
 * path. */
tfm_path tfm_draft_path(const tfm_folder *folder, const tfm_file *file);

/* Removes the file's draft if there is one, and gives the draft's absolute path. */
tfm_path tfm_draft_clear(const tfm_folder *folder, const tfm_file *file);

/* Renames the draft to the file's name. */
tfm_status tfm_draft_commit(const tfm_folder *folder, const tfm_file *file, tfm_error *error);

/* Writes a file's content. It need not check the stream for errors. */
typedef tfm_status tfm_writer(FILE *stream, const void *content, tfm_error *error);

/* Replaces the file whole, or leaves it as it was. */
tfm_status tfm_file_write(const tfm_folder *folder, const tfm_file *file, tfm_writer *writer,
                          const void *content, tfm_error *error);

#define TFM_CANNOT(error, verb, folder, name, cause)                                               \
  TFM_FAIL(error, TFM_MACHINE_FAULT, "cannot " verb " %s/%s: %s", (folder)->path, name, cause)
