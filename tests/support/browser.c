#include "tests/support/browser.h"

#include <stdio.h>
#include <unistd.h>

/* Escapes keep the findings clear of the entities that the dump would make of them. */
static const char collector[] =
    "<!DOCTYPE html><pre></pre><script>\n"
    "const found = {};\n"
    "const escaped = (c) => '\\\\u' + c.charCodeAt(0).toString(16).padStart(4, '0');\n"
    "onmessage = ({data: [name, text]}) => {\n"
    "  found[name] = JSON.parse(text);\n"
    "  document.querySelector('pre').textContent =\n"
    "    JSON.stringify(found).replace(/[<>&\\u00a0]/g, escaped);\n"
    "};\n"
    "</script>\n";

static void copy_with_probe(const char *name, const char *probe) {
  char *page = read_whole_file(scratch_path("%s/report.html", name), NULL);
  const char *styles = strstr(page, "<style>");
  FILE *copy = fopen(scratch_path("%s.html", name), "w");
  require(styles && copy, "cannot copy the report of %s", name);
  fprintf(copy, "%.*s<script>%s</script>%s", (int)(styles - page), page, probe, styles);
  assert_int_equal(fclose(copy), 0);
  free(page);
}

char *read_probe(const char *path) {
  char *prelude = read_whole_file(SOURCE_DIR "/tests/support/probe_prelude.js", NULL),
       *own = read_whole_file(path, NULL), *probe = NULL;
  require(asprintf(&probe, "'use strict';\n{\n%s%s}\n", prelude, own) > 0, "no memory");
  free(prelude);
  free(own);
  return probe;
}

static const char *write_frames(int width, const char *const *names, const char *probe_path) {
  char *probe = read_probe(probe_path);
  const char *path = scratch_file("frames.html", collector);
  FILE *frames = fopen(path, "a");
  require(frames, "cannot write %s", path);
  for (; *names; names++) {
    copy_with_probe(*names, probe);
    fprintf(frames, "<iframe name='%s' src='%s.html' width=%d></iframe>\n", *names, *names, width);
  }
  assert_int_equal(fclose(frames), 0);
  free(probe);
  return path;
}

process start_browser(const char *const *prefix, const char *const *options) {
  char home[1100], profile[1100];
  snprintf(home, sizeof home, "HOME=%s", scratch_path("."));
  snprintf(profile, sizeof profile, "--user-data-dir=%s", scratch_path("browser"));
  /* Chromium refuses to start as root with its sandbox on. */
  const char *const browser[] = {"env",
                                 home,
                                 "chromium",
                                 "--headless",
                                 "--disable-gpu",
                                 "--disable-quic",
                                 "--no-first-run",
                                 "--disable-background-networking",
                                 "--disable-sync",
                                 "--disable-component-update",
                                 profile,
                                 geteuid() == 0 ? "--no-sandbox" : NULL,
                                 NULL};
  const char *const *const lists[] = {prefix, browser, options};
  const char *words[32] = {0}, **end = words;
  for (size_t i = 0; i < 3; i++)
    for (const char *const *word = lists[i]; *word; word++)
      *end++ = *word;
  return start_program(words);
}

json_t *probe_reports_at(int width, const char *const *names, const char *probe_path) {
  const char *options[] = {"--virtual-time-budget=5000", "--dump-dom",
                           write_frames(width, names, probe_path), NULL};
  outcome browser = finish_program(start_browser((const char *[]){NULL}, options));
  require(browser.status != 127, "these tests need chromium on PATH");
  assert_exit(browser, 0);
  const char *start = strstr(browser.out, "<pre>");
  json_t *found = start ? json_loads(start + strlen("<pre>"), JSON_DISABLE_EOF_CHECK, NULL) : NULL;
  require(found, "no page reported back: %s", browser.err);
  outcome_free(&browser);
  return found;
}
