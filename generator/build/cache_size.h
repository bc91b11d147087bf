/* Keeping the cache within a size, by removing the entries that were used longest ago. */
#pragma once

#include "generator/build/cache_key.h"

#include <twofluid/status.h>

/* The files of an entry are its key with these endings. */
#define TFM_TUNED_ENDING ".so"
#define TFM_UNTUNED_ENDING ".untuned.so"
#define TFM_SOURCE_ENDING ".c"
#define TFM_LOCK_ENDING ".lock"

/* In bytes, from TWOFLUID_CACHE_MB. */
tfm_status tfm_cache_limit(double *limit, tfm_error *error);

/* Sets the time of access by hand, since many file systems do not. */
void tfm_cache_mark_used(const char *path);

/* Spares the entry `kept`, and every file that is not part of an entry. */
void tfm_cache_trim(const char *folder, double limit, const tfm_cache_key *kept);
