/* Command lines, as words ended by NUL, and the values of a sweep's --vary. */
#include "dsl/cli/arguments.h"
#include "dsl/cli/sweep/axes.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 32 };

static void read_axes(const tfm_arguments *arguments) {
  static tfm_host *host;
  tfm_error error;
  if (!host && tfm_host_create(&host, &error) != TFM_OK) abort();
  tfm_axes axes;
  if (tfm_axes_read(host, arguments, &axes, &error) == TFM_OK) {
    if (axes.runs < 1 || axes.runs > TFM_MOST_RUNS) abort();
    for (size_t column = 0; column < json_array_size(axes.names); column++)
      if (!*tfm_axes_value(&axes, axes.runs - 1, column)) abort();
  }
  tfm_axes_free(&axes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char *text = calloc(size + 1, 1), *line[MOST_WORDS + 1] = {"twofluid"};
  if (!text) return 0;
  memcpy(text, data, size);
  for (size_t count = 1, start = 0; count < MOST_WORDS && start < size; count++) {
    line[count] = text + start;
    start += strlen(text + start) + 1;
  }
  tfm_arguments arguments;
  tfm_error error = {0};
  const tfm_status status = tfm_arguments_parse(line, &arguments, &error);
  if (status != TFM_OK && (status != TFM_BAD_INPUT || !error.message[0])) abort();
  if (status == TFM_OK && !arguments.help && !arguments.version) {
    if (arguments.command->operand && !tfm_output_folder(&arguments)) abort();
    /* --rows would open whatever file the input names; its reader has a fuzzer of its own. */
    if (tfm_option_value(&arguments, "--vary", 0) && !tfm_option_value(&arguments, "--rows", 0))
      read_axes(&arguments);
  }
  tfm_arguments_free(&arguments);
  free(text);
  return 0;
}
