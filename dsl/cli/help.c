/* Writes the help, the man page and the bash completion from the option tables. */
#include "dsl/cli/help.h"

#include "dsl/cli/arguments.h"
#include "runtime/core/error.h"
#include "runtime/core/text.h"

#include <string.h>

#define PURPOSE "energy-conserving solver for stratified two-phase flow"

static const tfm_option arkode_option = {
    "arkode.KEY", "VALUE", "an option of ARKODE, such as arkode.scalar_tolerances 1e-8 1e-10",
    true};

/* These two lists are printed like options. */
static const tfm_option statuses[] = {
    {"0", .help = "finished"},
    {"1", .help = "a fault of the machine, such as no compiler or a full disk"},
    {"2", .help = "bad input"},
    {"3", .help = "the solution broke down; the results up to then are whole"},
    {"128+n", .help = "stopped by signal n; the results up to then are whole"},
};

static const tfm_option variables[] = {
    {"CC", .help = "the C compiler for the kernels"},
    {"TWOFLUID_CACHE", .help = "the kernel cache, by default twofluid in the XDG cache folder"},
    {"OMP_NUM_THREADS", .help = "the most threads of a run that is given no --threads"},
};

typedef void entry_writer(FILE *out, const char *term, const char *value, const char *meaning);

static void write_entries(FILE *out, const tfm_option *entries, size_t count, entry_writer *write) {
  for (size_t i = 0; i < count; i++)
    write(out, entries[i].name, entries[i].value, entries[i].help);
}

static void write_options(FILE *out, const tfm_command *command, entry_writer *write) {
  const tfm_option *option = NULL;
  for (size_t i = 0; (option = tfm_option_at(command, i)); i++)
    write_entries(out, option, 1, write);
  if (command->reads_case) write_entries(out, &arkode_option, 1, write);
}

static void write_row(FILE *out, const char *term, const char *value, const char *meaning) {
  enum { COLUMN = 23 };
  const int used = fprintf(out, "  %s %s", term, value ? value : "");
  if (used >= COLUMN) fputc('\n', out);
  fprintf(out, "%*s%s\n", used >= COLUMN ? COLUMN : COLUMN - used, "", meaning);
}

void tfm_write_help(FILE *out, const tfm_command *command) {
  if (command) {
    fprintf(out, "twofluid %s: %s\n\nUsage: twofluid %s%s%s%s [OPTIONS]\n\nOptions:\n",
            command->name, command->summary, command->name, command->operand ? " " : "",
            command->operand ? command->operand : "", command->operand_repeats ? "..." : "");
    write_options(out, command, write_row);
    return;
  }
  fputs("twofluid: " PURPOSE "\n\nUsage: twofluid COMMAND [OPTIONS]\n\nCommands:\n", out);
  for (size_t i = 0; (command = tfm_command_at(i)); i++)
    write_row(out, command->name, command->operand, command->summary);
  fputs("\nOptions:\n", out);
  write_row(out, "COMMAND", "--help", "show a command's options");
  write_row(out, "--version", NULL, "show the versions of twofluid and SUNDIALS");
  fputs("\nEnvironment:\n", out);
  write_entries(out, variables, TFM_COUNT(variables), write_row);
  fputs("\nExit status:\n", out);
  write_entries(out, statuses, TFM_COUNT(statuses), write_row);
  fputs("\nTo begin: twofluid new tank && twofluid run tank.lua\n", out);
}

static void write_roff(FILE *out, const char *before, const char *text, const char *after) {
  fputs(before, out);
  for (; *text; text++) {
    if (*text == '-' || *text == '\\') fputc('\\', out);
    fputc(*text, out);
  }
  fputs(after, out);
}

static void write_paragraph(FILE *out, const char *term, const char *value, const char *meaning) {
  write_roff(out, ".TP\n\\fB", term, "\\fR");
  fprintf(out, "%s%s\\fR\n", value ? " \\fI" : "", value ? value : "");
  write_roff(out, "\\&", meaning, "\n");
}

void tfm_write_man_page(FILE *out) {
  fputs(".TH TWOFLUID 1 \"\" \"twofluid " TFM_VERSION "\" \"User Commands\"\n"
        ".SH NAME\ntwofluid \\- " PURPOSE "\n"
        ".SH SYNOPSIS\n.B twofluid\n.I COMMAND\n.RI [ OPTIONS ]\n.br\n"
        ".B twofluid\n.BR \\-\\-help \" | \" \\-\\-version\n"
        ".SH DESCRIPTION\n"
        "A case is a Lua file that describes a duct and the two fluids in it.\n"
        "twofluid generates C kernels for the case, compiles them and integrates with ARKODE.\n"
        "Progress and warnings go to standard error.\n"
        ".SH COMMANDS\n",
        out);
  const tfm_command *command = NULL;
  for (size_t i = 0; (command = tfm_command_at(i)); i++) {
    fprintf(out, ".SS twofluid %s %s\n", command->name, command->operand ? command->operand : "");
    write_roff(out, "\\&", command->summary, "\n");
    write_options(out, command, write_paragraph);
  }
  fputs(".SH ENVIRONMENT\n", out);
  write_entries(out, variables, TFM_COUNT(variables), write_paragraph);
  fputs(".SH EXIT STATUS\n", out);
  write_entries(out, statuses, TFM_COUNT(statuses), write_paragraph);
  fputs(".SH EXAMPLES\n.nf\ntwofluid new tank\ntwofluid run tank.lua \\-\\-set cells=200\n"
        "twofluid sweep tank.lua \\-\\-vary lower.density=900:1100:21\n.fi\n",
        out);
}

/* The completion's variable that lists an option, by what its value is; "" for a switch. */
static const char *variable_of(const tfm_option *option) {
  if (!option->value) return "";
  if (strcmp(option->value, "DIR") == 0) return "folders";
  return tfm_starts_with(option->value, "FILE") ? "files" : "others";
}

/* Sets a shell variable to the names of its options. "options" lists them all. */
static void write_option_names(FILE *out, const tfm_command *command, const char *variable) {
  fprintf(out, "      %s=' ", variable);
  const tfm_option *option = NULL;
  for (size_t i = 0; (option = tfm_option_at(command, i)); i++)
    if (strcmp(variable, "options") == 0 || strcmp(variable, variable_of(option)) == 0)
      fprintf(out, "%s ", option->name);
  fputs("'\n", out);
}

void tfm_write_completion(FILE *out) {
  fputs("# Bash completion for twofluid.\n# shellcheck shell=bash\n_twofluid() {\n"
        "  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}\n"
        "  local operand='' options='' folders='' files='' others=''\n"
        "  case ${COMP_WORDS[1]} in\n",
        out);
  const tfm_command *command = NULL;
  for (size_t i = 0; (command = tfm_command_at(i)); i++) {
    fprintf(out, "    %s)\n      operand='%s'\n", command->name,
            command->operand ? command->operand : "");
    write_option_names(out, command, "options");
    write_option_names(out, command, "folders");
    write_option_names(out, command, "files");
    write_option_names(out, command, "others");
    fputs("      ;;\n", out);
  }
  fputs("  esac\n  mapfile -t COMPREPLY < <(\n"
        "    if ((COMP_CWORD == 1)); then compgen -W '",
        out);
  for (size_t i = 0; (command = tfm_command_at(i)); i++)
    fprintf(out, "%s ", command->name);
  fputs("--help --version' -- \"$word\"\n"
        "    elif [[ $folders == *\" $before \"* ]]; then compgen -d -- \"$word\"\n"
        "    elif [[ $files == *\" $before \"* ]]; then compgen -f -- \"$word\"\n"
        "    elif [[ $others == *\" $before \"* ]]; then :\n"
        "    elif [[ $word == -* ]]; then compgen -W \"$options\" -- \"$word\"\n"
        "    elif [[ $operand == DIR ]]; then compgen -d -- \"$word\"\n"
        "    elif [[ $operand == CASE ]]; then compgen -o plusdirs -f -X '!*.lua' -- \"$word\"\n"
        "    fi\n  )\n}\ncomplete -o filenames -F _twofluid twofluid\n",
        out);
}
