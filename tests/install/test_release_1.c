/* What was written for release 1.0 builds unchanged, and gives what it gave. */
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#include <stdio.h>

#define FIXTURE(name) (SOURCE_DIR "/tests/fixtures/v1/" name)
#define OUR_LIBRARY ("-Dtwofluid_DIR=" BUILD_DIR)

static void assert_same_values(const char *folder, const char *other) {
  const char *const names[] = {"time",          "holdup",      "u_upper",
                               "u_lower",       "pressure",    "energy",
                               "boundary_work", "probe_level", "viscous_dissipation"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    const series one = stored_variable(folder, names[i]), two = stored_variable(other, names[i]);
    assert_int_equal(one.count, two.count);
    for (size_t k = 0; k < one.count; k++)
      assert_near(one.values[k], two.values[k], 1e-11 * fabs(two.values[k]));
    free(one.values);
    free(two.values);
  }
}

static void copy_results(const char *folder) {
  EXPECT(0, "", "cp", "-r", "--no-preserve=mode", FIXTURE("surge_results"), folder);
}

TEST(a_generated_project_gives_its_stored_results) {
  EXPECT(0, "", "cmake", "-S", FIXTURE("project"), "-B", "project", OUR_LIBRARY);
  EXPECT(0, "", "cmake", "--build", "project");
  EXPECT(0, "", "project/solver", "-o", "solved");
  copy_results("stored");
  assert_same_values("solved", "stored");
}

static void assert_edit_prints(const char *generated, const char *expected_path) {
  char definition[4096];
  snprintf(definition, sizeof definition, "-DGENERATED=%s", generated);
  EXPECT(0, "", "cmake", "-S", FIXTURE("edited"), "-B", "edited", OUR_LIBRARY, definition);
  EXPECT(0, "", "cmake", "--build", "edited");
  outcome result = RUN("edited/edit");
  assert_exit(result, 0);
  char *expected = read_whole_file(expected_path, NULL), *printed = result.out;
  for (char *line = expected; *line; line++, printed++) {
    const int length = (int)strcspn(line, " ");
    const char *name = line;
    assert_memory_equal(printed, line, (size_t)length + 1);
    const double value = strtod(printed + length, &printed), wanted = strtod(line + length, &line);
    require(fabs(value - wanted) <= 1e-10 * fabs(wanted), "%.*s is %.17g, not %.17g", length, name,
            value, wanted);
  }
  assert_string_equal(printed, "");
  free(expected);
  outcome_free(&result);
}

TEST(a_program_that_edits_its_case_prints_what_it_did) {
  assert_edit_prints(FIXTURE("project"), FIXTURE("edited/surge.txt"));
  assert_edit_prints(FIXTURE("edited/driven"), FIXTURE("edited/driven.txt"));
}

TEST(that_program_prints_the_same_with_code_generated_now) {
  EXPECT(0, "", TWOFLUID, "generate", FIXTURE("surge.lua"), "-o", "surge");
  assert_edit_prints(scratch_path("surge"), FIXTURE("edited/surge.txt"));
  EXPECT(0, "", TWOFLUID, "generate", FIXTURE("edited/driven.lua"), "-o", "driven");
  assert_edit_prints(scratch_path("driven"), FIXTURE("edited/driven.txt"));

  char *source = read_scratch("driven/kernels.c");
  assert_contains(source, ".version = 3,");
  free(source);
}

TEST(results_with_every_term_are_reported_and_resume) {
  copy_results("resumed");
  EXPECT(0, "", TWOFLUID, "report", "resumed");
  assert_true(is_there("resumed", "report.html"));
  EXPECT(0, "", TWOFLUID, "run", FIXTURE("surge.lua"), "-o", "resumed", "--resume", "--set",
         "time.stop=32");
  EXPECT(0, "", TWOFLUID, "run", FIXTURE("surge.lua"), "-o", "new", "--set", "time.stop=32");
  assert_int_equal(assert_results_whole("resumed"), 5);
  assert_same_values("resumed", "new");
}

static void run_or_resume(const tfm_case *setup, const tfm_kernels *kernels) {
  const tfm_run_options options = {.folder = scratch_path("lacking"), .resume = true};
  tfm_run_result result;
  tfm_error error;
  assert_succeeds(tfm_run(setup, kernels, &options, &result, &error), error);
  assert_near(result.time, setup->time.stop, 0);
  tfm_run_result_release(&result);
}

/* The second kernels stand for those of a later release. */
TEST(results_that_lack_a_field_of_the_model_resume_without_it) {
  simulation earlier = simulate(write_case("", ""), "time.stop=2;output.every=1;output.probes=1");
  simulation later =
      simulate(write_case("", "output = { fields = { extra = function() return 1 end } },"), ";");
  tfm_case half = *earlier.setup;
  half.time.stop = 1;
  run_or_resume(&half, earlier.kernels);
  run_or_resume(earlier.setup, later.kernels);
  assert_int_equal(assert_results_whole("lacking"), 3);
  simulation_free(&earlier);
  simulation_free(&later);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      long_test(a_generated_project_gives_its_stored_results),
      long_test(a_program_that_edits_its_case_prints_what_it_did),
      long_test(that_program_prints_the_same_with_code_generated_now),
      cmocka_unit_test(results_with_every_term_are_reported_and_resume),
      cmocka_unit_test(results_that_lack_a_field_of_the_model_resume_without_it),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
