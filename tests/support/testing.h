/* cmocka, and what every kind of test uses. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <twofluid/status.h>

#define TEST(name) static void name(void **unused __attribute__((unused)))

/* In the place of cmocka_unit_test, it leaves a test to `./bootstrap test --all`. */
#define long_test(test)                                                                            \
  { .name = "long: " #test, .test_func = (test) }

/* abort() is never reached; it tells the static analyser that a failed test goes no further. */
#define require(condition, ...)                                                                    \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      fail_msg(__VA_ARGS__);                                                                       \
      abort();                                                                                     \
    }                                                                                              \
  } while (0)

/* All of these fail on NaN. */
#define assert_near(value, expected, tolerance)                                                    \
  check_between(#value, value, (expected) - (tolerance), (expected) + (tolerance), __FILE__,       \
                __LINE__)
#define assert_between(value, low, high) check_between(#value, value, low, high, __FILE__, __LINE__)
#define assert_at_most(value, bound) assert_between(value, -INFINITY, bound)
#define assert_at_least(value, bound) assert_between(value, bound, INFINITY)

#define assert_contains(text, part) require(strstr(text, part), "'%s' is not in: %s", part, text)
#define assert_succeeds(call, error) require((call) == TFM_OK, "%s", (error).message)

void check_between(const char *name, double value, double low, double high, const char *file,
                   int line);

/* Uniform in [0, 1), the same on every machine. */
double random_unit(uint64_t *seed);

/* A path in this program's own folder, which is removed when the program ends. It lasts as long. */
const char *scratch_path(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Writes a file there, with any folders on the way, and gives its path. */
const char *scratch_file(const char *name, const char *text);

/* The caller frees it. `size` may be NULL. */
char *read_whole_file(const char *path, size_t *size);
