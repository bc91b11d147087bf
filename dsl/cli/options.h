/* The options that commands share, and look-ups in a parsed command line. */
#pragma once

#include "dsl/cli/command.h"

/* Every command, in no order, ended by NULL. The build writes this list. */
extern const tfm_command *const tfm_commands[];

/* The commands by rank. NULL past the last. */
const tfm_command *tfm_command_at(size_t index);

/* A command's own options, then those that it shares with others. NULL past the last. */
const tfm_option *tfm_option_at(const tfm_command *command, size_t index);

typedef struct tfm_given_option {
  const tfm_option *option;
  const char *value;
} tfm_given_option;

struct tfm_arguments {
  char *const *line;
  const tfm_command *command; /* NULL with `version`, and with `help` for all commands */
  bool help, version;
  const char **operands; /* the first is the case, for a command that reads one */
  tfm_given_option *given;
  char **overrides;
  const char **readable;
  size_t operand_count, given_count, override_count, readable_count;
  char *default_folder;
  bool *printed_json; /* set by tfm_json_stream */
};
