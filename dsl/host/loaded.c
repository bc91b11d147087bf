/* Loads and frees a case, and calls the Lua functions that answer queries about it. */
#include "dsl/host/host.h"
#include "dsl/host/modules.h"
#include "dsl/host/setup.h"
#include "dsl/host/state.h"
#include "runtime/core/error.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The generator gets this multiple of the time limit, because differentiating a large closure takes
 * longer than tracing it. */
static const double generator_time_factor = 6;

static void push_request(lua_State *lua, const tfm_request *request) {
  lua_pushstring(lua, request->path);
  lua_newtable(lua);
  for (size_t i = 0; i < request->override_count; i++) {
    lua_pushstring(lua, request->overrides[i]);
    lua_rawseti(lua, -2, (lua_Integer)i + 1);
  }
}

/* From the list of signatures on top of the stack. */
static void read_parts(lua_State *lua, tfm_loaded *loaded) {
  const size_t count = loaded->part_count = lua_rawlen(lua, -1);
  const tfm_kernels **listed = tfm_keep(lua, loaded, count * sizeof(tfm_kernels *));
  loaded->parts = tfm_keep(lua, loaded, count * sizeof(tfm_part));
  loaded->of_network =
      (tfm_kernels){.version = TFM_MODEL_VERSION, .part_count = count, .parts = listed};
  for (size_t i = 0; i < count; i++, lua_pop(lua, 1)) {
    lua_rawgeti(lua, -1, (lua_Integer)i + 1);
    loaded->parts[i] = (tfm_part){
        .loaded = loaded, .signature = tfm_keep_text(lua, loaded, luaL_checkstring(lua, -1))};
    listed[i] = &loaded->parts[i].kernels;
  }
}

static int load_case(lua_State *lua) {
  const tfm_request *request = tfm_host_of(lua)->request;
  tfm_loaded *loaded = tfm_host_of(lua)->loading;
  loaded->path = tfm_keep_text(lua, loaded, request->path);
  tfm_push_function(lua, "dsl.case", "load");
  push_request(lua, request);
  lua_pushboolean(lua, request->uniform_only);
  lua_call(lua, 3, 3);
  read_parts(lua, loaded);
  lua_pop(lua, 1);
  tfm_read_setup(lua);
  lua_pop(lua, 1);
  loaded->session = luaL_ref(lua, LUA_REGISTRYINDEX);
  return 0;
}

tfm_status tfm_host_load(tfm_host *host, const tfm_request *request, tfm_loaded **loaded,
                         tfm_error *error) {
  *loaded = calloc(1, sizeof **loaded);
  if (!*loaded) return TFM_NO_MEMORY(error);
  **loaded =
      (tfm_loaded){.host = host, .session = LUA_NOREF, .uniform_only = request->uniform_only};
  host->request = request;
  host->loading = *loaded;
  const tfm_status status =
      tfm_guard_call(&host->guard, request->path, host->seconds, load_case, NULL, error);
  host->request = NULL;
  host->loading = NULL;
  if (status != TFM_OK) {
    tfm_loaded_free(*loaded);
    *loaded = NULL;
  }
  return status;
}

void tfm_loaded_free(tfm_loaded *loaded) {
  if (!loaded) return;
  luaL_unref(loaded->host->guard.lua, LUA_REGISTRYINDEX, loaded->session);
  while (loaded->blocks) {
    tfm_block *block = loaded->blocks;
    loaded->blocks = block->next;
    free(block);
  }
  free(loaded);
}

const tfm_case *tfm_loaded_case(const tfm_loaded *loaded) {
  return &loaded->setup;
}

/* A call of a function of "dsl.case" that takes the session and up to two strings, and gives a
 * string. */
typedef struct query {
  tfm_loaded *loaded;
  const char *function, *first, *second, **answer;
} query;

static int answer(lua_State *lua) {
  const query *asked = lua_touserdata(lua, 1);
  tfm_push_function(lua, "dsl.case", asked->function);
  lua_rawgeti(lua, LUA_REGISTRYINDEX, asked->loaded->session);
  lua_pushstring(lua, asked->first);
  lua_pushstring(lua, asked->second);
  lua_call(lua, 3, 1);
  *asked->answer = tfm_keep_text(lua, asked->loaded, luaL_checkstring(lua, -1));
  return 0;
}

static tfm_status ask(query asked, double time_factor, tfm_error *error) {
  tfm_host *host = asked.loaded->host;
  return tfm_guard_call(&host->guard, asked.loaded->path, time_factor * host->seconds, answer,
                        &asked, error);
}

tfm_status tfm_loaded_description(tfm_loaded *loaded, const char **text, tfm_error *error) {
  return ask((query){loaded, "describe", .answer = text}, 1, error);
}

tfm_status tfm_loaded_unit(tfm_loaded *loaded, const char *key, const char **unit,
                           tfm_error *error) {
  return ask((query){loaded, "unit", key, .answer = unit}, 1, error);
}

tfm_status tfm_loaded_param(tfm_loaded *loaded, const char *name, const char **value,
                            tfm_error *error) {
  return ask((query){loaded, "param", name, .answer = value}, 1, error);
}

tfm_status tfm_loaded_properties(tfm_loaded *loaded, double pressure, double temperature,
                                 const char **json, tfm_error *error) {
  char texts[2][32];
  snprintf(texts[0], sizeof *texts, "%a", pressure);
  snprintf(texts[1], sizeof *texts, "%a", temperature);
  return ask((query){loaded, "properties", isnan(pressure) ? NULL : texts[0],
                     isnan(temperature) ? NULL : texts[1], json},
             1, error);
}

void tfm_loaded_place(tfm_loaded *loaded, tfm_error *error) {
  if (!loaded || !error->key[0]) return;
  const char *placed = NULL;
  tfm_error ignored; /* the message is still of use without its place */
  if (ask((query){loaded, "place", error->key, error->message, &placed}, 1, &ignored) == TFM_OK)
    tfm_error_set(error, error->key, "%s", placed);
}

tfm_status tfm_part_generate(const tfm_part *part, const char *wanted, const char **source,
                             tfm_error *error) {
  tfm_loaded *loaded = part->loaded;
  char number[32];
  snprintf(number, sizeof number, "%td", part - loaded->parts);
  lua_State *lua = loaded->host->guard.lua;
  /* Most of a graph stays in use to the end, so the collector would look at it in vain. */
  const int pause = lua_gc(lua, LUA_GCSETPAUSE, 400);
  const tfm_status status =
      ask((query){loaded, "source", wanted, number, source}, generator_time_factor, error);
  lua_gc(lua, LUA_GCSETPAUSE, pause);
  const tfm_guard *guard = &loaded->host->guard;
  if (status != TFM_OK && guard->exceeded)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "%s: generating the kernels passed the limit of %g s or that on memory; "
                    "shorten the functions of the closure and the inflow",
                    loaded->path, guard->seconds);
  return status;
}

static int list_names(lua_State *lua) {
  char **names = lua_touserdata(lua, 1);
  const tfm_request *request = tfm_host_of(lua)->request;
  tfm_push_function(lua, "dsl.names", "of");
  push_request(lua, request);
  lua_call(lua, 2, 1);
  *names = strdup(luaL_checkstring(lua, -1));
  return 0;
}

tfm_status tfm_host_names(tfm_host *host, const tfm_request *request, char **names,
                          tfm_error *error) {
  host->request = request;
  const tfm_status status =
      tfm_guard_call(&host->guard, request->path, host->seconds, list_names, (void *)names, error);
  host->request = NULL;
  TFM_TRY(status);
  return *names ? TFM_OK : TFM_NO_MEMORY(error);
}
