#ifndef GENERATED_CASE_H
#define GENERATED_CASE_H

#include <twofluid/case.h>
#include <twofluid/generated.h>

/* The numbers, in case.c. The formulas are tfm_generated_kernels, in kernels.c. */
extern const tfm_case generated_case;

#endif
