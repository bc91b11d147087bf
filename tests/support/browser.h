/* Opening pages in headless Chromium. */
#pragma once

#include "tests/support/program.h"

/* A probe's script, after probe_prelude.js. Free it. */
char *read_probe(const char *path);

/* Starts the browser with a profile in the scratch folder. `prefix` is the command that runs it,
 * and both lists end with NULL. */
process start_browser(const char *const *prefix, const char *const *options);

/* Opens a copy of NAME/report.html in the scratch folder for each name, all in one browser, with
 * the script at `probe_path` ahead of the page's own. The script posts [window.name, JSON text] to
 * its parent. The result maps each name to what it posted. `names` ends with NULL. */
json_t *probe_reports_at(int width, const char *const *names, const char *probe_path);
#define probe_reports(...) probe_reports_at(1200, __VA_ARGS__)
