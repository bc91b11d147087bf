/* Parses a command line against the commands' option tables. */
#include "dsl/cli/arguments.h"

#include "runtime/core/error.h"
#include "runtime/core/nearest.h"
#include "runtime/core/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MISUSE(error, ...) TFM_FAIL(error, TFM_BAD_INPUT, "twofluid: " __VA_ARGS__)

static bool is(const char *word, const char *name) {
  return word && strcmp(word, name) == 0;
}

static bool asks_for_help(const char *word) {
  return is(word, "--help") || is(word, "-h");
}

size_t tfm_length_without_lua(const char *name) {
  const size_t length = strlen(name), suffix = strlen(".lua");
  return length > suffix && is(name + length - suffix, ".lua") ? length - suffix : length;
}

static bool is_number(const char *word) {
  if (!word) return false;
  char *end = NULL;
  (void)strtod(word, &end);
  return end != word && *end == '\0';
}

static bool can_be_value(const char *word) {
  return word && *word && strncmp(word, "--", 2) != 0;
}

static tfm_status find_command(const char *word, tfm_arguments *arguments, tfm_error *error) {
  tfm_nearest nearest = {.word = word};
  for (const tfm_command *const *command = tfm_commands; *command; command++) {
    if (is(word, (*command)->name)) {
      arguments->command = *command;
      return TFM_OK;
    }
    tfm_nearest_offer(&nearest, (*command)->name);
  }
  tfm_nearest_offer(&nearest, "--help");
  tfm_nearest_offer(&nearest, "--version");
  if (tfm_length_without_lua(word) < strlen(word))
    return MISUSE(error, "a command comes before the case, as in 'twofluid run %s'", word);
  if (nearest.name)
    return MISUSE(error, "unknown command '%s'; did you mean '%s'?", word, nearest.name);
  return MISUSE(error, "unknown command '%s'; 'twofluid --help' lists the commands", word);
}

static tfm_status find_option(const tfm_command *command, const char *word,
                              const tfm_option **option, tfm_error *error) {
  char name[64];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
  tfm_nearest nearest = {.word = name};
  for (size_t i = 0; (*option = tfm_option_at(command, i)); i++) {
    if (is(name, (*option)->name)) return TFM_OK;
    tfm_nearest_offer(&nearest, (*option)->name);
  }
  if (nearest.name)
    return MISUSE(error, "%s has no option '%s'; did you mean '%s'?", command->name, name,
                  nearest.name);
  return MISUSE(error, "%s has no option '%s'; 'twofluid %s --help' lists its options",
                command->name, name, command->name);
}

static tfm_status add_override(tfm_arguments *arguments, char *owned, tfm_error *error) {
  if (!owned) return TFM_NO_MEMORY(error);
  arguments->overrides[arguments->override_count++] = owned;
  return TFM_OK;
}

/* Parses the option at `*word`, and leaves `*word` on the last word that it used. */
static tfm_status parse_option(tfm_arguments *arguments, char *const **word, tfm_error *error) {
  const tfm_option *option = NULL;
  TFM_TRY(find_option(arguments->command, **word, &option, error));
  if (!option->repeats && tfm_option_value(arguments, option->name, 0))
    return MISUSE(error, "%s is given twice; keep one", option->name);
  const char *equals = strchr(**word, '=');
  const char *value = equals ? equals + 1 : "";
  if (!option->value && equals) return MISUSE(error, "%s takes no value", option->name);
  if (option->value && !equals && can_be_value((*word)[1])) value = *++*word;
  if (option->value && !*value)
    return MISUSE(error, "%s needs a value: %s %s", option->name, option->name, option->value);

  arguments->given[arguments->given_count++] = (tfm_given_option){option, value};
  if (is(option->name, "--allow-read")) arguments->readable[arguments->readable_count++] = value;
  if (!is(option->name, "--set")) return TFM_OK;
  if (*value == '=' || !strchr(value, '='))
    return MISUSE(error, "--set takes NAME=VALUE, such as time.step=0.01, and got '%s'", value);
  return add_override(arguments, strdup(value), error);
}

static bool is_arkode_key(const char *word) {
  return tfm_starts_with(word, "arkode.") && tfm_length_without_lua(word) == strlen(word);
}

/* Turns "arkode.KEY VALUE" into an override, which the schema checks later. A number after VALUE is
 * its second part. Leaves `*word` on the last word that it used. */
static tfm_status parse_arkode_option(tfm_arguments *arguments, char *const **word,
                                      tfm_error *error) {
  const char *key = **word;
  if (strchr(key, '=')) return add_override(arguments, strdup(key), error);
  if (!can_be_value((*word)[1])) return MISUSE(error, "%s needs a value after it", key);
  const char *first = *++*word;
  const char *second = is_number((*word)[1]) ? *++*word : "";
  char *override = NULL;
  if (asprintf(&override, "%s=%s%s%s", key, first, *second ? " " : "", second) < 0) override = NULL;
  return add_override(arguments, override, error);
}

static tfm_status add_operand(tfm_arguments *arguments, const char *word, tfm_error *error) {
  const tfm_command *command = arguments->command;
  if (!command->operand)
    return MISUSE(error, "%s takes only options, and got '%s'", command->name, word);
  if (arguments->operands[0] && !command->operand_repeats)
    return MISUSE(error, "%s takes one %s, and got '%s' and '%s'; %s", command->name,
                  command->operand, arguments->operands[0], word,
                  command->reads_case && strchr(word, '=') ? "put --set before NAME=VALUE"
                                                           : "quote anything that holds blanks");
  arguments->operands[arguments->operand_count++] = word;
  return TFM_OK;
}

static tfm_status name_default_folder(tfm_arguments *arguments, tfm_error *error) {
  const char *slash = strrchr(arguments->operands[0], '/');
  const char *name = slash ? slash + 1 : arguments->operands[0];
  const bool is_run = is(arguments->command->name, "run");
  char *folder = NULL;
  if (asprintf(&folder, "results/%.*s%s%s", (int)tfm_length_without_lua(name), name,
               is_run ? "" : "-", is_run ? "" : arguments->command->name) < 0)
    return TFM_NO_MEMORY(error);
  arguments->default_folder = folder;
  return TFM_OK;
}

static tfm_status parse_words(tfm_arguments *arguments, char *const *words, tfm_error *error) {
  const tfm_command *command = arguments->command;
  for (char *const *word = words; *word && !is(*word, "--"); word++)
    if (asks_for_help(*word)) arguments->help = true;
  if (arguments->help) return TFM_OK;

  bool options = true;
  for (char *const *word = words; *word; word++) {
    if (options && is(*word, "--"))
      options = false;
    else if (options && **word == '-')
      TFM_TRY(parse_option(arguments, &word, error));
    else if (options && command->reads_case && is_arkode_key(*word))
      TFM_TRY(parse_arkode_option(arguments, &word, error));
    else
      TFM_TRY(add_operand(arguments, *word, error));
  }
  if (!command->operand) return TFM_OK;
  if (!arguments->operands[0] || !*arguments->operands[0])
    return MISUSE(error, "%s needs a %s: twofluid %s %s", command->name, command->operand,
                  command->name, command->operand);
  return name_default_folder(arguments, error);
}

tfm_status tfm_arguments_parse(char *const *line, tfm_arguments *arguments, tfm_error *error) {
  size_t count = 0;
  while (line[count])
    count++;
  *arguments = (tfm_arguments){.line = line};
  if (count < 2) return MISUSE(error, "no command is given; 'twofluid --help' lists the commands");
  arguments->operands = calloc(count, sizeof *arguments->operands);
  arguments->given = calloc(count, sizeof *arguments->given);
  arguments->overrides = calloc(count, sizeof *arguments->overrides);
  arguments->readable = calloc(count, sizeof *arguments->readable);
  arguments->printed_json = calloc(1, sizeof *arguments->printed_json);
  if (!arguments->operands || !arguments->given || !arguments->overrides || !arguments->readable ||
      !arguments->printed_json)
    return TFM_NO_MEMORY(error);

  arguments->version = is(line[1], "--version");
  arguments->help = asks_for_help(line[1]) || is(line[1], "help");
  if (arguments->version && line[2]) return MISUSE(error, "--version takes nothing after it");
  if (arguments->version) return TFM_OK;
  if (arguments->help) return line[2] ? find_command(line[2], arguments, error) : TFM_OK;
  TFM_TRY(find_command(line[1], arguments, error));
  return parse_words(arguments, line + 2, error);
}

void tfm_arguments_free(tfm_arguments *arguments) {
  for (size_t i = 0; i < arguments->override_count; i++)
    free(arguments->overrides[i]);
  free(arguments->operands);
  free(arguments->given);
  free(arguments->overrides);
  free(arguments->readable);
  free(arguments->default_folder);
  free(arguments->printed_json);
}
