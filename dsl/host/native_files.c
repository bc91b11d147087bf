/* Files for the Lua side. A case reads only inside its own folder and those that the user names. */
#include "dsl/host/natives.h"
#include "dsl/host/state.h"
#include "dsl/tables/text.h"
#include "runtime/core/error.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_FILE = 16 << 20 };

static bool is_within(const char *real_path, const char *folder) {
  char real_folder[PATH_MAX];
  if (!realpath(folder, real_folder)) return false;
  const size_t length = strcmp(real_folder, "/") == 0 ? 0 : strlen(real_folder);
  return strncmp(real_path, real_folder, length) == 0 &&
         (real_path[length] == '/' || real_path[length] == '\0');
}

/* A missing file is judged by the nearest folder above it that exists, so that the message tells
 * nothing about what lies outside. */
static bool may_read(const tfm_request *request, const char *path) {
  char copy[PATH_MAX], real_path[PATH_MAX];
  snprintf(copy, sizeof copy, "%s", path);
  for (char *rest = copy; !realpath(rest, real_path); rest = dirname(rest))
    if (strcmp(rest, ".") == 0 || strcmp(rest, "/") == 0) return false;
  for (size_t i = 0; i < request->readable_count; i++)
    if (is_within(real_path, request->readable[i])) return true;
  snprintf(copy, sizeof copy, "%s", request->path);
  return is_within(real_path, dirname(copy));
}

tfm_status tfm_permitted_path(const tfm_request *request, const char *path, char *real_path,
                              tfm_error *error) {
  if (!request) return TFM_REFUSE(error, "", "%s must be read at the top of the case", path);
  if (!may_read(request, path))
    return TFM_REFUSE(error, "",
                      "%s lies outside the case's folder; move it there, or allow its folder with "
                      "--allow-read DIR",
                      path);
  if (!realpath(path, real_path))
    return TFM_REFUSE(error, "", "cannot read %s: %s", path, strerror(errno));
  return TFM_OK;
}

static int push_text(lua_State *lua) {
  const tfm_text *text = lua_touserdata(lua, 1);
  lua_pushlstring(lua, text->characters, text->size);
  return 1;
}

static int read_file(lua_State *lua, tfm_text_reader *read) {
  const tfm_request *request = tfm_host_of(lua)->request;
  const char *path = luaL_checkstring(lua, 1);
  const bool is_case = request && strcmp(path, request->path) == 0;
  char real_path[PATH_MAX];
  tfm_text text;
  tfm_error error;
  tfm_status status = is_case ? TFM_OK : tfm_permitted_path(request, path, real_path, &error);
  if (status == TFM_OK)
    status = read(is_case ? path : real_path, path, LARGEST_FILE, &text, &error);
  if (status != TFM_OK) return tfm_native_failure(lua, status, &error);
  const int pushed = tfm_push_protected(lua, push_text, &text);
  free(text.characters);
  return pushed == LUA_OK ? 1 : lua_error(lua);
}

/* read_text(path) gives the decoded text, or nil and a message. */
static int read_text(lua_State *lua) {
  return read_file(lua, tfm_text_read);
}

/* read_table(path) does the same, but tolerates bytes that are not UTF-8. */
static int read_table(lua_State *lua) {
  return read_file(lua, tfm_table_read);
}

/* write_error(text) */
static int write_error(lua_State *lua) {
  fputs(luaL_checkstring(lua, 1), stderr);
  return 0;
}

const luaL_Reg tfm_file_natives[] = {{"read_text", read_text},
                                     {"read_table", read_table},
                                     {"write_error", write_error},
                                     {NULL, NULL}};
