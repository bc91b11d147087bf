/* Solves the generated case, as `twofluid run` does. */
#include "case.h"
#include "terminal.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] = "Usage: solver [OPTIONS]\n"
                            "  -o DIR       write into this folder instead of results/<case name>\n"
                            "  --resume     go on from the folder's checkpoint\n"
                            "  --method M   integrate with this method instead of the case's\n"
                            "  --step X     take fixed steps of X seconds\n"
                            "  --rtol X     adapt the steps to this relative tolerance\n"
                            "  --threads N  use at most this many threads\n"
                            "  --quiet      show no progress and no closing summary\n"
                            "  --json       make standard output one JSON document\n";

typedef struct choices {
  tfm_case setup;
  tfm_run_options run;
  tfm_terminal terminal;
  bool json, help;
} choices;

static bool read_threads(const char *text, int *threads) {
  char *end = NULL;
  const long count = strtol(text, &end, 10);
  *threads = (int)count;
  if (!*end && count >= 1 && count <= 1024) return true;
  fprintf(stderr, "--threads is '%s'; it must be a whole number from 1 to 1024\n", text);
  return false;
}

static bool read_method(const char *name, choices *chosen) {
  static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+";
  tfm_time *time = &chosen->setup.time;
  time->method = name, time->order = 0, time->butcher.stages = 0;
  if (!name[strspn(name, letters)] && strlen(name) < 160) return true;
  fprintf(stderr, "--method is '%s'; `twofluid methods` lists the names\n", name);
  return false;
}

static bool read_stepping(const char *text, bool fixed, choices *chosen) {
  char *end = NULL;
  const double value = strtod(text, &end);
  tfm_time *time = &chosen->setup.time;
  time->atol = !fixed && time->rtol > 0 ? time->atol * value / time->rtol : 0;
  time->step = fixed ? value : 0, time->rtol = fixed ? 0 : value, time->cfl = 0;
  if (!*end && value > 0 && value < (fixed ? 1e300 : 1)) return true;
  fprintf(stderr, "--%s is '%s'; it must be a positive number%s\n", fixed ? "step" : "rtol", text,
          fixed ? " of seconds" : " below 1");
  return false;
}

/* The options go into the stored settings, so that --resume notices other ones. Free the result. */
static char *settings_of(const tfm_case *setup) {
  const tfm_time *time = &setup->time, *own = &generated_case.time;
  const char *given = setup->origin.settings;
  if (!given || (time->method == own->method && time->step == own->step && time->rtol == own->rtol))
    return NULL;
  const size_t size = strlen(given) + 512;
  char *settings = malloc(size);
  if (settings)
    snprintf(settings, size, "%.*s, \"--method\": \"%s\", \"--step\": %.17g, \"--rtol\": %.17g}",
             (int)strlen(given) - 1, given, time->method == own->method ? "" : time->method,
             time->step, time->rtol);
  return settings;
}

static bool read_choices(int count, char **words, choices *chosen) {
  static const struct option options[] = {{"resume", no_argument, NULL, 'r'},
                                          {"threads", required_argument, NULL, 't'},
                                          {"quiet", no_argument, NULL, 'q'},
                                          {"json", no_argument, NULL, 'j'},
                                          {"method", required_argument, NULL, 'm'},
                                          {"step", required_argument, NULL, 's'},
                                          {"rtol", required_argument, NULL, 'e'},
                                          {"help", no_argument, NULL, 'h'},
                                          {0}};
  for (int option = 0; (option = getopt_long(count, words, "ho:", options, NULL)) != -1;) {
    if (option == '?' || (option == 't' && !read_threads(optarg, &chosen->run.threads)) ||
        (option == 'm' && !read_method(optarg, chosen)) ||
        ((option == 's' || option == 'e') && !read_stepping(optarg, option == 's', chosen)))
      return false;
    if (option == 'o') chosen->run.folder = optarg;
    chosen->run.resume |= option == 'r';
    chosen->terminal.quiet |= option == 'q';
    chosen->json |= option == 'j';
    chosen->help |= option == 'h';
  }
  if (optind < count) fprintf(stderr, "'%s' is not an option\n", words[optind]);
  return optind == count;
}

/* For a run that never began, and so has no summary. */
static void print_failure_as_json(const char *message) {
  fputs("{\"status\": \"failed\", \"error\": \"", stdout);
  for (const unsigned char *byte = (const unsigned char *)message; *byte; byte++)
    printf(*byte < ' ' || *byte == '"' || *byte == '\\' ? "\\u%04x" : "%c", *byte);
  puts("\"}");
}

static tfm_status solve(choices *chosen) {
  tfm_run_result result;
  tfm_error error;
  tfm_terminal_attach(&chosen->terminal, &chosen->run);
  char *settings = settings_of(&chosen->setup);
  if (settings) chosen->setup.origin.settings = settings;
  const tfm_status status =
      tfm_run(&chosen->setup, &tfm_generated_kernels, &chosen->run, &result, &error);
  free(settings);
  tfm_terminal_clear(&chosen->terminal);
  if (chosen->json && result.summary)
    puts(result.summary);
  else if (chosen->json)
    print_failure_as_json(error.message);
  else if (status == TFM_OK && !chosen->terminal.quiet)
    tfm_terminal_summary(&result, chosen->run.folder);
  if (status != TFM_OK) fprintf(stderr, "%s\n", error.message);
  tfm_run_result_release(&result);
  return status;
}

int main(int count, char **words) {
  char folder[512];
  snprintf(folder, sizeof folder, "results/%s", generated_case.origin.name);
  choices chosen = {.setup = generated_case, .run.folder = folder};
  if (!read_choices(count, words, &chosen)) {
    fputs(usage, stderr);
    return TFM_BAD_INPUT;
  }
  if (chosen.help) fputs(usage, stdout);
  const tfm_status status = chosen.help ? TFM_OK : solve(&chosen);
  if (fflush(stdout) == 0 && !ferror(stdout)) return tfm_exit_status(status);
  perror("cannot write to standard output");
  return tfm_exit_status(status == TFM_OK ? TFM_MACHINE_FAULT : status);
}
