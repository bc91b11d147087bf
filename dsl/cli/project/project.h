/* The C project that `twofluid generate` writes. */
#pragma once

#include <twofluid/case.h>
#include <twofluid/status.h>

typedef struct tfm_project {
  const tfm_case *setup;
  const char **kernels; /* the source of each; a single duct has one */
  size_t kernel_count;
} tfm_project;

typedef struct tfm_project_name {
  char text[32];
} tfm_project_name;

/* The name of one of its files. It is empty past the last. */
tfm_project_name tfm_project_file(const tfm_project *project, size_t index);

/* Replaces no file that the user has edited. */
tfm_status tfm_project_write(const char *path, const tfm_project *project, tfm_error *error);
