/* The command line, the help, check and new. */
#include "dsl/cli/arguments.h"
#include "tests/support/commands.h"

#include <glob.h>
#include <libgen.h>
#include <stdio.h>

#define LINE(...) ((char *const[]){"twofluid", __VA_ARGS__, NULL})

TEST(options_and_overrides_are_read_in_any_order_and_spelling) {
  tfm_arguments arguments;
  tfm_error error;
  char *const *line =
      LINE("run", "--set", "a=1", "arkode.order", "4", "--set=b=x=y", "arkode.scalar_tolerances",
           "1e-8", "1e-10", "--threads=2", "arkode.table_name", "rk4", "in dir/arkode.tank.lua",
           "--allow-read", "..");
  assert_succeeds(tfm_arguments_parse(line, &arguments, &error), error);
  const tfm_request request = tfm_request_of(&arguments);
  const char *expected[] = {"a=1", "arkode.order=4", "b=x=y", "arkode.scalar_tolerances=1e-8 1e-10",
                            "arkode.table_name=rk4"};
  assert_int_equal(request.override_count, 5);
  for (size_t i = 0; i < 5; i++)
    assert_string_equal(request.overrides[i], expected[i]);
  assert_string_equal(request.path, "in dir/arkode.tank.lua");
  assert_string_equal(request.readable[0], "..");
  assert_string_equal(tfm_option_value(&arguments, "--threads", 0), "2");
  assert_null(tfm_option_value(&arguments, "--resume", 0));
  assert_string_equal(tfm_output_folder(&arguments), "results/arkode.tank");
  tfm_arguments_free(&arguments);

  assert_succeeds(tfm_arguments_parse(LINE("sweep", "--", "--odd.lua"), &arguments, &error), error);
  assert_string_equal(tfm_output_folder(&arguments), "results/--odd-sweep");
  tfm_arguments_free(&arguments);
}

TEST(a_wrong_command_line_is_refused_with_the_way_out) {
  const struct {
    char *const *line;
    const char *message;
  } wrongs[] = {
      {LINE("rnu", "a.lua"), "did you mean 'run'?"},
      {LINE("--verison"), "did you mean '--version'?"},
      {LINE("frobnicate"), "'twofluid --help' lists"},
      {LINE("a.lua"), "twofluid run a.lua"},
      {LINE("run"), "needs a CASE"},
      {LINE("run", ""), "needs a CASE"},
      {LINE("run", "a.lua", "--resme"), "did you mean '--resume'?"},
      {LINE("run", "a.lua", "-json"), "did you mean '--json'?"},
      {LINE("check", "a.lua", "-o", "x"), "check has no option '-o'"},
      {LINE("run", "a.lua", "-o"), "-o needs a value"},
      {LINE("run", "a.lua", "-o", "--json"), "-o needs a value"},
      {LINE("run", "a.lua", "-o", "x", "-o", "y"), "given twice"},
      {LINE("run", "a.lua", "--json=no"), "takes no value"},
      {LINE("run", "a.lua", "--set", "cells"), "NAME=VALUE"},
      {LINE("run", "a.lua", "cells=3"), "put --set before"},
      {LINE("run", "a.lua", "arkode.order"), "needs a value"},
  };
  for (size_t i = 0; i < sizeof wrongs / sizeof *wrongs; i++) {
    tfm_arguments arguments;
    tfm_error error;
    assert_int_equal(tfm_arguments_parse(wrongs[i].line, &arguments, &error), TFM_BAD_INPUT);
    assert_contains(error.message, wrongs[i].message);
    tfm_arguments_free(&arguments);
  }
}

TEST(the_help_and_the_manual_name_every_command_and_option) {
  outcome overview = RUN(TWOFLUID, "--help");
  assert_exit(overview, 0);
  char *manual = read_whole_file(SOURCE_DIR "/docs/commands.md", NULL);
  char *man_page = read_whole_file(BUILD_DIR "/twofluid.1", NULL);
  const tfm_command *command = NULL;
  for (size_t i = 0; (command = tfm_command_at(i)); i++) {
    char title[64];
    snprintf(title, sizeof title, "twofluid %s", command->name);
    assert_contains(overview.out, command->summary);
    assert_contains(manual, title);
    assert_contains(man_page, title);
    outcome help = RUN(TWOFLUID, command->name, "--help");
    assert_exit(help, 0);
    const tfm_option *option = NULL;
    for (size_t j = 0; (option = tfm_option_at(command, j)); j++) {
      assert_contains(help.out, option->help);
      assert_contains(manual, option->name);
    }
    outcome_free(&help);
  }
  free(manual);
  free(man_page);
  outcome_free(&overview);
  outcome version = RUN(TWOFLUID, "--version");
  assert_contains(version.out, "twofluid " TFM_VERSION);
  outcome_free(&version);
}

static void assert_completes(const char *words, const char *expected) {
  outcome result = RUN("bash", "-c",
                       "source \"$0\"; read -ra COMP_WORDS <<<\"$1\"; "
                       "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _twofluid; echo \"${COMPREPLY[*]}\"",
                       BUILD_DIR "/twofluid.bash", words);
  assert_string_equal(result.out, expected);
  outcome_free(&result);
}

TEST(bash_completes_commands_options_and_cases) {
  write_tank("zebra.lua");
  scratch_file("zebra.csv", "");
  assert_completes("twofluid sw", "sweep\n");
  assert_completes("twofluid sweep --k", "--keep-results\n");
  assert_completes("twofluid run zeb", "zebra.lua\n");
  assert_completes("twofluid sweep --rows zebra.c", "zebra.csv\n");
}

TEST(a_failure_under_json_is_one_document) {
  outcome result = RUN(TWOFLUID, "run", "--no-such-\xff", "--json");
  assert_exit(result, 2);
  assert_string_equal(text_at(result.json, "status"), "failed");
  assert_contains(text_at(result.json, "error"), "--no-such-");
  outcome_free(&result);
}

TEST(a_failed_write_to_standard_output_is_a_fault_of_the_machine) {
  EXPECT(1, "cannot write to standard output", "sh", "-c", "\"$0\" --help >/dev/full", TWOFLUID);
}

TEST(check_shows_the_case_in_si_units_and_writes_nothing) {
  write_tank("tank.lua");
  outcome text = RUN(TWOFLUID, "check", "tank.lua", "--set", "length=5 ft");
  assert_exit(text, 0);
  assert_contains(text.out, "1.524 m along the duct");
  assert_contains(text.out, "20 cells of 0.0762 m");
  assert_contains(text.out, "height 0.1 m, area 0.1 m2");
  outcome_free(&text);
  outcome json = RUN(TWOFLUID, "check", "tank.lua", "--json", "arkode.fixed_step", "0.01");
  assert_exit(json, 0);
  assert_near(number_at(json.json, "step"), 0.01, 0);
  assert_near(number_at(json.json, "expected_steps"), 100, 1);
  outcome_free(&json);
  assert_false(is_there(".", "results"));
}

TEST(check_gives_the_refusals_and_warnings_of_a_run) {
  write_tank("tank.lua");
  EXPECT(2, "tank.lua:9: ", TWOFLUID, "check", "tank.lua", "--set", "cells=5000");
  EXPECT(2, "rk4", TWOFLUID, "check", "tank.lua", "--set", "time.method=rk44");
  EXPECT(2, "steps", TWOFLUID, "check", "tank.lua", "--set", "time.stop=1e15");
  EXPECT(0, "warning: ", TWOFLUID, "check", "tank.lua", "--set", "initial.u_upper=2");
}

TEST(a_decimal_comma_and_an_awkward_path_change_no_result) {
  scratch_file("locales/.keep", "");
  outcome made = RUN("localedef", "-i", "de_DE", "-f", "ISO-8859-1", "locales/de_DE");
  assert_exit(made, 0);
  outcome_free(&made);
  char locales[1100];
  snprintf(locales, sizeof locales, "LOCPATH=%s", scratch_path("locales"));
  /* glibc's newlocale leaks its copy of LOCPATH. */
  scratch_file("known-leaks", "leak:argz_add_sep\n");
#define IN_GERMAN "env", locales, "LC_ALL=de_DE", "LSAN_OPTIONS=suppressions=known-leaks"
  outcome point = RUN(IN_GERMAN, "locale", "decimal_point");
  assert_string_equal(point.out, ",\n");
  outcome_free(&point);

  write_tank("tank.lua");
  write_tank("rør ø 1/é t.lua");
  EXPECT(0, "", TWOFLUID, "run", "tank.lua", "--set", "tilt=0.125", "-o", "plain");
  EXPECT(0, "", IN_GERMAN, TWOFLUID, "run", "rør ø 1/é t.lua", "--set", "tilt=0.125");
  assert_same_file("plain", "results/é t", "history.csv");

  outcome sweep =
      RUN(IN_GERMAN, TWOFLUID, "sweep", "rør ø 1/é t.lua", "--vary", "fill=0.25:0.75:3");
  assert_exit(sweep, 0);
  outcome_free(&sweep);
  char *table = read_scratch("results/é t-sweep/sweep.csv");
  assert_contains(table, "\n0.75,finished,");
  free(table);
}

TEST(new_writes_a_valid_case_and_never_overwrites) {
  EXPECT(0, "", TWOFLUID, "new", "my cases/first");
  EXPECT(0, "", TWOFLUID, "check", "my cases/first.lua");
  scratch_file("mine.lua", "my work");
  EXPECT(2, "mine.lua is there already", TWOFLUID, "new", "mine.lua");
  char *kept = read_scratch("mine.lua");
  assert_string_equal(kept, "my work");
  free(kept);
  EXPECT(2, "did you mean 'sloshing'?", TWOFLUID, "new", "other", "--from", "slosing");
  assert_false(is_there(".", "other.lua"));
}

TEST(new_brings_every_example_with_the_files_that_it_reads) {
  glob_t cases;
  assert_int_equal(glob(CASE("*"), 0, NULL, &cases), 0);
  tfm_host *host = NULL;
  tfm_error error;
  assert_succeeds(tfm_host_create(&host, &error), error);
  size_t refusals = 0;
  for (size_t i = 0; i < cases.gl_pathc; i++) {
    const char *example = basename(cases.gl_pathv[i]);
    const tfm_request request = {.path = scratch_path("from-%zu/copy.lua", i)};
    outcome result = RUN(TWOFLUID, "new", request.path, "--from", example, "--json");
    assert_exit(result, 0);
    tfm_loaded *loaded = NULL;
    assert_succeeds(tfm_host_load(host, &request, &loaded, &error), error);
    tfm_loaded_free(loaded);

    const char *needed =
        json_string_value(json_array_get(json_object_get(result.json, "files"), 1));
    if (needed) {
      EXPECT(0, "", TWOFLUID, "new", scratch_path("from-%zu/second", i), "--from", example);
      scratch_file(strstr(needed, "/from-") + 1, "edited");
      EXPECT(2, needed, TWOFLUID, "new", scratch_path("from-%zu/third", i), "--from", example);
      refusals++;
    }
    outcome_free(&result);
  }
  assert_true(refusals > 0);
  tfm_host_destroy(host);
  globfree(&cases);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(options_and_overrides_are_read_in_any_order_and_spelling),
      cmocka_unit_test(a_wrong_command_line_is_refused_with_the_way_out),
      cmocka_unit_test(the_help_and_the_manual_name_every_command_and_option),
      cmocka_unit_test(bash_completes_commands_options_and_cases),
      cmocka_unit_test(a_failure_under_json_is_one_document),
      cmocka_unit_test(a_failed_write_to_standard_output_is_a_fault_of_the_machine),
      cmocka_unit_test(check_shows_the_case_in_si_units_and_writes_nothing),
      cmocka_unit_test(check_gives_the_refusals_and_warnings_of_a_run),
      cmocka_unit_test(a_decimal_comma_and_an_awkward_path_change_no_result),
      cmocka_unit_test(new_writes_a_valid_case_and_never_overwrites),
      cmocka_unit_test(new_brings_every_example_with_the_files_that_it_reads),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
