/* An earlier run's solution.nc, for the Lua side. Each call opens and closes the file, so that no
 * Lua error can leave it open. */
#include "dsl/host/natives.h"
#include "dsl/host/state.h"
#include "runtime/core/error.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_ATTRIBUTE = 1 << 20 };

/* NetCDF would also open other formats, whose links can lead out of the folders that a case may
 * read. */
static bool is_classic(const char *path) {
  char magic[4] = {0};
  TFM_AUTO_CLOSE const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  const bool whole = descriptor >= 0 && pread(descriptor, magic, sizeof magic, 0) == sizeof magic;
  return whole && memcmp(magic, "CDF\2", sizeof magic) == 0;
}

static tfm_status open_solution(lua_State *lua, int *file, tfm_error *error) {
  const char *path = luaL_checkstring(lua, 1);
  char real_path[PATH_MAX];
  TFM_TRY(tfm_permitted_path(tfm_host_of(lua)->request, path, real_path, error));
  if (is_classic(real_path) && nc_open(real_path, NC_NOWRITE, file) == NC_NOERR) return TFM_OK;
  return TFM_REFUSE(error, "", "%s is not a solution that twofluid wrote", path);
}

static size_t length_of(int file, const char *name) {
  int dimension = 0;
  size_t length = 0;
  if (nc_inq_dimid(file, name, &dimension) == NC_NOERR) nc_inq_dimlen(file, dimension, &length);
  return length;
}

/* solution_sizes(path, dimension) gives the length of that, the number of frames and the real path
 * of the file, or nil and a message. */
static int solution_sizes(lua_State *lua) {
  const char *dimension = luaL_checkstring(lua, 2);
  int file = 0;
  tfm_error error;
  const tfm_status status = open_solution(lua, &file, &error);
  if (status != TFM_OK) return tfm_native_failure(lua, status, &error);
  const size_t cells = length_of(file, dimension), frames = length_of(file, "time");
  nc_close(file);
  lua_pushinteger(lua, (lua_Integer)cells);
  lua_pushinteger(lua, (lua_Integer)frames);
  char real_path[PATH_MAX];
  lua_pushstring(lua, realpath(lua_tostring(lua, 1), real_path));
  return 3;
}

/* solution_attribute(path, name, variable) gives a number or a text, or nothing. Without a
 * variable, the attribute is the file's. */
static int solution_attribute(lua_State *lua) {
  const char *name = luaL_checkstring(lua, 2), *owner = luaL_optstring(lua, 3, NULL);
  char *text = lua_newuserdatauv(lua, LONGEST_ATTRIBUTE, 0);
  int file = 0, variable = NC_GLOBAL;
  tfm_error error;
  if (open_solution(lua, &file, &error) != TFM_OK) return 0;
  nc_type type = NC_NAT;
  size_t length = 0;
  double number = NAN;
  const bool found = (!owner || nc_inq_varid(file, owner, &variable) == NC_NOERR) &&
                     nc_inq_att(file, variable, name, &type, &length) == NC_NOERR;
  const bool is_text = found && type == NC_CHAR && length <= LONGEST_ATTRIBUTE &&
                       nc_get_att_text(file, variable, name, text) == NC_NOERR;
  if (found && !is_text && length == 1) nc_get_att_double(file, variable, name, &number);
  nc_close(file);
  if (is_text) lua_pushlstring(lua, text, length);
  if (isfinite(number)) lua_pushnumber(lua, number);
  return is_text || isfinite(number);
}

static int read_values(int file, const char *name, lua_Integer frame, size_t count,
                       double *values) {
  int variable = 0, rank = 0, dimensions[2];
  size_t length = 0;
  TFM_NC_TRY(nc_inq_varid(file, name, &variable));
  TFM_NC_TRY(nc_inq_varndims(file, variable, &rank));
  if (rank != (frame > 0 ? 2 : 1)) return NC_EEDGE;
  TFM_NC_TRY(nc_inq_vardimid(file, variable, dimensions));
  TFM_NC_TRY(nc_inq_dimlen(file, dimensions[rank - 1], &length));
  /* A run that is still going may have added frames since they were counted. */
  if (frame > 0 ? length != count : length < count) return NC_EEDGE;
  const size_t start[] = {(size_t)frame - 1, 0}, counts[] = {1, count};
  TFM_NC_TRY(nc_get_vara_double(file, variable, start + 2 - rank, counts + 2 - rank, values));
  for (size_t i = 0; i < count; i++)
    if (!isfinite(values[i])) return NC_ERANGE;
  return NC_NOERR;
}

/* solution_values(path, name, count, frame) gives a pointer to `count` values of a variable, or
 * nothing if it lacks that many finite ones. Frames count from 1; a variable of one dimension takes
 * no frame. */
static int solution_values(lua_State *lua) {
  const char *name = luaL_checkstring(lua, 2);
  const size_t count = (size_t)luaL_checkinteger(lua, 3);
  const lua_Integer frame = luaL_optinteger(lua, 4, 0);
  tfm_host *host = tfm_host_of(lua);
  double *values = tfm_keep(lua, host->loading, count * sizeof *values);
  int file = 0;
  tfm_error error;
  if (open_solution(lua, &file, &error) != TFM_OK) return 0;
  const int code = read_values(file, name, frame, count, values);
  nc_close(file);
  tfm_guard_renew(&host->guard);
  lua_pushlightuserdata(lua, values);
  return code == NC_NOERR;
}

const luaL_Reg tfm_result_natives[] = {{"solution_attribute", solution_attribute},
                                       {"solution_sizes", solution_sizes},
                                       {"solution_values", solution_values},
                                       {NULL, NULL}};
