/* Solves the generated case, as `twofluid run` does. */
#include "case.h"
#include "terminal.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

static const char usage[] = "Usage: solver [OPTIONS]\n"
                            "  -o DIR       write into this folder instead of results/<case name>\n"
                            "  --resume     go on from the folder's checkpoint\n"
                            "  --threads N  use at most this many threads\n"
                            "  --quiet      show no progress and no closing summary\n"
                            "  --json       make standard output one JSON document\n";

typedef struct choices {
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

static bool read_choices(int count, char **words, choices *chosen) {
  static const struct option options[] = {
      {"resume", no_argument, NULL, 'r'}, {"threads", required_argument, NULL, 't'},
      {"quiet", no_argument, NULL, 'q'},  {"json", no_argument, NULL, 'j'},
      {"help", no_argument, NULL, 'h'},   {0}};
  for (int option = 0; (option = getopt_long(count, words, "ho:", options, NULL)) != -1;) {
    if (option == '?' || (option == 't' && !read_threads(optarg, &chosen->run.threads)))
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
  const tfm_status status =
      tfm_run(&generated_case, &tfm_generated_kernels, &chosen->run, &result, &error);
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
  choices chosen = {.run.folder = folder};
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
