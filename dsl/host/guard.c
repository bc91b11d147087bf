/* Enforces the limits on a Lua state: memory in its allocator, and processor time by a timer. */
#include "dsl/host/guard.h"

#include "runtime/core/error.h"

#include <lauxlib.h>
#include <malloc.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Before 2.41, glibc does not define the documented name of this member. */
#ifndef sigev_notify_thread_id
#define sigev_notify_thread_id _sigev_un._tid
#endif

enum { WITHIN_LIMITS, OUT_OF_TIME, OUT_OF_MEMORY };
enum { MEMORY_MEGABYTES = 256, BYTES_PER_ROW = 500, MOST_ROWS = 2000000, DEEPEST_SEARCH = 64 };

#define TIME_MESSAGE                                                                               \
  "%s: the case took more than its limit of %g s of processor time; look for an endless loop"

static tfm_guard *guard_of(lua_State *lua) {
  void *guard = NULL;
  lua_getallocf(lua, &guard);
  return guard;
}

/* A user's chunks are named "@file", and the embedded ones "=file". */
static void note_place(tfm_guard *guard) {
  lua_Debug frame;
  for (int depth = 0; depth < DEEPEST_SEARCH && lua_getstack(guard->lua, depth, &frame); depth++) {
    lua_getinfo(guard->lua, "Sl", &frame);
    if (frame.source[0] != '@') continue;
    snprintf(guard->place, sizeof guard->place, "%s:%d", frame.source + 1, frame.currentline);
    return;
  }
}

/* Once a limit is passed, this raises an error before every instruction. So a case cannot go on by
 * catching the error with pcall. */
static void abort_hook(lua_State *lua, lua_Debug *event) {
  (void)event;
  tfm_guard *guard = guard_of(lua);
  if (!guard->place[0]) note_place(guard);
  lua_pushlightuserdata(lua, guard);
  lua_error(lua);
}

static void exceed(tfm_guard *guard, int limit) {
  if (guard->exceeded == WITHIN_LIMITS) guard->exceeded = limit;
  if (guard->lua) lua_sethook(guard->lua, abort_hook, LUA_MASKCOUNT, 1);
}

/* A second expiry means that no instruction has run since the first: Lua is inside a C function,
 * such as a pattern match, from which there is no safe way back. */
static void on_expiry(int number, siginfo_t *info, void *unused) {
  (void)number, (void)unused;
  if (info->si_code != SI_TIMER) return;
  tfm_guard *guard = info->si_value.sival_ptr;
  if (guard->exceeded == OUT_OF_TIME) {
    const ssize_t written =
        write(STDERR_FILENO, guard->timeout_message, strlen(guard->timeout_message));
    (void)written;
    _exit(TFM_BAD_INPUT);
  }
  guard->exceeded = OUT_OF_TIME;
  exceed(guard, OUT_OF_TIME);
}

/* The serial number of a table or a function is stored in the last bytes of its block. */
static void *serial_in(const void *block) {
  return (char *)block + malloc_usable_size((void *)block) - sizeof(uint64_t);
}

static void *allocate_numbered(tfm_guard *guard, size_t size) {
  void *block = malloc(size + sizeof guard->serial);
  guard->serial++;
  if (block) memcpy(serial_in(block), &guard->serial, sizeof guard->serial);
  return block;
}

uint64_t tfm_guard_serial(lua_State *lua, int index) {
  bool has_block = lua_istable(lua, index) || lua_isfunction(lua, index);
  if (lua_iscfunction(lua, index)) {
    has_block = lua_getupvalue(lua, index, 1) != NULL;
    lua_pop(lua, has_block);
  }
  uint64_t serial = 0;
  if (has_block) memcpy(&serial, serial_in(lua_topointer(lua, index)), sizeof serial);
  return serial;
}

/* Lua's allocator. It grants up to 1.5 times the limit, so that Lua runs on to the hook, which
 * finds the line at fault. */
static void *allocate(void *context, void *block, size_t old_size, size_t size) {
  tfm_guard *guard = context;
  const size_t limit = ((size_t)MEMORY_MEGABYTES << 20U) + guard->rows * BYTES_PER_ROW;
  /* For a new block, Lua gives its type in place of its size. */
  const bool numbered = !block && (old_size == LUA_TTABLE || old_size == LUA_TFUNCTION);
  if (!block) old_size = 0;
  const size_t others = guard->bytes - old_size;
  if (size == 0) {
    free(block);
    guard->bytes = others;
    return NULL;
  }
  if (size > old_size && (size > limit || others + size > limit)) {
    exceed(guard, OUT_OF_MEMORY);
    if (size > limit || others + size > limit + limit / 2) return NULL;
  }
  void *moved = numbered ? allocate_numbered(guard, size) : realloc(block, size);
  if (moved)
    guard->bytes = others + size;
  else
    exceed(guard, OUT_OF_MEMORY);
  return moved;
}

tfm_status tfm_guard_open(tfm_guard *guard, tfm_error *error) {
  *guard = (tfm_guard){.plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)};
  guard->lua = lua_newstate(allocate, guard);
  return guard->lua && guard->plain_locale ? TFM_OK : TFM_NO_MEMORY(error);
}

void tfm_guard_close(tfm_guard *guard) {
  if (guard->lua) lua_close(guard->lua);
  if (guard->plain_locale) freelocale(guard->plain_locale);
}

void tfm_guard_renew(tfm_guard *guard) {
  const double whole = floor(guard->seconds);
  const struct itimerspec allowance = {
      .it_value = {.tv_sec = (time_t)whole, .tv_nsec = (long)((guard->seconds - whole) * 1e9)},
      .it_interval = {.tv_sec = 1}};
  timer_settime(guard->timer, 0, &allowance, NULL);
}

void tfm_guard_allow_rows(tfm_guard *guard, size_t rows) {
  if (rows > MOST_ROWS - guard->rows) return;
  guard->rows += rows;
  tfm_guard_renew(guard);
}

/* Each call creates its own timer, because a timer belongs to one thread and does not survive a
 * fork. */
static bool start_timer(tfm_guard *guard, struct sigaction *previous) {
  struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID,
                           .sigev_signo = SIGVTALRM,
                           .sigev_value = {.sival_ptr = guard}};
  event.sigev_notify_thread_id = gettid();
  if (timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &guard->timer) != 0) return false;
  const struct sigaction action = {.sa_sigaction = on_expiry, .sa_flags = SA_SIGINFO | SA_RESTART};
  sigaction(SIGVTALRM, &action, previous);
  sigset_t expiry;
  sigemptyset(&expiry);
  sigaddset(&expiry, SIGVTALRM);
  pthread_sigmask(SIG_UNBLOCK, &expiry, NULL);
  tfm_guard_renew(guard);
  return true;
}

/* Walks the table, since looking a field up could allocate outside the protected call. */
static const char *text_field(lua_State *lua, const char *name) {
  const char *found = "";
  for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
    if (lua_type(lua, -2) == LUA_TSTRING && lua_type(lua, -1) == LUA_TSTRING &&
        strcmp(lua_tostring(lua, -2), name) == 0)
      found = lua_tostring(lua, -1);
  return found;
}

static tfm_status explain(tfm_guard *guard, tfm_error *error) {
  lua_State *lua = guard->lua;
  const char *place = guard->place[0] ? guard->place : guard->path;
  /* Without a place, none of the case's own code was running. */
  if (guard->exceeded != WITHIN_LIMITS && !guard->place[0] && guard->rows > 0)
    return TFM_REFUSE(error, "",
                      "%s: the case's tables are too long to read within the limit on %s; they may "
                      "have about %d rows in all, so thin them",
                      place, guard->exceeded == OUT_OF_TIME ? "processor time" : "memory",
                      MOST_ROWS);
  if (guard->exceeded == OUT_OF_TIME)
    return TFM_REFUSE(error, "", TIME_MESSAGE, place, guard->seconds);
  if (guard->exceeded == OUT_OF_MEMORY)
    return TFM_REFUSE(
        error, "",
        "%s: the case ran out of memory, of which it may use %d MB; look for a table "
        "or a string that grows without end, and give a table of millions of rows as a CSV file",
        place, MEMORY_MEGABYTES);
  if (lua_istable(lua, -1)) {
    const char *key = text_field(lua, "key");
    tfm_error_set(error, key, "%s", text_field(lua, "message"));
    return guard->status;
  }
  return TFM_FAIL(error, TFM_MACHINE_FAULT, "%s",
                  lua_type(lua, -1) == LUA_TSTRING ? lua_tostring(lua, -1) : "Lua failed");
}

tfm_status tfm_guard_call(tfm_guard *guard, const char *path, double seconds, lua_CFunction task,
                          void *context, tfm_error *error) {
  lua_State *lua = guard->lua;
  guard->path = path;
  guard->seconds = seconds;
  guard->rows = 0;
  guard->exceeded = WITHIN_LIMITS;
  guard->status = TFM_BAD_INPUT;
  guard->place[0] = '\0';
  const locale_t users_locale = uselocale(guard->plain_locale);
  snprintf(guard->timeout_message, sizeof guard->timeout_message, TIME_MESSAGE "\n", path, seconds);

  struct sigaction previous;
  if (!start_timer(guard, &previous)) {
    uselocale(users_locale);
    return TFM_FAIL(error, TFM_MACHINE_FAULT, "cannot start the timer that limits a case's time");
  }
  lua_pushcfunction(lua, task);
  lua_pushlightuserdata(lua, context);
  const bool failed = lua_pcall(lua, 1, 0, 0) != LUA_OK;
  timer_delete(guard->timer);
  sigaction(SIGVTALRM, &previous, NULL);
  lua_sethook(lua, NULL, 0, 0);

  const tfm_status status = failed ? explain(guard, error) : TFM_OK;
  lua_settop(lua, 0);
  /* Collect now if over an eighth of the limit is in use, so that one case's garbage does not count
   * against the next. */
  if (guard->bytes > (size_t)MEMORY_MEGABYTES << 17U) lua_gc(lua, LUA_GCCOLLECT);
  uselocale(users_locale);
  return status;
}
