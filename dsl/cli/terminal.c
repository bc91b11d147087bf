/* Progress, warnings and signals for a run at a terminal. Generated projects compile this as plain
 * C11, so it asks for POSIX itself. */
#if !defined(_GNU_SOURCE) && !defined(_XOPEN_SOURCE)
#define _XOPEN_SOURCE 700 /* NOLINT(bugprone-reserved-identifier) */
#endif

#include "terminal.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Seconds between progress lines. In a log the interval doubles, up to longest_log_silence. */
static const double redraw_every = 0.2, first_log_line = 5, longest_log_silence = 600;

static volatile sig_atomic_t caught;

static void note_signal(int number) {
  if (!caught) caught = number;
}

void tfm_catch_signals(void) {
  /* The handler stays installed after a signal, because timeout and mpirun send theirs twice. */
  struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
  sigfillset(&action.sa_mask);
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  signal(SIGXFSZ, SIG_IGN);
}

int tfm_caught_signal(void) {
  return caught;
}

int tfm_exit_status(tfm_status status) {
  if (status != TFM_STOPPED) return (int)status;
  return 128 + (caught ? caught : SIGINT);
}

void tfm_terminal_clear(tfm_terminal *terminal) {
  if (terminal->line_shown) fputs("\r\033[K", stderr);
  terminal->line_shown = false;
}

static void describe_duration(char *text, size_t size, double seconds) {
  if (seconds < 100)
    snprintf(text, size, "%.0f s", seconds);
  else if (seconds < 100 * 60)
    snprintf(text, size, "%.0f min", seconds / 60);
  else
    snprintf(text, size, "%.1f h", seconds / 3600);
}

static void show_line(tfm_terminal *terminal, const tfm_progress *progress) {
  const double rate = (progress->time - progress->start) / progress->wall_seconds;
  char left[32], line[160];
  describe_duration(left, sizeof left, (progress->stop - progress->time) / rate);
  snprintf(line, sizeof line, "%3d%%  %s  %s left", (int)(100 * progress->time / progress->stop),
           progress->text, left);
  fprintf(stderr, terminal->interactive ? "\r%s\033[K" : "%s\n", line);
  terminal->line_shown = terminal->interactive;
}

static bool on_progress(const tfm_progress *progress, void *context) {
  tfm_terminal *terminal = context;
  const double seconds = progress->wall_seconds;
  terminal->resumed_at = progress->start;
  if (!terminal->quiet && seconds >= terminal->next_seconds && progress->time > progress->start) {
    show_line(terminal, progress);
    const double log_pause = seconds < longest_log_silence ? seconds : longest_log_silence;
    terminal->next_seconds = seconds + (terminal->interactive ? redraw_every : log_pause);
  }
  return !caught;
}

static void on_warning(const char *warning, void *context) {
  tfm_terminal_clear(context);
  fprintf(stderr, "warning: %s\n", warning);
}

void tfm_terminal_attach(tfm_terminal *terminal, tfm_run_options *options) {
  const char *kind = getenv("TERM");
  terminal->interactive = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
  terminal->next_seconds = terminal->interactive ? redraw_every : first_log_line;
  options->on_progress = on_progress;
  options->on_warning = on_warning;
  options->context = terminal;
  tfm_catch_signals();
}

void tfm_terminal_summary(const tfm_run_result *result, const char *folder) {
  tfm_run_result_print(stdout, result);
  if (folder) printf("%zu frames are in %s; open report.html there.\n", result->frames, folder);
}
