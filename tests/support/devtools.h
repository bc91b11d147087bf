/* One tab of headless Chromium, driven through its DevTools protocol over a pipe. Unlike the events
 * that a script makes, these are the browser's own: they scroll, go back and print. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* The script at `probe_path` runs ahead of each page's own. */
void open_browser(const char *probe_path);
void close_browser(void);

/* The parameters are as for json_pack. The result holds until the next call. */
const json_t *browser_call(const char *method, const char *format, ...);

/* The value of an expression, or of the promise that it gives. It holds until the next call. */
const json_t *evaluate(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Opens FOLDER/report.html of the scratch folder anew, on a phone or in a window of 1,280 px. */
void open_report(const char *folder, bool on_phone);

/* Goes to another page, and presses Back. */
void leave_and_return(void);

typedef struct pixel {
  double x, y;
} pixel;

void tap(pixel at, int count);
void swipe(pixel from, pixel to);
