/* What a generated file defines. */
#ifndef TWOFLUID_GENERATED_H
#define TWOFLUID_GENERATED_H

#include <twofluid/jacobian.h>
#include <twofluid/status.h>

/* A tfm_pass or a tfm_uniform_pass. */
typedef void tfm_any_pass(void);

/* See twofluid/tape.h. */
typedef struct tfm_tape {
  const char *name;
  int length;
  long long time;
  tfm_any_pass *compiled;
} tfm_tape;

typedef struct tfm_kernels {
  int version; /* of the contract, as a literal */
  TFM_RELEASED_IN_KERNELS;
  const tfm_model *model;           /* from version 2 on, like all below */
  const tfm_jacobian *jacobians[2]; /* by kind; NULL unless it was generated with them */
  /* Where it is not NULL, it makes a Jacobian that is not there yet. */
  tfm_status (*make_jacobian)(const struct tfm_kernels *kernels, tfm_jacobian_kind kind,
                              const tfm_jacobian **jacobian, tfm_error *error);
  /* A network has no model, but these kernels of its ducts and its junctions. */
  size_t part_count;
  const struct tfm_kernels *const *parts;
  /* Where it is not NULL, it gives the pass that replaces a tape, or NULL. It only looks into the
   * cache unless it `compiles`. */
  tfm_any_pass *(*compile_tape)(const struct tfm_kernels *kernels, const char *name, bool compiles);
  tfm_any_pass *pass; /* all that a library for one tape has */
} tfm_kernels;

/* The one symbol that a generated file defines. Rename it to link several into one program. */
#ifndef TFM_KERNELS_NAME
#define TFM_KERNELS_NAME tfm_generated_kernels
#endif
extern const tfm_kernels TFM_KERNELS_NAME;

#endif
