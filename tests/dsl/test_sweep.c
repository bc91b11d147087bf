/* Many runs: on one core, on several and over MPI. */
#include "tests/support/commands.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#define SWEEP TWOFLUID, "sweep", "tank.lua"

/* Finished, refused by the language, refused by the solver, and broken down. */
#define MIXED "--vary", "tilt=0.05,0.9,0.49", "--vary", "cells=20,5000", "--set", "time.stop=60"

/* Long enough to be caught half-way. */
#define LONG "--vary", "fill=0.3:0.7:40", "--set", "time.stop=1000", "--set", "tilt=0.001"

/* Ranks talk through shared memory, and their launcher listens on the loopback alone. */
#define MPIRUN(ranks)                                                                              \
  "env", geteuid() == 0 ? "OMPI_ALLOW_RUN_AS_ROOT=1" : "LC_ALL=C",                                 \
      geteuid() == 0 ? "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1" : "LC_ALL=C",                            \
      "OMPI_MCA_rmaps_base_oversubscribe=1", "OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,vader",        \
      "OMPI_MCA_oob_tcp_if_include=lo", "mpirun", "-n", #ranks

static int write_case(void **unused) {
  (void)unused;
  write_tank("tank.lua");
  return 0;
}

static json_t *row_at(const outcome *result, size_t run) {
  json_t *row = json_array_get(json_object_get(result->json, "runs"), run);
  require(row, "there is no run %zu in: %s", run, result->out);
  return row;
}

/* sweep.csv without the columns that may differ. The caller frees it. */
static char *steady_table(const char *folder) {
  char *text = read_whole_file(scratch_path("%s/sweep.csv", folder), NULL), *kept = text;
  bool dropped[256] = {0}, quoted = false, heading = true, fresh = true;
  size_t column = 0;
  for (const char *letter = text; *letter; letter++) {
    if (heading && fresh)
      dropped[column] = !strncmp(letter, "solve_seconds", 13) || !strncmp(letter, "compiled", 8);
    const char now = *letter;
    if (!dropped[column]) *kept++ = now;
    quoted ^= now == '"';
    fresh = !quoted && (now == ',' || now == '\n');
    if (fresh) column = now == ',' ? column + 1 : 0;
    heading &= now != '\n';
  }
  *kept = '\0';
  return text;
}

static void assert_same_table(const char *folder, const char *other) {
  char *first = steady_table(folder), *second = steady_table(other);
  assert_contains(first, "energy_drift");
  assert_string_equal(first, second);
  free(first);
  free(second);
}

static size_t journal_rows(const char *folder) {
  FILE *file = fopen(scratch_path("%s/sweep.journal", folder), "r");
  size_t lines = 0;
  for (int letter = 0; file && (letter = fgetc(file)) != EOF;)
    lines += letter == '\n';
  if (file) fclose(file);
  return lines ? lines - 1 : 0;
}

static void await_rows(const char *folder, size_t count) {
  for (int waits = 0; journal_rows(folder) < count; waits++) {
    require(waits < 60000, "%s never got %zu rows", folder, count);
    usleep(2000);
  }
}

TEST(rows_come_in_grid_order_with_the_exact_energy_of_each_case) {
  outcome result = RUN(SWEEP, "--set", "tilt=0", "--vary", "lower.density=900,1100", "--vary",
                       "fill=0.1:0.7:4", "--json");
  assert_exit(result, 0);
  const double fills[] = {0.1, 0.3, 0.5, 0.7};
  for (size_t run = 0; run < 8; run++) {
    const json_t *row = row_at(&result, run);
    const double density = run < 4 ? 900 : 1100, fill = fills[run % 4];
    assert_near(number_at(row, "lower.density"), density, 0);
    assert_near(number_at(row, "fill"), fill, 0);
    const double energy = 10 * 2 * 0.1 * 0.1 / 2 * (800 + (density - 800) * fill * fill);
    assert_near(number_at(row, "energy_final"), energy, 1e-11);
  }
  outcome_free(&result);
  char *table = read_scratch("results/tank-sweep/sweep.csv");
  assert_ptr_equal(strstr(table, "lower.density,fill,status,reason,"), table);
  free(table);
  assert_true(is_there("results/tank-sweep", "report.html"));
  assert_false(is_there("results/tank-sweep", "runs"));
}

TEST(ranges_and_files_take_units) {
  scratch_file("rows.csv", "geometry.height [cm];fill\n10,0;0,25\n20,0;0,5\n");
  outcome result = RUN(SWEEP, "--set", "tilt=0", "--rows", "rows.csv", "--vary",
                       "length=1000 mm:2 m:3", "--json");
  assert_exit(result, 0);
  assert_string_equal(text_at(row_at(&result, 4), "length"), "1500 mm");
  assert_near(number_at(row_at(&result, 4), "energy_initial"),
              10 * 1.5 * 0.2 * 0.2 / 2 * (800 + 200 * 0.25), 1e-10);
  assert_near(number_at(row_at(&result, 2), "fill"), 0.25, 0);
  outcome_free(&result);
}

TEST(a_failed_run_is_a_row_with_its_reason) {
  outcome result = RUN(SWEEP, MIXED, "--json");
  assert_exit(result, 0);
  assert_string_equal(text_at(row_at(&result, 0), "status"), "finished");
  assert_contains(text_at(row_at(&result, 1), "reason"), "tank.lua:9: ");
  assert_contains(text_at(row_at(&result, 2), "reason"), "initial.holdup");
  assert_string_equal(text_at(row_at(&result, 4), "status"), "failed");
  assert_between(number_at(row_at(&result, 4), "steps"), 1, 2999);
  outcome_free(&result);
  EXPECT(0, "", SWEEP, "--vary", "tilt=0.9,0.1");
  EXPECT(2, "every run failed", SWEEP, "--vary", "cells=5000,6000");
}

TEST(bad_input_is_refused_before_anything_is_written) {
  const char *wrongs[][2] = {
      {"lower.densty=1:2:5000", "did you mean"},
      {"tlit=0.1,0.2", "tilt"},
      {"fill", "NAME=a,b"},
      {"fill=0.1,,0.2", "value 2 is empty"},
      {"fill=0.1:0.2", "from:to:count"},
      {"fill=0.1:0.2:0.01", "number of values"},
      {"fill=0,1:0,2:3", "decimal point"},
      {"length=1:3 ft:3", "both ends"},
      {"length=1 m:3 kg:3", "kg"},
      {"fill=0:1:1000000000", "from 2 to 100000"},
  };
  for (size_t i = 0; i < sizeof wrongs / sizeof *wrongs; i++)
    EXPECT(2, wrongs[i][1], SWEEP, "--vary", wrongs[i][0], "-o", "never");
  EXPECT(2, "nothing is varied", SWEEP, "-o", "never");
  EXPECT(2, "more than 100000", SWEEP, "--vary=fill=0:1:999", "--vary=tilt=0:1:999", "-o", "never");
  EXPECT(2, "varied twice", SWEEP, "--vary=fill=0.4", "--vary=fill=0.5", "-o", "never");
  EXPECT(2, "set and varied", SWEEP, "--vary=fill=0.4", "--set=fill=0.5", "-o", "never");
  EXPECT(2, "--jobs", SWEEP, "--vary=fill=0.4", "--jobs=0", "-o", "never");
  assert_false(is_there(".", "never"));
  scratch_file("theirs/sweep.journal", "my diary");
  EXPECT(2, "not written by twofluid", SWEEP, "--vary=fill=0.4", "-o", "theirs");
}

TEST(varied_text_stays_text) {
  EXPECT(0, "", SWEEP, "--vary", "title==1+1,</script><b>", "-o", "text");
  char *table = read_scratch("text/sweep.csv"), *page = read_scratch("text/report.html");
  assert_contains(table, "=1+1");
  assert_true(!strstr(table, "\n=1+1") && !strstr(table, "\n\"=1+1"));
  assert_null(strstr(page, "</script><b>"));
  free(table);
  free(page);
}

TEST(each_distinct_kernel_is_compiled_once) {
  outcome result = RUN("env", "TWOFLUID_CACHE=cold", SWEEP, "--jobs", "3", "--vary",
                       "surface_tension=0,0.01", "--vary", "fill=0.4:0.6:4", "--json");
  assert_exit(result, 0);
  size_t compiled = 0;
  for (size_t run = 0; run < 8; run++)
    compiled += json_is_true(json_object_get(row_at(&result, run), "compiled"));
  assert_int_equal(compiled, 2);
  outcome_free(&result);
}

TEST(a_fault_of_the_machine_stops_the_sweep_and_costs_no_row) {
  EXPECT(1, "--resume", "env", "TWOFLUID_CACHE=empty", "CC=/no/compiler", SWEEP, "--vary",
         "fill=0.4,0.5", "-o", "fault");
  assert_int_equal(journal_rows("fault"), 0);
  EXPECT(0, "", SWEEP, "--vary", "fill=0.4,0.5", "-o", "fault", "--resume");
  assert_int_equal(journal_rows("fault"), 2);
}

TEST(kept_results_are_those_of_run) {
  outcome result = RUN(SWEEP, "--vary", "fill=0.4,0.6", "--keep-results", "-o", "kept", "--json");
  assert_exit(result, 0);
  assert_string_equal(text_at(row_at(&result, 1), "folder"), "runs/2");
  outcome_free(&result);
  EXPECT(0, "", TWOFLUID, "run", "tank.lua", "--set", "fill=0.6", "-o", "alone");
  assert_same_results("kept/runs/2", "alone");
}

TEST(a_crashed_run_is_a_row_and_the_sweep_goes_on) {
  const process sweep =
      START(SWEEP, "--set=tilt=0", "--vary=time.stop=1,1e7,2", "--jobs=1", "-o", "crash", "--json");
  await_rows("crash", 1);
  char path[64], children[32] = "";
  snprintf(path, sizeof path, "/proc/%d/task/%d/children", sweep.id, sweep.id);
  FILE *file = fopen(path, "r");
  const long worker =
      file && fgets(children, sizeof children, file) ? strtol(children, NULL, 10) : 0;
  if (file) fclose(file);
  kill(worker > 0 ? (pid_t)worker : sweep.id, SIGKILL);
  outcome result = finish_program(sweep);
  assert_exit(result, 0);
  assert_contains(text_at(row_at(&result, 1), "reason"), "crashed with signal 9");
  assert_string_equal(text_at(row_at(&result, 2), "status"), "finished");
  outcome_free(&result);
}

TEST(an_interrupted_or_killed_sweep_resumes_to_the_same_table) {
  EXPECT(0, "", SWEEP, LONG, "-o", "whole");
  process sweep = START(SWEEP, LONG, "-o", "broken", "--jobs", "2");
  await_rows("broken", 2);
  kill(sweep.id, SIGINT);
  expect_outcome(finish_program(sweep), 128 + SIGINT, "--resume");
  char *table = read_scratch("broken/sweep.csv");
  assert_contains(table, "\n0.7,stopped,");
  free(table);

  sweep = START(SWEEP, LONG, "-o", "broken", "--resume", "--jobs", "1");
  await_rows("broken", journal_rows("broken") + 2);
  kill(sweep.id, SIGKILL);
  expect_outcome(finish_program(sweep), 128 + SIGKILL, "");
  char *before = read_scratch("broken/sweep.journal");
  before[strlen(before) - 20] = '\0';
  scratch_file("broken/sweep.journal", before);

  EXPECT(0, "", SWEEP, LONG, "-o", "broken", "--resume");
  assert_same_table("whole", "broken");
  assert_int_equal(journal_rows("broken"), 40);
  /* The measured times show that no whole row was made again. */
  char *after = read_scratch("broken/sweep.journal");
  assert_memory_equal(after, before, (size_t)(strrchr(before, '\n') - before));
  free(before);
  free(after);
}

TEST(resuming_a_changed_sweep_is_refused) {
  write_tank("first.lua");
  scratch_file("outer.lua", "return require 'first'");
#define OUTER TWOFLUID, "sweep", "outer.lua", "-o", "changed", "--resume"
  EXPECT(0, "", OUTER, "--vary=fill=0.4,0.5");
  EXPECT(2, "varied values has changed", OUTER, "--vary=fill=0.4,0.6");
  EXPECT(2, "--set", OUTER, "--vary=fill=0.4,0.5", "--set=cells=10");
  EXPECT(2, "--keep-results has changed", OUTER, "--vary=fill=0.4,0.5", "--keep-results");
  char *text = read_scratch("first.lua");
  strstr(text, "800")[0] = '7';
  scratch_file("first.lua", text);
  EXPECT(2, "a file that the case reads has changed", OUTER, "--vary=fill=0.4,0.5");
  scratch_file("outer.lua", text);
  EXPECT(2, "the case file has changed", OUTER, "--vary=fill=0.4,0.5");
  free(text);
  assert_int_equal(journal_rows("changed"), 2);
}

TEST(serial_and_parallel_sweeps_give_the_same_table) {
  EXPECT(0, "", SWEEP, MIXED, "--jobs", "1", "-o", "serial");
  EXPECT(0, "", SWEEP, MIXED, "--jobs", "4", "-o", "parallel");
  assert_same_table("serial", "parallel");
}

static void skip_without_mpi(void) {
  if (access(BUILD_DIR "/twofluid-mpi", X_OK) != 0) skip();
}

TEST(mpi_ranks_give_the_same_table_and_one_document) {
  skip_without_mpi();
  EXPECT(0, "", SWEEP, MIXED, "--jobs", "1", "-o", "serial");
  outcome result = RUN(MPIRUN(3), SWEEP, MIXED, "-o", "ranks", "--json");
  assert_exit(result, 0);
  assert_non_null(result.json);
  outcome_free(&result);
  assert_same_table("serial", "ranks");

  result = RUN(MPIRUN(2), SWEEP, "--vary", "flil=0.4", "--json");
  assert_exit(result, 2);
  assert_contains(text_at(result.json, "error"), "flil");
  outcome_free(&result);
}

TEST(a_busy_rank_holds_up_no_other) {
  skip_without_mpi();
  /* Runs go first to rank 0, then to rank 1. Whichever is stuck, the other must do the rest. */
  const char *lists[] = {"time.stop=1e7,1,2,3", "time.stop=1,1e7,2,3"};
  for (size_t i = 0; i < 2; i++) {
    const char *folder = i ? "second" : "first";
    const process job = START(MPIRUN(2), SWEEP, "--set=tilt=0", "--vary", lists[i], "-o", folder);
    await_rows(folder, 3);
    kill(job.id, SIGTERM);
    outcome result = finish_program(job);
    assert_int_not_equal(result.status, 0);
    assert_int_equal(journal_rows(folder), 3);
    outcome_free(&result);
  }
}

TEST(only_a_launcher_calls_for_the_mpi_program) {
  EXPECT(0, "", "cp", TWOFLUID, "lone");
#define LONE "./lone", "sweep", "tank.lua", "--vary=fill=0.4"
  EXPECT(1, "needs twofluid-mpi", "env", "OMPI_COMM_WORLD_SIZE=2", LONE);
  EXPECT(1, "needs twofluid-mpi", "env", "SLURM_STEP_NUM_TASKS=2", LONE);
  EXPECT(1, "needs twofluid-mpi", "env", "PMIX_RANK=0", LONE);
  EXPECT(0, "", "env", "SLURM_JOB_ID=7", "SLURM_NTASKS=8", "SLURM_PROCID=0", LONE);
  outcome libraries = RUN("ldd", TWOFLUID);
  assert_null(strstr(libraries.out, "libmpi"));
  outcome_free(&libraries);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rows_come_in_grid_order_with_the_exact_energy_of_each_case),
      cmocka_unit_test(ranges_and_files_take_units),
      cmocka_unit_test(a_failed_run_is_a_row_with_its_reason),
      cmocka_unit_test(bad_input_is_refused_before_anything_is_written),
      cmocka_unit_test(varied_text_stays_text),
      cmocka_unit_test(each_distinct_kernel_is_compiled_once),
      cmocka_unit_test(a_fault_of_the_machine_stops_the_sweep_and_costs_no_row),
      cmocka_unit_test(kept_results_are_those_of_run),
      cmocka_unit_test(a_crashed_run_is_a_row_and_the_sweep_goes_on),
      cmocka_unit_test(an_interrupted_or_killed_sweep_resumes_to_the_same_table),
      cmocka_unit_test(resuming_a_changed_sweep_is_refused),
      cmocka_unit_test(serial_and_parallel_sweeps_give_the_same_table),
      cmocka_unit_test(mpi_ranks_give_the_same_table_and_one_document),
      cmocka_unit_test(a_busy_rank_holds_up_no_other),
      cmocka_unit_test(only_a_launcher_calls_for_the_mpi_program),
  };
  return cmocka_run_group_tests(tests, write_case, NULL);
}
