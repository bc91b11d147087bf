/* CSV tables for the Lua side. A "choice" is a tfm_column written in Lua: {name, ..., unit = ...,
 * qualifiers = {...}, bare_unit = ..., given_unit = ..., position = ...}. */
#include "dsl/host/natives.h"
#include "dsl/host/state.h"
#include "dsl/tables/table.h"
#include "runtime/core/error.h"

#include <stdlib.h>

/* The file's text, which is the first argument. Restarts the timer, because reading a file cannot
 * be an endless loop. */
static tfm_text text_argument(lua_State *lua) {
  tfm_guard_renew(&tfm_host_of(lua)->guard);
  tfm_text text;
  text.characters = (char *)luaL_checklstring(lua, 1, &text.size);
  return text;
}

/* The strings of the list at `index`, in memory that stays on the stack. */
static const char *const *strings_at(lua_State *lua, int index) {
  const size_t count = lua_istable(lua, index) ? lua_rawlen(lua, index) : 0;
  const char **strings = lua_newuserdatauv(lua, (count + 1) * sizeof *strings, 0);
  for (size_t i = 0; i < count; i++) {
    lua_rawgeti(lua, index, (lua_Integer)i + 1);
    strings[i] = lua_tostring(lua, -1);
    lua_pop(lua, 1);
  }
  strings[count] = NULL;
  return strings;
}

typedef struct wanted_columns {
  size_t count;
  tfm_column columns[TFM_MOST_WANTED_COLUMNS];
  tfm_rows rows;
} wanted_columns;

/* Reads the third argument, a list of choices. */
static void read_choices(lua_State *lua, wanted_columns *wanted) {
  luaL_checktype(lua, 3, LUA_TTABLE);
  wanted->count = lua_rawlen(lua, 3);
  luaL_argcheck(lua, wanted->count > 0 && wanted->count <= TFM_MOST_WANTED_COLUMNS, 3,
                "too many columns");
  for (size_t k = 0; k < wanted->count; k++) {
    tfm_column *column = &wanted->columns[k];
    luaL_checkstack(lua, LUA_MINSTACK, NULL);
    lua_rawgeti(lua, 3, (lua_Integer)k + 1);
    const int choice = lua_gettop(lua);
    column->names = strings_at(lua, choice);
    lua_getfield(lua, choice, "qualifiers");
    column->qualifiers = strings_at(lua, lua_gettop(lua));
    lua_getfield(lua, choice, "unit");
    column->unit = luaL_checkstring(lua, -1);
    lua_getfield(lua, choice, "bare_unit");
    column->bare_unit = lua_tostring(lua, -1);
    lua_getfield(lua, choice, "given_unit");
    column->given_unit = lua_tostring(lua, -1);
    lua_getfield(lua, choice, "position");
    column->position = (size_t)lua_tointeger(lua, -1);
  }
}

static int push_candidates(lua_State *lua) {
  const tfm_candidates *candidates = lua_touserdata(lua, 1);
  lua_newtable(lua);
  if (candidates->line) TFM_SET(lua, "line", integer, (lua_Integer)candidates->line);
  for (size_t i = 0; i < candidates->count; i++) {
    const tfm_candidate *candidate = &candidates->list[i];
    lua_newtable(lua);
    TFM_SET(lua, "column", integer, (lua_Integer)candidate->column + 1);
    TFM_SET(lua, "position", integer, (lua_Integer)candidate->position);
    TFM_SET(lua, "matched", integer, candidate->matched + 1);
    TFM_SET(lua, "is_qualified", boolean, candidate->is_qualified);
    TFM_SET(lua, "unit_fits", boolean, candidate->unit_fits);
    TFM_SET(lua, "text", string, candidate->text);
    lua_rawseti(lua, -2, (lua_Integer)i + 1);
  }
  return 1;
}

/* find_columns(text, name, choices, required_count) gives {candidate, ..., line = ...}, or nil and
 * a message. Indices count from 1. */
static int find_columns(lua_State *lua) {
  const tfm_text text = text_argument(lua);
  const char *name = luaL_checkstring(lua, 2);
  const size_t required_count = (size_t)luaL_checkinteger(lua, 4);
  wanted_columns wanted = {0};
  read_choices(lua, &wanted);
  tfm_candidates candidates;
  tfm_error error;
  const tfm_status status =
      tfm_find_candidates(&text, name, tfm_host_of(lua)->units, wanted.columns, required_count,
                          wanted.count, &candidates, &error);
  if (status != TFM_OK) return tfm_native_failure(lua, status, &error);
  const int pushed = tfm_push_protected(lua, push_candidates, &candidates);
  free(candidates.list);
  return pushed == LUA_OK ? 1 : lua_error(lua);
}

static int push_columns(lua_State *lua) {
  static const char *const notations[] = {
      [TFM_NUMBERS] = "numbers", [TFM_CLOCK_TIMES] = "clock times", [TFM_DATES] = "dates"};
  const wanted_columns *wanted = lua_touserdata(lua, 1);
  const int row_count = (int)wanted->rows.count;
  lua_newtable(lua);
  for (size_t k = 0; k < wanted->count; k++) {
    const tfm_column *column = &wanted->columns[k];
    lua_createtable(lua, row_count, 2);
    for (int i = 0; i < row_count; i++) {
      lua_pushnumber(lua, column->values[i]);
      lua_rawseti(lua, -2, i + 1);
    }
    TFM_SET(lua, "notation", string, notations[column->notation]);
    TFM_SET(lua, "has_unit", boolean, column->has_unit);
    lua_rawseti(lua, -2, (lua_Integer)k + 1);
  }
  lua_createtable(lua, row_count, 0);
  for (int i = 0; i < row_count; i++) {
    lua_pushinteger(lua, (lua_Integer)wanted->rows.lines[i]);
    lua_rawseti(lua, -2, i + 1);
  }
  lua_setfield(lua, -2, "lines");
  return 1;
}

/* read_columns(text, name, choices) gives {values, values, ..., lines = ...}, or nil and a message.
 * Each list of values has its `notation`, and says whether the file `has_unit` for it. */
static int read_columns(lua_State *lua) {
  const tfm_text text = text_argument(lua);
  const char *name = luaL_checkstring(lua, 2);
  wanted_columns wanted = {0};
  read_choices(lua, &wanted);
  tfm_error error;
  const tfm_status status = tfm_read_columns(&text, name, tfm_host_of(lua)->units, wanted.columns,
                                             wanted.count, &wanted.rows, &error);
  if (status != TFM_OK) return tfm_native_failure(lua, status, &error);
  const int pushed = tfm_push_protected(lua, push_columns, &wanted);
  tfm_columns_free(wanted.columns, wanted.count, &wanted.rows);
  return pushed == LUA_OK ? 1 : lua_error(lua);
}

static int push_headings(lua_State *lua) {
  const tfm_records *records = lua_touserdata(lua, 1);
  lua_newtable(lua);
  for (size_t k = 0; k < records->column_count; k++) {
    lua_pushstring(lua, records->headings[k]);
    lua_rawseti(lua, -2, (lua_Integer)k + 1);
  }
  return 1;
}

/* read_headings(text, name) gives a list, or nil and a message. */
static int read_headings(lua_State *lua) {
  const tfm_text text = text_argument(lua);
  tfm_records records;
  tfm_error error;
  const tfm_status status = tfm_read_records(&text, luaL_checkstring(lua, 2), &records, &error);
  if (status != TFM_OK) return tfm_native_failure(lua, status, &error);
  const int pushed = tfm_push_protected(lua, push_headings, &records);
  tfm_records_free(&records);
  return pushed == LUA_OK ? 1 : lua_error(lua);
}

static int push_records(lua_State *lua) {
  const tfm_records *records = lua_touserdata(lua, 1);
  lua_newtable(lua);
  push_headings(lua);
  lua_setfield(lua, -2, "headings");
  lua_newtable(lua);
  for (size_t row = 0; row < records->rows.count; row++) {
    lua_pushinteger(lua, (lua_Integer)records->rows.lines[row]);
    lua_rawseti(lua, -2, (lua_Integer)row + 1);
    lua_newtable(lua);
    for (size_t k = 0; k < records->column_count; k++) {
      lua_pushstring(lua, records->cells[row * records->column_count + k]);
      lua_rawseti(lua, -2, (lua_Integer)k + 1);
    }
    lua_rawseti(lua, -3, (lua_Integer)row + 1);
  }
  lua_setfield(lua, -2, "lines");
  return 1;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): a filter may rewrite it */
static bool keep_column(char heading[TFM_LONGEST_HEADING], void *context) {
  (void)heading, (void)context;
  return true;
}

/* read_records(text, name, most) gives {cells, cells, ..., headings = ..., lines = ...}, or nil and
 * a message. */
static int read_records(lua_State *lua) {
  const tfm_text text = text_argument(lua);
  const char *name = luaL_checkstring(lua, 2);
  const size_t most = (size_t)luaL_checkinteger(lua, 3);
  tfm_records records;
  tfm_error error;
  tfm_status status = tfm_read_filtered_records(&text, name, keep_column, NULL, &records, &error);
  if (status != TFM_OK) return tfm_native_failure(lua, status, &error);
  if (records.rows.count > most)
    status =
        TFM_REFUSE(&error, "", "%s has %zu rows; the limit is %zu", name, records.rows.count, most);
  const int pushed = status == TFM_OK ? tfm_push_protected(lua, push_records, &records) : LUA_OK;
  tfm_records_free(&records);
  if (status != TFM_OK) return tfm_native_failure(lua, status, &error);
  return pushed == LUA_OK ? 1 : lua_error(lua);
}

const luaL_Reg tfm_table_natives[] = {{"read_records", read_records},
                                      {"find_columns", find_columns},
                                      {"read_columns", read_columns},
                                      {"read_headings", read_headings},
                                      {NULL, NULL}};
