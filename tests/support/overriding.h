/* What the property test and the fuzzer both ask of the override reader. */
#pragma once

#include "dsl/host/host.h"

#include <stdbool.h>

/* Loads a pipeline with one override a line of `text`, which it cuts up. True if that succeeds, or
 * is refused with a place and a cause and not by a slip in our own Lua. */
bool overrides_are_taken_or_explained(tfm_host *host, char *text, tfm_error *error);
