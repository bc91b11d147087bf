/* Whose files are whose in a results folder, and the tables of studies. */
#include "runtime/studies/study_files.h"
#include "tests/support/outputs.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static void assert_holds(const char *path, const char *expected) {
  char *text = read_whole_file(path, NULL);
  assert_string_equal(text, expected);
  free(text);
}

static tfm_status study_into(const char *name, const char *rows_text, tfm_error *error) {
  tfm_folder *folder;
  tfm_status status = tfm_study_open(scratch_path("%s", name), "sweep", &folder, error);
  if (status != TFM_OK) return status;
  json_t *summary = tfm_summary_begin("sweep", &(tfm_origin){.name = "caf\xe9"});
  json_t *rows = json_loads(rows_text, 0, NULL);
  status = tfm_study_write(folder, summary, rows, error);
  json_decref(rows);
  json_decref(summary);
  tfm_folder_close(folder);
  return status;
}

TEST(a_run_never_replaces_a_file_that_it_did_not_write) {
  const char *const names[] = {"solution.nc", "history.csv", "summary.json", "report.html",
                               "checkpoint"};
  const char *notes = scratch_file("mine/notes.txt", "notes");
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    char name[64];
    snprintf(name, sizeof name, "mine/%s", names[i]);
    const char *path = scratch_file(name, "time,energy\n0,1\n");
    expect_outcome(RUN_TANK("mine"), 2, name);
    assert_holds(path, "time,energy\n0,1\n");
    assert_int_equal(remove(path), 0);
  }
  expect_outcome(RUN_TANK("mine"), 0, "");
  expect_outcome(RUN_TANK("mine"), 0, "");
  assert_holds(notes, "notes");
}

TEST(links_in_the_folder_are_not_followed_but_a_link_to_it_is) {
  expect_outcome(RUN_TANK("target"), 0, "");
  expect_outcome(RUN("cp", "-r", "target", "target-copy"), 0, "");
  assert_int_equal(mkdir(scratch_path("links"), 0700), 0);
  assert_int_equal(symlink("../target/solution.nc", scratch_path("links/solution.nc")), 0);
  expect_outcome(RUN_TANK("links", "--set", "tilt=0"), 2, "links/solution.nc");
  assert_int_equal(
      rename(scratch_path("links/solution.nc"), scratch_path("links/.twofluid.draft.solution.nc")),
      0);
  expect_outcome(RUN_TANK("links", "--set", "tilt=0"), 0, "");
  expect_outcome(RUN("diff", "-r", "target", "target-copy"), 0, "");

  assert_int_equal(symlink("target", scratch_path("shortcut")), 0);
  expect_outcome(RUN_TANK("shortcut", "--resume", "--set", "time.stop=2"), 0, "");
  assert_int_equal(assert_results_whole("target"), 21);
}

TEST(odd_folder_names_are_only_names) {
  const char *const names[] = {"r\xc3\xa9sultats 1/a b", "file:/a#mode=zarr", "[log]x", "a\\b"};
  expect_outcome(RUN_TANK("plain"), 0, "");
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    expect_outcome(RUN_TANK(names[i]), 0, "");
    expect_outcome(RUN_TANK(names[i], "--resume"), 0, "");
    assert_same_results("plain", names[i]);
  }
  expect_outcome(RUN_TANK("tank.lua"), 2, "Not a directory");
}

TEST(the_report_command_draws_the_same_page_and_makes_no_folder) {
  expect_outcome(RUN_TANK("drawn"), 0, "");
  expect_outcome(RUN("cp", "-r", "drawn", "redrawn"), 0, "");
  assert_int_equal(remove(scratch_path("redrawn/report.html")), 0);
  expect_outcome(RUN(TWOFLUID, "report", "redrawn"), 0, "");
  assert_same_file("drawn", "redrawn", "report.html");
  const char *page = scratch_file("redrawn/report.html", "<p>mine");
  expect_outcome(RUN(TWOFLUID, "report", "redrawn"), 2, "report.html");
  assert_holds(page, "<p>mine");
  expect_outcome(RUN(TWOFLUID, "report", "nowhere"), 2, "nowhere/summary.json");
  assert_false(is_there("nowhere", "."));
}

TEST(a_study_keeps_out_of_a_run_s_folder) {
  expect_outcome(RUN_TANK("taken"), 0, "");
  tfm_error error;
  assert_int_equal(study_into("taken", "[]", &error), TFM_BAD_INPUT);
  assert_contains(error.message, "results of a run");
  json_t *summary = stored_summary("taken");
  assert_text_at(summary, "command", "run");
  json_decref(summary);
}

TEST(a_study_replaces_its_own_table_but_not_one_that_was_edited) {
  tfm_error error;
  assert_succeeds(study_into("study", "[{\"a\": 1}]", &error), error);
  assert_succeeds(study_into("study", "[{\"b\": 2}]", &error), error);
  assert_holds(scratch_path("study/sweep.csv"), "b\n2\n");
  const char *table = scratch_file("study/sweep.csv", "b,remark\n2,good\n");
  assert_int_equal(study_into("study", "[{\"c\": 3}]", &error), TFM_BAD_INPUT);
  assert_holds(table, "b,remark\n2,good\n");
  assert_true(is_there("study", "summary.json"));
}

TEST(text_in_a_table_stays_text_and_numbers_stay_exact) {
  tfm_error error;
  assert_succeeds(study_into("cells",
                             "[{\"=name\": \"=1+1\", \"x\": 0.1},"
                             " {\"x\": -0.30000000000000004, \"=name\": \"say \\\"a,b\\\"\\n\"},"
                             " {\"=name\": \" @x\", \"x\": null, \"ok\": true},"
                             " {\"=name\": \"-5\", \"x\": 12}]",
                             &error),
                  error);
  assert_holds(scratch_path("cells/sweep.csv"), "\"'=name\",x,ok\n"
                                                "\"'=1+1\",0.1,\n"
                                                "\"say \"\"a,b\"\"\n\",-0.30000000000000004,\n"
                                                "\"' @x\",,true\n"
                                                "-5,12,\n");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_run_never_replaces_a_file_that_it_did_not_write),
      cmocka_unit_test(links_in_the_folder_are_not_followed_but_a_link_to_it_is),
      cmocka_unit_test(odd_folder_names_are_only_names),
      cmocka_unit_test(the_report_command_draws_the_same_page_and_makes_no_folder),
      cmocka_unit_test(a_study_keeps_out_of_a_run_s_folder),
      cmocka_unit_test(a_study_replaces_its_own_table_but_not_one_that_was_edited),
      cmocka_unit_test(text_in_a_table_stays_text_and_numbers_stay_exact),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
