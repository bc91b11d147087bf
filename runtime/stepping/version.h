/* What differs between versions of SUNDIALS. */
#pragma once

#include <stdio.h> /* which the next headers use and omit */

#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_erkstep.h>
#include <sundials/sundials_version.h>

#define TFM_SUNDIALS_SINCE(major, minor)                                                           \
  (SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR >= (major)*100 + (minor))

/* Calls a function that both steppers have, on a tfm_arkode. */
#if TFM_SUNDIALS_SINCE(7, 1)
#define TFM_ARK(arkode, name, ...) ARKode##name((arkode)->memory, __VA_ARGS__)
#define TFM_ARKSTEP(name) ARKode##name
#else
#define TFM_ARK(arkode, name, ...)                                                                 \
  ((arkode)->newton ? ARKStep##name : ERKStep##name)((arkode)->memory, __VA_ARGS__)
#define TFM_ARKSTEP(name) ARKStep##name
#endif
