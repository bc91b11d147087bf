/* From generated C to loaded kernels, through the user's cache. */
#pragma once

#include <twofluid/generated.h>
#include <twofluid/status.h>

typedef struct tfm_library {
  void *handle;
  const tfm_kernels *kernels;
  bool compiled;    /* false on a cache hit */
  char notice[512]; /* something that the user should know, or empty */
} tfm_library;

typedef struct tfm_source {
  /* With this release's generator, it determines the text. A cache hit generates nothing. */
  const char *signature;
  tfm_status (*generate)(void *context, const char **text, tfm_error *error);
  void *context;
  bool only_cached; /* then TFM_STOPPED says that the cache does not have it */
} tfm_source;

tfm_status tfm_library_load_generated(const tfm_source *source, tfm_library *library,
                                      tfm_error *error);

/* For a text at hand, which is its own signature. */
tfm_status tfm_library_load(const char *source, tfm_library *library, tfm_error *error);
void tfm_library_close(tfm_library *library);

/* Its code then stays in memory after it is closed. */
void tfm_library_keep(const tfm_library *library);

/* The same, but waits only `patience` seconds for another run that compiles this source. */
tfm_status tfm_library_load_within(const char *source, double patience, tfm_library *library,
                                   tfm_error *error);
