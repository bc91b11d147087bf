/* What release 1.1 wrote, in format version 2, still builds, opens and resumes. */
#include "tests/support/commands.h"

#define FIXTURE(name) (SOURCE_DIR "/tests/fixtures/v2/" name)

static const char *const stored_names[] = {"time",     "holdup", "u_upper",
                                           "pressure", "dye",    "choke_pressure_drop"};

static void copy_results(const char *folder) {
  EXPECT(0, "", "cp", "-r", "--no-preserve=mode", FIXTURE("results"), folder);
}

/* The folder begins with the stored frames, to this part of each variable's largest value. */
static void assert_begins_as_stored(const char *folder, double tolerance) {
  copy_results("stored");
  for (size_t i = 0; i < sizeof stored_names / sizeof *stored_names; i++) {
    const series now = stored_variable(folder, stored_names[i]);
    const series then = stored_variable("stored", stored_names[i]);
    double largest = 0;
    for (size_t k = 0; k < then.count; k++)
      largest = fmax(largest, fabs(then.values[k]));
    assert_true(now.count >= then.count);
    for (size_t k = 0; k < then.count; k++)
      assert_near(now.values[k], then.values[k], tolerance * largest);
    free(now.values);
    free(then.values);
  }
  EXPECT(0, "", "rm", "-r", "stored");
}

/* The library chooses the steps, so the project is given a tolerance that makes them not matter. */
TEST(a_generated_project_gives_its_stored_results) {
  EXPECT(0, "", "cp", "-r", "--no-preserve=mode", FIXTURE("project"), "source");
  EXPECT(0, "", "sed", "-i", "s/[.]rtol = 0,/.rtol = 1e-7,/", "source/case.c");
  EXPECT(0, "", "cmake", "-S", "source", "-B", "project", ("-Dtwofluid_DIR=" BUILD_DIR));
  EXPECT(0, "", "cmake", "--build", "project");
  EXPECT(0, "", "project/solver", "-o", "solved");
  assert_begins_as_stored("solved", 2e-3);
}

TEST(stored_results_are_reported_and_resume_with_their_balances) {
  copy_results("resumed");
  EXPECT(0, "", TWOFLUID, "report", "resumed");
  assert_true(is_there("resumed", "report.html"));
  outcome result = RUN(TWOFLUID, "run", FIXTURE("choke.lua"), "-o", "resumed", "--resume", "--set",
                       "time.stop=32", "--json");
  assert_exit(result, 0);
  assert_string_equal(result.err, "");
  assert_at_most(number_at(result.json, "mass_error"), 1e-14);
  assert_at_most(number_at(result.json, "energy_budget_error"), 1e-3);
  assert_int_equal(assert_results_whole("resumed"), 5);
  assert_begins_as_stored("resumed", 0);
  outcome_free(&result);
}

TEST(a_case_starts_from_stored_results) {
  copy_results("earlier");
  EXPECT(0, "", "cp", FIXTURE("choke.lua"), "choke.lua");
  EXPECT(0, "", TWOFLUID, "run", "choke.lua", "-o", "later", "--set", "initial.results=earlier");
  const series then = stored_variable("earlier", "mass_lower");
  const series now = stored_variable("later", "mass_lower");
  assert_near(now.values[0] / then.values[then.count - 1], 1, 1e-12);
  free(then.values);
  free(now.values);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      long_test(a_generated_project_gives_its_stored_results),
      cmocka_unit_test(stored_results_are_reported_and_resume_with_their_balances),
      cmocka_unit_test(a_case_starts_from_stored_results),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
