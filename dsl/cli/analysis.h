/* What the commands that analyse a case share: loading, storing and printing. */
#pragma once

#include "dsl/cli/options.h"
#include "runtime/studies/accuracy.h"
#include "runtime/studies/analyses.h"
#include "runtime/studies/study_files.h"

typedef struct tfm_analysis {
  const tfm_arguments *arguments;
  tfm_host *host;
  tfm_prepared prepared;
  tfm_findings findings;
  tfm_folder *folder;
  double next_progress; /* when to print progress again, on omp_get_wtime's clock */
} tfm_analysis;

typedef tfm_status tfm_analyse(tfm_analysis *analysis, tfm_error *error);
typedef void tfm_show(const json_t *summary);

/* Loads the case, calls `analyse`, writes the folder and prints the summary. If it fails or is
 * stopped after it has made rows, those are kept. */
tfm_status tfm_run_analysis(const tfm_arguments *arguments, tfm_analyse *analyse, tfm_show *show,
                            tfm_error *error);

/* For an analysis that writes a file of its own there. */
tfm_status tfm_open_folder(tfm_analysis *analysis, tfm_error *error);

/* Call this before an analysis runs the case, once its options are checked. It opens the results
 * folder, so that a fault there shows before time is spent. From then on progress is printed and a
 * signal stops the runs. */
tfm_status tfm_begin_runs(tfm_analysis *analysis, tfm_bench *bench, tfm_error *error);

/* An option's value, split at a separator. */
typedef struct tfm_words {
  const char *option;
  size_t count; /* 0 if the option was not given */
  const char *words[TFM_MOST_CHOICES];
  char text[4096];
} tfm_words;

tfm_status tfm_option_words(const tfm_arguments *arguments, const char *option, char separator,
                            tfm_words *words, tfm_error *error);

/* Reads word `index` as a quantity in `unit`, from `least` to `most`. */
tfm_status tfm_word_quantity(const tfm_analysis *analysis, const tfm_words *words, size_t index,
                             const char *unit, double least, double most, double *value,
                             tfm_error *error);

/* The same for a whole number. */
tfm_status tfm_word_count(const tfm_words *words, size_t index, size_t least, size_t most,
                          size_t *value, tfm_error *error);

/* An option's list of quantities, with commas between them. */
tfm_status tfm_option_quantities(const tfm_analysis *analysis, const char *option, const char *unit,
                                 double least, double most, tfm_numbers *numbers, tfm_error *error);

/* An option's FROM:TO. Without the option, `range` is unchanged. */
tfm_status tfm_option_range(const tfm_analysis *analysis, const char *option, const char *unit,
                            double least, double most, tfm_range *range, tfm_error *error);
