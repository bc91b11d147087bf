/* The user's C compiler, started without a shell. */
#pragma once

#include <stdbool.h>
#include <twofluid/status.h>

enum { TFM_COMPILER_WORDS = 64 };

/* The words point into `text`, so do not copy one of these. */
typedef struct tfm_compiler {
  char text[4096];
  char *words[TFM_COMPILER_WORDS];
  int word_count;
  /* Changes with the words and with the programs that they name. */
  char identity[8192];
} tfm_compiler;

/* Reads CC, or takes cc. Starts no process. */
tfm_status tfm_compiler_find(tfm_compiler *compiler, tfm_error *error);

/* Builds `folder`/kernels.c, with the headers under `folder`, into `folder`/kernels.so. `untuned`
 * says that the compiler fails with the flag that tunes for this processor, and not without it. */
tfm_status tfm_compiler_run(const tfm_compiler *compiler, const char *folder, bool *untuned,
                            tfm_error *error);
