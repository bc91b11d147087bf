/* The options that commands share, and look-ups in a parsed command line. */
#include "dsl/cli/options.h"

#include "dsl/units/characters.h"
#include "runtime/core/error.h"

#include <stdlib.h>
#include <string.h>

/* Which commands take a shared option: those that read a case, that write a folder, or all. */
typedef enum scope { READERS, WRITERS, EVERYONE } scope;

static const struct {
  scope scope;
  tfm_option option;
} shared[] = {
    {WRITERS, {"-o", "DIR", "write into this folder instead of one under results/", false}},
    {READERS, {"--set", "NAME=VALUE", "replace a param, or a key such as time.step", true}},
    {READERS, {"--allow-read", "DIR", "let the case read this folder besides its own", true}},
    {WRITERS, {"--quiet", NULL, "show no progress", false}},
    {EVERYONE, {"--json", NULL, "make standard output one JSON document", false}},
    {EVERYONE, {"--help", NULL, "show this command's options", false}},
};

const tfm_option *tfm_option_at(const tfm_command *command, size_t index) {
  for (const tfm_option *own = command->options; own && own->name; own++)
    if (index-- == 0) return own;
  const bool takes[] = {
      [READERS] = command->reads_case, [WRITERS] = command->writes_folder, [EVERYONE] = true};
  for (size_t i = 0; i < TFM_COUNT(shared); i++)
    if (takes[shared[i].scope] && index-- == 0) return &shared[i].option;
  return NULL;
}

static bool comes_before(const tfm_command *one, const tfm_command *other) {
  return one->rank != other->rank ? one->rank < other->rank : strcmp(one->name, other->name) < 0;
}

const tfm_command *tfm_command_at(size_t index) {
  for (const tfm_command *const *command = tfm_commands; *command; command++) {
    size_t place = 0;
    for (const tfm_command *const *other = tfm_commands; *other; other++)
      place += comes_before(*other, *command);
    if (place == index) return *command;
  }
  return NULL;
}

const char *tfm_option_value(const tfm_arguments *arguments, const char *name, size_t index) {
  for (size_t i = 0; i < arguments->given_count; i++)
    if (strcmp(arguments->given[i].option->name, name) == 0 && index-- == 0)
      return arguments->given[i].value;
  return NULL;
}

tfm_status tfm_option_count(const tfm_arguments *arguments, const char *name, int most, int *count,
                            tfm_error *error) {
  const char *text = tfm_option_value(arguments, name, 0);
  if (!text) return TFM_OK;
  char *end;
  const long value = strtol(text, &end, 10);
  if (*end || value < 1 || value > most)
    return TFM_REFUSE(error, "", "%s is '%s'; it must be a whole number from 1 to %d", name, text,
                      most);
  *count = (int)value;
  return TFM_OK;
}

tfm_status tfm_refuse_options(const tfm_arguments *arguments, const char *names, const char *form,
                              tfm_error *error) {
  for (size_t i = 0; i < arguments->given_count; i++) {
    const char *name = arguments->given[i].option->name;
    if (tfm_is_listed(name, strlen(name), names))
      return TFM_REFUSE(error, "", "%s would be ignored: it is for %s", name, form);
  }
  return TFM_OK;
}

tfm_request tfm_request_of(const tfm_arguments *arguments) {
  return (tfm_request){.path = arguments->operands[0],
                       .overrides = (const char *const *)arguments->overrides,
                       .override_count = arguments->override_count,
                       .readable = arguments->readable,
                       .readable_count = arguments->readable_count,
                       .uniform_only = arguments->command->rows_are_flows &&
                                       tfm_option_value(arguments, "--rows", 0) &&
                                       !tfm_option_value(arguments, "--line", 0)};
}

bool tfm_is_overridden(const tfm_arguments *arguments, const char *name) {
  const size_t length = strlen(name);
  for (size_t i = 0; i < arguments->override_count; i++)
    if (strncmp(arguments->overrides[i], name, length) == 0 &&
        arguments->overrides[i][length] == '=')
      return true;
  return false;
}

const char *tfm_output_folder(const tfm_arguments *arguments) {
  const char *chosen = tfm_option_value(arguments, "-o", 0);
  return chosen ? chosen : arguments->default_folder;
}
