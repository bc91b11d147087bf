/* A locked results folder. Names in it that begin with ".twofluid." are reserved: the lock, and
 * drafts that a rename will put in place. */
#pragma once

#include "runtime/core/lock.h"

#include <twofluid/status.h>

typedef struct tfm_folder {
  char *path;     /* as the user gave it, for messages */
  char *absolute; /* NetCDF would take some relative paths for URLs */
  int descriptor;
  tfm_lock lock;
  bool durable; /* writes reach the disk before they count as done */
} tfm_folder;

/* Makes the folder if need be and locks it against other commands until it is closed. */
tfm_status tfm_folder_open(const char *path, tfm_folder **folder, tfm_error *error);
void tfm_folder_close(tfm_folder *folder);

/* Closes the folder and sets its pointer to NULL. It suits TFM_AUTO. */
void tfm_folder_release(tfm_folder **folder);
