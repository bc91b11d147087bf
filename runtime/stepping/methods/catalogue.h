/* The Runge-Kutta methods that have a name. */
#pragma once

#include "runtime/stepping/methods/butcher.h"

typedef enum tfm_method_kind { TFM_EXPLICIT, TFM_IMPLICIT, TFM_IMEX } tfm_method_kind;

extern const char *const tfm_method_kinds[3];

typedef struct tfm_method {
  char name[64];
  const char *short_name; /* or NULL */
  tfm_method_kind kind;
  int order, embedding_order, stages;
  ARKodeButcherTable explicit_table, implicit_table; /* either may be NULL */
} tfm_method;

/* False past the last method. Call tfm_method_free on the result of this and of the next two. */
bool tfm_method_at(size_t index, tfm_method *method);

/* Takes any spelling that time.method does, with the case's own methods unless `setup` is NULL. The
 * refusal gives the nearest name. */
tfm_status tfm_method_named(const tfm_case *setup, const char *name, tfm_method *method,
                            tfm_error *error);

tfm_status tfm_own_method(const tfm_named_method *given, tfm_method *method, tfm_error *error);

/* Refuses a fault in any of them, used or not. */
tfm_status tfm_check_own_methods(const tfm_case *setup, tfm_error *error);

void tfm_method_free(tfm_method *method);
