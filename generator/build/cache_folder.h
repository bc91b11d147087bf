/* Folders whose content no other user can change, and files in them. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>
#include <twofluid/status.h>

/* In order of preference. The caller removes the last kind after use. */
typedef enum tfm_cache_place {
  TFM_USERS_CACHE,
  TFM_TEMPORARY_CACHE,
  TFM_SINGLE_USE_CACHE
} tfm_cache_place;

/* Makes the folder if need be and gives its absolute path, or says why it cannot be trusted. */
tfm_status tfm_cache_folder(tfm_cache_place place, char folder[PATH_MAX], tfm_error *error);

/* Whether this user owns the file and nobody else may write to it. */
bool tfm_is_private(const struct stat *facts);

/* Makes a fresh folder inside `folder`, and removes those that killed runs left long ago. */
bool tfm_make_workshop(const char *folder, char workshop[PATH_MAX]);
void tfm_remove_tree(const char *path);

/* Formats a path. Like the rest here, it sets errno when it gives false. */
bool tfm_path(char path[PATH_MAX], const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Appends to a file, which is made private if it is new. */
bool tfm_append_to_file(const char *path, const void *bytes, size_t size);
