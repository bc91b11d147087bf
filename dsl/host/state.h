/* What a host and a loaded case hold, and how C functions that Lua calls reach it. */
#pragma once

#include "dsl/host/guard.h"
#include "dsl/host/request.h"
#include "dsl/units/units.h"
#include "generator/build/cache.h"

#include <lauxlib.h>
#include <twofluid/case.h>

/* The compiled kernels that all cases of one signature share. */
typedef struct tfm_generated {
  struct tfm_generated *next;
  char *signature;
  tfm_library library; /* its kernels are NULL until they are asked for */
} tfm_generated;

/* The last fit of a cross-section. A sweep mostly keeps its pipe or annulus, and then reuses it. */
typedef struct tfm_last_fit {
  double outer, inner, offset; /* diameters and offset; all 0 for any other shape */
  tfm_section section;
} tfm_last_fit;

typedef struct tfm_host {
  tfm_guard guard;
  double seconds;
  tfm_units *units;
  tfm_last_fit last_fit;
  tfm_generated *generated;
  bool compiles_all; /* and makes no tapes */
  /* While a case loads. */
  const tfm_request *request;
  struct tfm_loaded *loading;
} tfm_host;

typedef struct tfm_block {
  struct tfm_block *next;
  double data[];
} tfm_block;

/* One of a case's kernels. A single duct has one. */
typedef struct tfm_part {
  tfm_kernels kernels; /* first, so that its Jacobian callback can cast it to the tfm_part */
  struct tfm_loaded *loaded;
  const char *signature;
} tfm_part;

typedef struct tfm_loaded {
  tfm_host *host;
  tfm_case setup;
  tfm_part *parts;
  size_t part_count;
  tfm_kernels of_network; /* lists those of the parts */
  const char *path;
  int session; /* the registry's reference to the case in Lua */
  bool uniform_only, implicit_by_default;
  tfm_block *blocks;
} tfm_loaded;

/* All that follow are for use inside tfm_guard_call, and may raise a Lua error. */

tfm_host *tfm_host_of(lua_State *lua);

/* Calls `push` on `value` under lua_pcall, and returns that status. Pushing can raise an error, and
 * the caller must get the chance to free `value` first. */
int tfm_push_protected(lua_State *lua, lua_CFunction push, void *value);

/* Memory that lasts as long as the loaded case and does not count as Lua's. */
void *tfm_keep(lua_State *lua, tfm_loaded *loaded, size_t size);
const char *tfm_keep_text(lua_State *lua, tfm_loaded *loaded, const char *text);

/* Ends a native function that has failed. Bad input returns nil and the message to Lua; any other
 * status is raised. */
int tfm_native_failure(lua_State *lua, tfm_status status, const tfm_error *error);

/* Copies the list of numbers on top of the stack into the loading case. */
const double *tfm_keep_numbers(lua_State *lua, size_t *count);

/* The C source of what `wanted` names, as `kernels.source` of the generator takes it. */
tfm_status tfm_part_generate(const tfm_part *part, const char *wanted, const char **source,
                             tfm_error *error);
