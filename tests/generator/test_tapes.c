/* Tapes, and the compiled passes that replace them. */
#include "tests/support/program.h"

#include <glob.h>
#include <stdbool.h>
#include <stdio.h>

#define RISER CASE("severe_slugging"), "--set", "cells=24"
#define IN_OWN_CACHE "env", "TWOFLUID_CACHE=cache"

static void assert_same_results(const char *one, const char *other) {
  char *first = read_whole_file(scratch_path("%s/history.csv", one), NULL),
       *second = read_whole_file(scratch_path("%s/history.csv", other), NULL);
  require(strcmp(first, second) == 0, "%s and %s differ", one, other);
  free(first), free(second);
}

static size_t cached_libraries(void) {
  glob_t found;
  const size_t count = glob(scratch_path("cache/*.so"), 0, NULL, &found) == 0 ? found.gl_pathc : 0;
  globfree(&found);
  return count;
}

/* A slugging riser magnifies a difference in the last bit until it shows in the figures. */
TEST(a_long_run_compiles_its_busy_tapes_and_keeps_every_bit) {
  expect_outcome(RUN(IN_OWN_CACHE, TWOFLUID, "run", RISER, "--set", "time.stop=2", "-o", "short"),
                 0, "");
  assert_int_equal(cached_libraries(), 1);
#define LONG_RUN TWOFLUID, "run", RISER, "--set", "time.stop=1500", "-o"
  expect_outcome(RUN(IN_OWN_CACHE, LONG_RUN, "changing"), 0, "");
  const size_t count = cached_libraries();
  assert_at_least((double)count, 2);
  expect_outcome(RUN(IN_OWN_CACHE, LONG_RUN, "cached"), 0, "");
  assert_int_equal(cached_libraries(), count);
  assert_same_results("changing", "cached");
  expect_outcome(RUN("env", "TWOFLUID_COMPILE=all", LONG_RUN, "compiled"), 0, "");
  assert_same_results("changing", "compiled");
}

TEST(a_run_goes_on_with_a_tape_that_cannot_be_compiled) {
  const char *compiler = getenv("CC");
  char text[1200], setting[1200];
  snprintf(text, sizeof text,
           "#!/bin/sh\nfor word; do case $word in *.c) grep -q '[.]pass = ' \"$word\" && exit 1;; "
           "esac; done\nexec %s -O0 \"$@\" -O0\n",
           compiler ? compiler : "cc");
  snprintf(setting, sizeof setting, "CC=sh %s", scratch_file("choosy", text));
  expect_outcome(RUN(IN_OWN_CACHE, setting, LONG_RUN, "taped"), 0, "stays in its slower form");
}

TEST(another_wish_than_all_is_refused) {
  expect_outcome(RUN("env", "TWOFLUID_COMPILE=some", TWOFLUID, "run", RISER), 2,
                 "TWOFLUID_COMPILE is 'some'; set it to all");
}

static bool shows_compiling(const char *cache, const char *option) {
  outcome result = RUN("env", cache, "TERM=xterm", "CC=cc -O0", ("PROGRAM=" BUILD_DIR "/twofluid"),
                       ("CASE=" SOURCE_DIR "/cases/sloshing.lua"), option, "script", "-qec",
                       "\"$PROGRAM\" run \"$CASE\" -o shown $OPTION", "/dev/null");
  assert_exit(result, 0);
  const bool shows = strstr(result.out, "compiling kernels");
  outcome_free(&result);
  return shows;
}

TEST(a_terminal_shows_that_compiling_is_under_way) {
  assert_true(shows_compiling("TWOFLUID_CACHE=first", "OPTION="));
  assert_false(shows_compiling("TWOFLUID_CACHE=first", "OPTION="));
  assert_false(shows_compiling("TWOFLUID_CACHE=second", "OPTION=--quiet"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      long_test(a_long_run_compiles_its_busy_tapes_and_keeps_every_bit),
      long_test(a_run_goes_on_with_a_tape_that_cannot_be_compiled),
      cmocka_unit_test(another_wish_than_all_is_refused),
      cmocka_unit_test(a_terminal_shows_that_compiling_is_under_way),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
