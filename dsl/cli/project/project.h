/* A C project that builds into a solver for one case. */
#pragma once

#include <stddef.h>
#include <twofluid/case.h>
#include <twofluid/status.h>

/* Writes nothing if one of the project's files exists and was not generated, or has been edited. */
tfm_status tfm_project_write(const char *path, const tfm_case *setup, const char *kernels_source,
                             tfm_error *error);

/* The name of one of the project's files; NULL past the last. */
const char *tfm_project_file(size_t index);
