/* The name of a cache entry: a hash of all that decides a kernel library's bits. */
#pragma once

#include "runtime/core/embedded.h"

typedef struct tfm_recipe {
  const char *source, *version, *flags, *compiler, *processor;
  const tfm_embedded *headers, *generator;
} tfm_recipe;

typedef struct tfm_cache_key {
  char digits[33];
} tfm_cache_key;

typedef struct tfm_processor {
  char description[4096];
} tfm_processor;

/* The model and the instruction sets. It is the same from every core and at every clock speed. */
void tfm_describe_processor(tfm_processor *processor);

/* The recipe of this release. It points into its arguments. */
tfm_recipe tfm_recipe_for(const char *source, const char *compiler, const tfm_processor *processor);

tfm_cache_key tfm_key_of(const tfm_recipe *recipe);
