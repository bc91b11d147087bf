/* A Lua state whose memory and processor time are limited. */
#pragma once

#include <locale.h>
#include <lua.h>
#include <signal.h>
#include <stdint.h>
#include <time.h>
#include <twofluid/status.h>

typedef struct tfm_guard {
  lua_State *lua;
  locale_t plain_locale;
  size_t bytes;
  uint64_t serial; /* how many tables and functions have been created */

  /* Of the call under way. */
  const char *path;
  double seconds;
  size_t rows; /* table rows for which the memory limit has been raised */
  timer_t timer;
  volatile sig_atomic_t exceeded;
  tfm_status status; /* what an error raised in Lua will count as */
  char place[1024], timeout_message[1280];
} tfm_guard;

/* The guard must stay where it is until it is closed. */
tfm_status tfm_guard_open(tfm_guard *guard, tfm_error *error);
void tfm_guard_close(tfm_guard *guard);

/* Runs `task` in a protected call, in the C locale and under the limits. Its first argument is
 * `context`, and it fails by raising a string or {key, message}. `path` names the case in the
 * message about a limit. */
tfm_status tfm_guard_call(tfm_guard *guard, const char *path, double seconds, lua_CFunction task,
                          void *context, tfm_error *error);

/* Restarts the timer. Called during work that grows with the grid and cannot be an endless loop. */
void tfm_guard_renew(tfm_guard *guard);

/* Restarts the timer and raises the memory limit, for this many more rows of a long table. Does
 * nothing beyond two million rows in all. */
void tfm_guard_allow_rows(tfm_guard *guard, size_t rows);

/* The serial number of a table or a function, which rises in the order of creation. 0 for a
 * library's C function. */
uint64_t tfm_guard_serial(lua_State *lua, int index);
