/* A case in words, from the numbers that the solver was given. */
#ifndef TFM_DESCRIBE_H
#define TFM_DESCRIBE_H

#include "dsl/cli/vet.h"

/* On standard output. */
void tfm_describe(const tfm_vetted *vetted);

#endif
