/* Running programs as a user would, without a shell. */
#pragma once

#include "tests/support/testing.h"

#include <jansson.h>
#include <sys/types.h>

/* The brackets tell the linter that no comma is missing. */
#define TWOFLUID (BUILD_DIR "/twofluid")
#define CASE(name) (SOURCE_DIR "/cases/" name ".lua")

typedef struct process {
  pid_t id;
  const char *out_path, *err_path;
} process;

typedef struct outcome {
  int status;        /* 128 + n if signal n killed it */
  double peak_bytes; /* of its memory, or of its greediest child's */
  char *out, *err;
  json_t *json; /* standard output, or NULL if that is not JSON */
} outcome;

/* Programs start in the scratch folder. Put "env", "NAME=VALUE" first to set a variable. */
process start_program(const char *const *words);
outcome finish_program(process started);
void outcome_free(outcome *result);

#define START(...) start_program((const char *const[]){__VA_ARGS__, NULL})
#define RUN(...) finish_program(START(__VA_ARGS__))
#define assert_exit(result, expected)                                                              \
  require((result).status == (expected), "exit %d: %s", (result).status, (result).err)

/* Checks the exit status and a part of standard error, and frees the outcome. */
void expect_outcome(outcome result, int status, const char *message);

/* Fails the test if the key holds no number. */
double number_at(const json_t *object, const char *key);
