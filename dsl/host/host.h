/* The embedded interpreter: from a case file to a plain case and its kernels. */
#pragma once

#include "dsl/host/request.h"

#include <twofluid/case.h>
#include <twofluid/generated.h>
#include <twofluid/status.h>

typedef struct tfm_host tfm_host;
typedef struct tfm_loaded tfm_loaded;

/* One host loads any number of cases, which cannot see each other. */
tfm_status tfm_host_create(tfm_host **host, tfm_error *error);
void tfm_host_destroy(tfm_host *host);

/* Replaces the limit on a case's processor time. A case that overruns it inside one call of a C
 * function cannot be interrupted; the process then ends with status 2 and a message. */
void tfm_host_limit_time(tfm_host *host, double seconds);

/* From now on it makes no tapes, so a first run is as fast as any. */
void tfm_host_compile_all(tfm_host *host);

/* It hears from any thread of any host how many libraries are compiled, until all are. */
typedef void tfm_compiling_listener(size_t done, size_t count);
void tfm_listen_to_compiling(tfm_compiling_listener *hear);

/* Runs and checks a case. Compiles nothing. Free it before its host. */
tfm_status tfm_host_load(tfm_host *host, const tfm_request *request, tfm_loaded **loaded,
                         tfm_error *error);
void tfm_loaded_free(tfm_loaded *loaded);

const tfm_case *tfm_loaded_case(const tfm_loaded *loaded);

/* The case's settings and params as aligned lines with units. `loaded` owns the text. */
tfm_status tfm_loaded_description(tfm_loaded *loaded, const char **text, tfm_error *error);

/* The unit of a bare number for a key that the case sets, or "". `loaded` owns the text. */
tfm_status tfm_loaded_unit(tfm_loaded *loaded, const char *key, const char **unit,
                           tfm_error *error);

/* A param's value as --set would take it. The refusal of an unknown name lists the params. `loaded`
 * owns the text. */
tfm_status tfm_loaded_param(tfm_loaded *loaded, const char *name, const char **value,
                            tfm_error *error);

/* The fluids' properties as JSON, which `loaded` owns: an object for one point, or with a pressure
 * of NaN a list of points along some isotherms. A temperature of NaN is none. */
tfm_status tfm_loaded_properties(tfm_loaded *loaded, double pressure, double temperature,
                                 const char **json, tfm_error *error);

/* Whether two cases have the same kernels. */
bool tfm_same_structure(const tfm_loaded *one, const tfm_loaded *other);

/* How many kernels the case has. A single duct has one. */
size_t tfm_loaded_part_count(const tfm_loaded *loaded);

/* The generated C of one of those, which lasts as long as the loaded case. `jacobians`, indexed by
 * kind, says which Jacobians to include, and may be NULL. */
tfm_status tfm_loaded_source(tfm_loaded *loaded, size_t number, const bool jacobians[2],
                             const char **source, tfm_error *error);

typedef struct tfm_ready_kernels {
  const tfm_kernels *kernels; /* owned by the loaded case, which compiles Jacobians on demand */
  bool compiled;
  const char *notice; /* for the user, or NULL */
} tfm_ready_kernels;

/* Generates, compiles and loads, each only if this host or the cache has not done so already. */
tfm_status tfm_loaded_kernels(tfm_loaded *loaded, tfm_ready_kernels *ready, tfm_error *error);

/* Where the runtime has refused a key, puts its file and line before the message. */
void tfm_loaded_place(tfm_loaded *loaded, tfm_error *error);

/* The params that a case declares and all keys, one a line. The caller frees them. */
tfm_status tfm_host_names(tfm_host *host, const tfm_request *request, char **names,
                          tfm_error *error);

/* Reads a command-line quantity such as "5 ms" as a number of `unit`. */
tfm_status tfm_host_quantity(tfm_host *host, const char *text, const char *unit, double *value,
                             tfm_error *error);

/* From a unit to SI units. A standard volume counts as a volume. */
tfm_status tfm_host_unit_in_si(tfm_host *host, const char *unit, double *size, double *zero,
                               tfm_error *error);

/* Pages made from the schema: docs/case-reference.md, and the definitions that the Lua language
 * server reads. The host owns the text. */
tfm_status tfm_host_reference(tfm_host *host, const char **markdown, tfm_error *error);
tfm_status tfm_host_stubs(tfm_host *host, const char **stubs, tfm_error *error);
