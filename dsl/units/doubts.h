/* Words that mean different things to different people, or that no factor converts. */
#pragma once

#include <twofluid/status.h>

/* Refuses an ambiguous word. `rest` is the text after its exponent. */
tfm_status tfm_refuse_doubtful(const char *word, int exponent, const char *rest, tfm_error *error);
