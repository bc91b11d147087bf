#include "tests/support/program.h"

#include <glob.h>
#include <stdio.h>

static void succeed(outcome result) {
  require(result.status == 0, "exit %d: %s%s", result.status, result.out, result.err);
  outcome_free(&result);
}

static void build_project(const char *source, const char *folder) {
  succeed(RUN("cmake", "-S", source, "-B", folder, ("-Dtwofluid_DIR=" BUILD_DIR)));
  succeed(RUN("cmake", "--build", folder));
}

static void read_row(const char *row, double *air, double *holdup) {
  char *end = NULL;
  *air = strtod(strchr(row, ',') + 1, &end);
  *holdup = strtod(end + 1, NULL);
}

/* With 1 kg/s of water this line holds 0.501699 at 0.02 kg/s of air, and 0.354028 at 0.04. */
TEST(the_example_controller_finds_the_air_flow_of_a_known_steady_state) {
  build_project(SOURCE_DIR "/cases/embedding", "a build");
  outcome result = RUN("a build/controller");
  assert_exit(result, 0);
  double air = 0, holdup = 0;
  assert_contains(result.out, "\n0,");
  read_row(strstr(result.out, "\n0,"), &air, &holdup);
  assert_near(air, 0.02, 1e-6);
  assert_near(holdup, 0.501699, 2e-6);
  assert_contains(result.out, "\n7200,");
  read_row(strstr(result.out, "\n7200,"), &air, &holdup);
  assert_near(air, 0.04, 2e-6);
  assert_near(holdup, 0.354028, 2e-6);
  outcome_free(&result);
}

TEST(cvode_drives_a_generated_solver_to_the_same_answer) {
  build_project(SOURCE_DIR "/cases/cvode", "cvode");
  outcome result = RUN("cvode/bdf");
  assert_exit(result, 0);
  assert_contains(result.out, "to t = 1200 s");
  assert_between(strtod(strrchr(result.out, ' '), NULL), 1e-12, 1e-5);
  outcome_free(&result);
}

TEST(two_cases_link_into_one_program_and_do_not_disturb_each_other) {
  build_project(SOURCE_DIR "/tests/install/pair", "pair");
  outcome apart = RUN("pair/pair", "apart");
  assert_exit(apart, 0);
  assert_contains(apart.out, "\nt = 5\n0x1.");
  const char *const ways[] = {"in-turn", "threads"};
  for (size_t i = 0; i < 2; i++) {
    outcome together = RUN("pair/pair", ways[i]);
    assert_exit(together, 0);
    assert_string_equal(together.out, apart.out);
    outcome_free(&together);
  }
  outcome_free(&apart);
}

/* Checks each function that the header marks for export, and counts them. */
static size_t check_header(const char *path, const char *exported, const char *manual) {
  char *header = read_whole_file(path, NULL);
  size_t count = 0;
  for (const char *at = header; (at = strstr(at, "\nTFM_API ")); count++) {
    at = strchr(at, '(');
    int length = 0;
    while (!strchr(" *\n", at[-length - 1]))
      length++;
    char symbol[128], documented[128];
    snprintf(symbol, sizeof symbol, " T %.*s\n", length, at - length);
    snprintf(documented, sizeof documented, "%.*s(", length, at - length);
    assert_contains(exported, symbol);
    require(strstr(manual, documented), "%s) is not in docs/embedding.md", documented);
  }
  free(header);
  return count;
}

TEST(the_library_exports_the_documented_functions_and_nothing_else) {
  outcome symbols = RUN("nm", "--dynamic", "--defined-only", (BUILD_DIR "/runtime/libtwofluid.so"));
  assert_exit(symbols, 0);
  char *manual = read_whole_file(SOURCE_DIR "/docs/embedding.md", NULL);
  glob_t headers;
  assert_int_equal(glob(SOURCE_DIR "/runtime/include/twofluid/*.h", 0, NULL, &headers), 0);
  assert_int_equal(
      glob(SOURCE_DIR "/runtime/compat/include/twofluid/*.h", GLOB_APPEND, NULL, &headers), 0);
  size_t declared = 0, exported = 0;
  for (size_t i = 0; i < headers.gl_pathc; i++)
    declared += check_header(headers.gl_pathv[i], symbols.out, manual);
  for (const char *letter = symbols.out; *letter; letter++)
    exported += *letter == '\n';
  require(declared > 0 && exported == declared, "%zu are declared, and these are exported:\n%s",
          declared, symbols.out);
  globfree(&headers);
  free(manual);
  outcome_free(&symbols);
}

TEST(the_library_needs_no_lua) {
  outcome dynamic = RUN("readelf", "--dynamic", (BUILD_DIR "/runtime/libtwofluid.so"));
  assert_contains(dynamic.out, "[libsundials_arkode");
  assert_null(strstr(dynamic.out, "[liblua"));
  outcome_free(&dynamic);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_example_controller_finds_the_air_flow_of_a_known_steady_state),
      long_test(cvode_drives_a_generated_solver_to_the_same_answer),
      cmocka_unit_test(two_cases_link_into_one_program_and_do_not_disturb_each_other),
      cmocka_unit_test(the_library_exports_the_documented_functions_and_nothing_else),
      cmocka_unit_test(the_library_needs_no_lua),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
