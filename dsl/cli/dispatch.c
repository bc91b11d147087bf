/* Carries out a command line, and turns its outcome into messages and an exit status. */
#include "dsl/cli/dispatch.h"

#include "dsl/cli/help.h"
#include "dsl/cli/terminal.h"
#include "runtime/core/error.h"
#include "runtime/results/summary.h"
#include "runtime/stepping/arkode.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

FILE *tfm_json_stream(const tfm_arguments *arguments) {
  if (arguments->printed_json) *arguments->printed_json = true;
  return stdout;
}

void tfm_print_json(const tfm_arguments *arguments, const json_t *document) {
  json_dumpf(document, tfm_json_stream(arguments), JSON_INDENT(2));
  putchar('\n');
}

/* Whether --json was given and no document has been printed yet. Searches the raw words, because
 * parsing may have failed before it reached that option. */
static bool json_is_pending(const tfm_arguments *arguments) {
  if (arguments->printed_json && *arguments->printed_json) return false;
  for (char *const *word = arguments->line; *word && strcmp(*word, "--") != 0; word++)
    if (strcmp(*word, "--json") == 0) return true;
  return false;
}

int tfm_conclude(const tfm_arguments *arguments, tfm_status status, const tfm_error *error) {
  if (status != TFM_OK && json_is_pending(arguments)) {
    json_auto_t *document = json_pack("{ss so}", "status", tfm_status_name(status), "error",
                                      tfm_json_text(error->message));
    tfm_print_json(arguments, document);
  }
  const char *cause = fflush(stdout) != 0 ? strerror(errno) : ferror(stdout) ? "it failed" : NULL;
  if (status != TFM_OK) fprintf(stderr, "%s\n", error->message);
  if (!cause) return tfm_exit_status(status);
  fprintf(stderr, "twofluid: cannot write to standard output: %s\n", cause);
  return tfm_exit_status(status == TFM_OK ? TFM_MACHINE_FAULT : status);
}

static void print_version(void) {
  char sundials[32];
  tfm_sundials_version(sundials, sizeof sundials);
  printf("twofluid %s (SUNDIALS %s)\n", TFM_VERSION, sundials);
}

static void do_nothing(int number) {
  (void)number;
}

void tfm_survive_failed_writes(void) {
  /* An empty handler and not SIG_IGN, which the C compiler's process would inherit. */
  const struct sigaction action = {.sa_handler = do_nothing, .sa_flags = SA_RESTART};
  sigaction(SIGPIPE, &action, NULL);
  sigaction(SIGXFSZ, &action, NULL);
}

static void show_compiling(size_t done, size_t count) {
  if (done == count)
    fputs("\r\033[K", stderr);
  else
    fprintf(stderr, "\r\033[Kcompiling kernels, once for this kind of case: %zu of %zu", done + 1,
            count);
}

static bool shows_progress(const tfm_arguments *arguments) {
  const char *kind = getenv("TERM");
  return isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0) &&
         !tfm_option_value(arguments, "--quiet", 0);
}

int tfm_dispatch(char *const *line) {
  tfm_survive_failed_writes();
  TFM_AUTO(tfm_arguments_free) tfm_arguments arguments;
  tfm_error error = {0};
  tfm_status status = tfm_arguments_parse(line, &arguments, &error);
  tfm_listen_to_compiling(status == TFM_OK && shows_progress(&arguments) ? show_compiling : NULL);
  if (status == TFM_OK && arguments.version)
    print_version();
  else if (status == TFM_OK && arguments.help)
    tfm_write_help(stdout, arguments.command);
  else if (status == TFM_OK)
    status = arguments.command->execute(&arguments, &error);
  return tfm_conclude(&arguments, status, &error);
}
