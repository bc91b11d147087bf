/* Fills a tfm_case from the Lua table that dsl.case makes. What is absent there stays zero. */
#include "dsl/host/setup.h"

#include "dsl/host/case_members.h"
#include "dsl/host/state.h"
#include "runtime/compat/compat.h"

#include <string.h>

static void read_members(lua_State *lua, const tfm_member *members, char *holder);
static void read_case(lua_State *lua, tfm_case *setup);

/* This and the next read the value on top of the stack. */
static void read_item(lua_State *lua, const tfm_member *member, void *item) {
  static const char *const roles[] = {[TFM_PERIODIC] = "joined",
                                      [TFM_CLOSED] = "wall",
                                      [TFM_INFLOW] = "inlet",
                                      [TFM_OUTFLOW] = "outlet",
                                      NULL};
  if (member->type == TFM_DOUBLE)
    *(double *)item = lua_tonumber(lua, -1);
  else if (member->type == TFM_INTEGER && member->size == sizeof(int))
    *(int *)item = (int)lua_tonumber(lua, -1);
  else if (member->type == TFM_INTEGER)
    *(long *)item = (long)lua_tonumber(lua, -1);
  else if (member->type == TFM_BOOL)
    *(bool *)item = true;
  else if (member->type == TFM_STRING)
    *(const char **)item = tfm_keep_text(lua, tfm_host_of(lua)->loading, lua_tostring(lua, -1));
  else if (member->type == TFM_END_ROLE)
    *(tfm_end_kind *)item = (tfm_end_kind)luaL_checkoption(lua, -1, NULL, roles);
  else if (lua_isuserdata(lua, -1)) /* a struct that a native function has made */
    memcpy(item, lua_touserdata(lua, -1), member->size);
  else if (member->members == tfm_case_members)
    read_case(lua, item);
  else
    read_members(lua, member->members, item);
}

static void read_items(lua_State *lua, const tfm_member *member, char *holder) {
  void **pointer = (void **)(holder + member->offset);
  if (lua_isuserdata(lua, -1)) { /* an array that a native function has filled */
    *pointer = lua_touserdata(lua, -1);
    return;
  }
  const size_t length = lua_rawlen(lua, -1);
  if (length == 0) return;
  char *items = holder + member->offset;
  if (member->count != TFM_IN_PLACE)
    items = *pointer = tfm_keep(lua, tfm_host_of(lua)->loading, length * member->size);
  if (member->count == TFM_COUNTED) *(size_t *)(holder + member->counter) = length / member->items;
  memset(items, 0, length * member->size);
  for (size_t i = 0; i < length; i++, lua_pop(lua, 1)) {
    lua_rawgeti(lua, -1, (lua_Integer)i + 1);
    read_item(lua, member, items + i * member->size);
  }
}

static void read_members(lua_State *lua, const tfm_member *members, char *holder) {
  luaL_checkstack(lua, 2, NULL);
  for (const tfm_member *member = members; member->name; member++, lua_pop(lua, 1)) {
    lua_getfield(lua, -1, member->name);
    if (member->type == TFM_PRESENCE)
      *(bool *)(holder + member->offset) = true;
    else if (lua_toboolean(lua, -1) && (member->count != TFM_IN_PLACE || member->items > 0))
      read_items(lua, member, holder);
    else if (lua_toboolean(lua, -1))
      read_item(lua, member, holder + member->offset);
  }
}

/* Copies a list's entries to the members that they have of their own, and moves those entries to
 * the front, which lets a generated project leave them out. An entry is a name and then its value.
 */
static void fill_released(const tfm_released_input *inputs, char *setup, const void *list,
                          size_t count, size_t size) {
  char *entries = (char *)list, swapped[sizeof(tfm_named_signal)];
  for (size_t front = 0; inputs->name; inputs++)
    for (size_t i = front; i < count; i++) {
      char *entry = entries + i * size;
      if (strcmp(*(const char **)entry, inputs->name) != 0) continue;
      memcpy(setup + inputs->offset, entry + sizeof(char *), size - sizeof(char *));
      memcpy(swapped, entry, size);
      memmove(entries + (front + 1) * size, entries + front * size, (i - front) * size);
      memcpy(entries + front++ * size, swapped, size);
    }
}

static void read_case(lua_State *lua, tfm_case *setup) {
  read_members(lua, tfm_case_members, (char *)setup);
  fill_released(tfm_released_parameters, (char *)setup, setup->parameters, setup->parameter_count,
                sizeof(tfm_parameter));
  fill_released(tfm_released_signals, (char *)setup, setup->signals, setup->signal_count,
                sizeof(tfm_named_signal));
}

void tfm_read_setup(lua_State *lua) {
  tfm_loaded *loaded = tfm_host_of(lua)->loading;
  read_case(lua, &loaded->setup);
  lua_getfield(lua, -1, "implicit_by_default");
  loaded->implicit_by_default = lua_toboolean(lua, -1);
  lua_pop(lua, 1);
}
