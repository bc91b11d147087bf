/* Reading a results folder in the scratch folder back, with NetCDF and plain text alone. */
#pragma once

#include "dsl/host/host.h"
#include "tests/support/program.h"

#include <twofluid/run.h>

/* A closed channel of 40 cells, 2 m long, whose interface starts tilted. It runs for 1 s in 200
 * steps and 11 frames, with probes at 0, 0.51 and 2 m. Gives the file's path. */
const char *tank_case(void);

#define RUN_TANK(...) RUN(TWOFLUID, "run", tank_case(), "-o", __VA_ARGS__)

/* The tank in this process. */
typedef struct tank {
  tfm_host *host;
  tfm_loaded *loaded;
  const tfm_case *setup;
  const tfm_kernels *kernels;
} tank;

tank tank_load(const char *const *overrides);
void tank_free(tank *loaded);
#define TANK(...) tank_load((const char *const[]){__VA_ARGS__, NULL})

/* `values` is the caller's to free. */
typedef struct series {
  double *values;
  size_t count;
} series;

series stored_variable(const char *folder, const char *name);
series history_column(const char *folder, const char *name);
json_t *stored_summary(const char *folder);
void assert_text_at(const json_t *object, const char *key, const char *expected);

bool is_there(const char *folder, const char *name);
void assert_under_five_megabytes(const char *folder); /* its report */
void assert_same_file(const char *folder, const char *other, const char *name);

/* Both files hold the same rising times, and only finite values. Gives the number of frames. */
size_t assert_results_whole(const char *folder);

/* The same in every byte and figure, but for the cost. */
void assert_same_results(const char *folder, const char *other);
