#include "tests/support/devtools.h"

#include "tests/support/browser.h"
#include "tests/support/commands.h"

#include <fcntl.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

/* Chromium reads commands from the first, and answers on the second. Each message ends in a zero.
 */
enum { COMMANDS = 3, ANSWERS = 4, SWIPE_STEPS = 6 };

static struct {
  process browser;
  FILE *commands, *answers;
  char session[64];
  json_t *last;
  json_int_t sent, loads;
} tab;

static void receive(void) {
  char *text = NULL;
  size_t size = 0;
  require(getdelim(&text, &size, '\0', tab.answers) > 0, "the browser has ended");
  json_decref(tab.last);
  tab.last = json_loads(text, 0, NULL);
  free(text);
  const char *event = json_string_value(json_object_get(tab.last, "method"));
  tab.loads += event && strcmp(event, "Page.loadEventFired") == 0;
}

const json_t *browser_call(const char *method, const char *format, ...) {
  va_list values;
  va_start(values, format);
  json_auto_t *message = json_pack("{sI ss so ss*}", "id", ++tab.sent, "method", method, "params",
                                   json_vpack_ex(NULL, 0, format, values), "sessionId",
                                   *tab.session ? tab.session : NULL);
  va_end(values);
  require(message && json_dumpf(message, tab.commands, 0) == 0 && fputc('\0', tab.commands) == 0 &&
              fflush(tab.commands) == 0,
          "cannot send %s", method);
  do
    receive();
  while (json_integer_value(json_object_get(tab.last, "id")) != tab.sent);
  const json_t *result = json_object_get(tab.last, "result");
  require(result, "%s: %s", method, text_at(json_object_get(tab.last, "error"), "message"));
  return result;
}

const json_t *evaluate(const char *format, ...) {
  char expression[1024];
  va_list values;
  va_start(values, format);
  vsnprintf(expression, sizeof expression, format, values);
  va_end(values);
  const json_t *result = browser_call("Runtime.evaluate", "{ss sb sb}", "expression", expression,
                                      "returnByValue", true, "awaitPromise", true);
  const json_t *value = json_object_get(result, "result");
  require(!json_object_get(result, "exceptionDetails"), "%s: %s", expression,
          text_at(value, "description"));
  return json_object_get(value, "value");
}

/* A shell moves the pipes' ends to where the browser expects them. */
void open_browser(const char *probe_path) {
  int commands[2] = {-1, -1}, answers[2] = {-1, -1};
  require(pipe(commands) == 0 && pipe(answers) == 0 &&
              fcntl(commands[1], F_SETFD, FD_CLOEXEC) == 0 &&
              fcntl(answers[0], F_SETFD, FD_CLOEXEC) == 0,
          "cannot make pipes");
  char script[128];
  snprintf(script, sizeof script, "exec \"$@\" 20<&%d 21>&%d %d<&20 %d>&21", commands[0],
           answers[1], COMMANDS, ANSWERS);
  /* Without its cache, Back loads a page again, as it does for a file. */
  tab.browser = start_browser(
      (const char *[]){"bash", "-c", script, "browser", NULL},
      (const char *[]){"--remote-debugging-pipe", "--disable-features=BackForwardCache", NULL});
  close(commands[0]);
  close(answers[1]);
  tab.commands = fdopen(commands[1], "w"), tab.answers = fdopen(answers[0], "r");
  char target[64];
  snprintf(target, sizeof target, "%s",
           text_at(browser_call("Target.createTarget", "{ss}", "url", "about:blank"), "targetId"));
  snprintf(
      tab.session, sizeof tab.session, "%s",
      text_at(browser_call("Target.attachToTarget", "{ss sb}", "targetId", target, "flatten", true),
              "sessionId"));
  char *probe = read_probe(probe_path);
  browser_call("Page.enable", "{}");
  browser_call("Page.addScriptToEvaluateOnNewDocument", "{ss}", "source", probe);
  free(probe);
}

void close_browser(void) {
  *tab.session = '\0';
  browser_call("Browser.close", "{}");
  outcome ended = finish_program(tab.browser);
  outcome_free(&ended);
  fclose(tab.commands);
  fclose(tab.answers);
  json_decref(tab.last);
}

static void await_load(json_int_t earlier_loads) {
  while (tab.loads == earlier_loads)
    receive();
  evaluate("probe.settle()");
}

static void go_to(const char *folder, const char *file) {
  const json_int_t loads = tab.loads;
  browser_call("Page.navigate", "{ss+++}", "url", "file://", scratch_path("%s", folder), "/", file);
  await_load(loads);
}

static void leave(void) {
  scratch_file("elsewhere.html", "<p>Another page");
  go_to(".", "elsewhere.html");
}

void open_report(const char *folder, bool on_phone) {
  leave();
  browser_call("Emulation.setDeviceMetricsOverride", "{si si si sb}", "width",
               on_phone ? 390 : 1280, "height", 800, "deviceScaleFactor", 1, "mobile", on_phone);
  browser_call("Emulation.setTouchEmulationEnabled", "{sb}", "enabled", on_phone);
  go_to(folder, "report.html");
}

void leave_and_return(void) {
  leave();
  const json_t *entries =
      json_object_get(browser_call("Page.getNavigationHistory", "{}"), "entries");
  const int earlier = (int)number_at(json_array_get(entries, json_array_size(entries) - 2), "id");
  const json_int_t loads = tab.loads;
  browser_call("Page.navigateToHistoryEntry", "{si}", "entryId", earlier);
  await_load(loads);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_REALTIME, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void touch(const char *type, const pixel *at, double time) {
  browser_call("Input.dispatchTouchEvent", "{ss so sf}", "type", type, "touchPoints",
               at ? json_pack("[{sf sf}]", "x", at->x, "y", at->y) : json_array(), "timestamp",
               time);
}

/* The touches bear their times, so that a busy machine does not part them. */
void tap(pixel at, int count) {
  const double began = now();
  for (int i = 0; i < 2 * count; i++)
    touch(i % 2 ? "touchEnd" : "touchStart", i % 2 ? NULL : &at, began + 1e-3 * i);
}

/* The finger rests before it lifts, so that nothing flings on. */
void swipe(pixel from, pixel to) {
  touch("touchStart", &from, now());
  for (int step = 1; step <= SWIPE_STEPS; step++)
    touch("touchMove",
          &(pixel){from.x + (to.x - from.x) * step / SWIPE_STEPS,
                   from.y + (to.y - from.y) * step / SWIPE_STEPS},
          now());
  evaluate("probe.wait(120)");
  touch("touchEnd", NULL, now());
  evaluate("probe.settle()");
}
