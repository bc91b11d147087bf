/* What a command is, and what all commands share. */
#pragma once

#include "dsl/host/host.h"

#include <jansson.h>

/* A parsed command line; see options.h. */
typedef struct tfm_arguments tfm_arguments;

typedef struct tfm_option {
  const char *name;  /* "--methods" */
  const char *value; /* what help calls its value, or NULL for a switch */
  const char *help;
  bool repeats;
} tfm_option;

/* commands/NAME.c defines `const tfm_command tfm_NAME_command`; the build lists them. */
typedef struct tfm_command {
  const char *name;
  const char *operand; /* "CASE", "DIR" or "NAME"; NULL for none */
  const char *summary;
  int rank;           /* its place in the help, lowest first */
  bool reads_case;    /* takes --set, --allow-read and arkode.KEY VALUE */
  bool measures_time; /* so no kernel may be in its slower form */
  bool writes_folder; /* takes -o DIR and --quiet */
  bool operand_repeats;
  bool needs_no_kernels, analyses_networks;
  bool has_line_form;        /* with --line it takes a network too */
  bool rows_are_flows;       /* each of --rows is a uniform flow, unless --line is given */
  const tfm_option *options; /* its own, ended by a NULL name; all commands take --json */
  /* Carries out the command. The caller prints any error and picks the exit status. */
  tfm_status (*execute)(const tfm_arguments *arguments, tfm_error *error);
} tfm_command;

/* The length of a file's name, less any ".lua" at its end. */
size_t tfm_length_without_lua(const char *name);

/* The value of an option's occurrence `index`: "" for a switch, NULL past the last. */
const char *tfm_option_value(const tfm_arguments *arguments, const char *name, size_t index);

/* An option's value as a whole number from 1 to `most`. Without the option, `count` is unchanged.
 */
tfm_status tfm_option_count(const tfm_arguments *arguments, const char *name, int most, int *count,
                            tfm_error *error);

/* Refuses any of these options, which have blanks between them, as being only for `form`. */
tfm_status tfm_refuse_options(const tfm_arguments *arguments, const char *names, const char *form,
                              tfm_error *error);

/* The case, its overrides and its readable folders, as given. */
tfm_request tfm_request_of(const tfm_arguments *arguments);

/* Whether the command line overrides this param or key. */
bool tfm_is_overridden(const tfm_arguments *arguments, const char *name);

/* -o, or results/<case name> for `run` and results/<case name>-<command> for the rest. */
const char *tfm_output_folder(const tfm_arguments *arguments);

/* Loads the command line's case with `extra` overrides after its own. Compiles nothing. */
tfm_status tfm_load_case(tfm_host *host, const tfm_arguments *arguments, const char *const *extra,
                         size_t extra_count, tfm_loaded **loaded, tfm_error *error);

typedef struct tfm_prepared {
  tfm_loaded *loaded;
  const tfm_case *setup;
  const tfm_kernels *kernels;
  bool compiled;
} tfm_prepared;

/* Compiles the loaded case's kernels or takes them from the cache, and prints any notice of that.
 */
tfm_status tfm_prepare_kernels(tfm_prepared *prepared, tfm_error *error);

/* tfm_load_case, and then tfm_prepare_kernels. Release `prepared->loaded` with tfm_loaded_free. */
tfm_status tfm_prepare(tfm_host *host, const tfm_arguments *arguments, const char *const *extra,
                       size_t extra_count, tfm_prepared *prepared, tfm_error *error);

/* Prints the command's one JSON document. If a command fails under --json before it has called
 * this, the caller prints {"status": "failed", "error": ...} for it. */
void tfm_print_json(const tfm_arguments *arguments, const json_t *document);

/* Where to print a document that is too long to hold in memory. */
FILE *tfm_json_stream(const tfm_arguments *arguments);
