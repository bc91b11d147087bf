/* A case as C source. */
#pragma once

#include <stdio.h>
#include <twofluid/case.h>

/* Defines `const tfm_case generated_case`, equal to `setup` in every bit of every number. */
void tfm_write_case_source(FILE *out, const tfm_case *setup);
