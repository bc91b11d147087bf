/* A run's warnings, each under a key of its own. The keys are part of the checkpoint's format. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

enum { TFM_MOST_WARNINGS = 256, TFM_NOTE_SIZE = 768 };

typedef struct tfm_warning {
  char key[96], text[TFM_NOTE_SIZE];
} tfm_warning;

typedef struct tfm_warnings {
  size_t count;
  tfm_warning *list; /* with room for the most */
} tfm_warnings;

/* With the gravest first. NULL past the last. */
const tfm_warning *tfm_ranked_warning(const tfm_warnings *warnings, size_t index);

bool tfm_has_warned(const tfm_warnings *warnings, const char *key);

/* These do nothing if the key has a warning already. */
void tfm_warn(tfm_warnings *warnings, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void tfm_warn_with(tfm_warnings *warnings, const char *key, const char *format, va_list arguments);
