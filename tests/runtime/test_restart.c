/* Signals, kills, full disks, and resuming after each. */
#include "tests/support/outputs.h"

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static tfm_status run_into(const tank *loaded, const char *folder, tfm_run_options options,
                           tfm_error *error) {
  options.folder = scratch_path("%s", folder);
  options.threads = 1;
  tfm_run_result result;
  const tfm_status status = tfm_run(loaded->setup, loaded->kernels, &options, &result, error);
  tfm_run_result_release(&result);
  return status;
}

static void finish_into(const tank *loaded, const char *folder, bool resume) {
  tfm_error error;
  assert_succeeds(run_into(loaded, folder, (tfm_run_options){.resume = resume}, &error), error);
}

/* Dawdles, so that it is asked again after the very next batch of steps. */
static bool until_time(const tfm_progress *progress, void *context) {
  usleep(1100);
  return progress->time < *(const double *)context;
}

static void interrupt_thrice(const tank *loaded, const char *folder) {
  for (int part = 1; part <= 3; part++) {
    double time = 0.22 * part * loaded->setup->time.stop;
    const tfm_run_options options = {
        .resume = part > 1, .on_progress = until_time, .context = &time};
    tfm_error error;
    assert_int_equal(run_into(loaded, folder, options, &error), TFM_STOPPED);
    assert_results_whole(folder);
    json_t *summary = stored_summary(folder);
    assert_text_at(summary, "status", "stopped");
    assert_at_least(number_at(summary, "time"), time);
    json_decref(summary);
  }
  finish_into(loaded, folder, true);
}

TEST(an_interrupted_run_resumes_bit_for_bit_without_its_extra_frames) {
  /* A batch is far shorter than the time between frames, so each stop falls between two. */
  tank loaded = TANK("cells=2000", "time.step=0.001", "output.every=0.4");
  finish_into(&loaded, "straight", false);
  interrupt_thrice(&loaded, "interrupted");
  assert_same_results("straight", "interrupted");
  tank_free(&loaded);
}

TEST(an_adaptive_run_resumes_within_its_tolerance) {
  const double rtol = 1e-9, atol = 1e-9;
  tank loaded =
      TANK("time.rtol=1e-9", "time.atol=1e-9", "time.method=dormand_prince", "time.stop=6");
  finish_into(&loaded, "adaptive", false);
  interrupt_thrice(&loaded, "adaptive-interrupted");
  const series straight = stored_variable("adaptive", "holdup");
  const series resumed = stored_variable("adaptive-interrupted", "holdup");
  assert_int_equal(straight.count, resumed.count);
  for (size_t i = 0; i < straight.count; i++)
    assert_near(resumed.values[i], straight.values[i], rtol * straight.values[i] + atol);
  free(straight.values);
  free(resumed.values);
  tank_free(&loaded);
}

TEST(a_finished_run_goes_on_to_a_later_stop_as_if_it_had_never_ended) {
  expect_outcome(RUN_TANK("whole", "--set", "time.stop=2"), 0, "");
  /* In doubles 0.3 is not 3 times 0.1, while 1 is 10 times 0.1. */
  expect_outcome(RUN_TANK("pieces", "--set", "time.stop=0.3"), 0, "");
  const char *const stops[] = {"time.stop=0.3", "time.stop=1", "time.stop=2", "time.stop=2"};
  for (size_t i = 0; i < sizeof stops / sizeof *stops; i++)
    expect_outcome(RUN_TANK("pieces", "--resume", "--set", stops[i]), 0, "");
  assert_same_results("whole", "pieces");
  expect_outcome(RUN_TANK("pieces", "--resume"), 2, "past time.stop");
  assert_same_results("whole", "pieces");
}

TEST(a_last_frame_off_the_schedule_is_kept_and_shifts_no_later_one) {
  expect_outcome(RUN_TANK("off", "--set", "time.stop=0.25"), 0, "");
  expect_outcome(RUN_TANK("off", "--resume", "--set", "time.stop=0.5"), 0, "");
  const double expected[] = {0, 0.1, 2 * 0.1, 0.25, 3 * 0.1, 4 * 0.1, 0.5};
  assert_int_equal(assert_results_whole("off"), 7);
  const series times = stored_variable("off", "time");
  assert_memory_equal(times.values, expected, sizeof expected);
  free(times.values);
}

static void wait_for_frames(const char *folder) {
  const char *path = scratch_path("%s/history.csv", folder);
  struct stat facts;
  for (int tries = 0; stat(path, &facts) != 0 || facts.st_size < 2000; tries++) {
    require(tries < 60000, "the run wrote nothing");
    usleep(1000);
  }
}

#define ENDLESS "--set", "time.stop=1e5", "--set", "time.step=2e-5", "--set", "tilt=0.001"

TEST(a_signal_leaves_results_to_look_at) {
  const int signals[] = {SIGINT, SIGTERM};
  for (size_t i = 0; i < 2; i++) {
    const char *folder = i == 0 ? "sigint" : "sigterm";
    const process started = START(TWOFLUID, "run", tank_case(), "-o", folder, "--json", ENDLESS);
    wait_for_frames(folder);
    kill(started.id, signals[i]);
    outcome result = finish_program(started);
    assert_exit(result, 128 + signals[i]);
    assert_contains(result.err, "--resume");
    assert_text_at(result.json, "status", "stopped");
    assert_near(number_at(result.json, "frames"), (double)assert_results_whole(folder), 0);
    assert_true(is_there(folder, "report.html"));
    outcome_free(&result);
  }
}

TEST(a_running_run_holds_its_folder_and_no_older_summary_outlives_it) {
  expect_outcome(RUN_TANK("busy", "--set", "time.stop=0.1"), 0, "");
  assert_int_equal(remove(scratch_path("busy/history.csv")), 0);
  const process started = START(TWOFLUID, "run", tank_case(), "-o", "busy", ENDLESS);
  wait_for_frames("busy");
  const outcome second = RUN_TANK("busy");
  kill(started.id, SIGKILL);
  expect_outcome(finish_program(started), 128 + SIGKILL, "");
  expect_outcome(second, 2, "in use");
  assert_false(is_there("busy", "summary.json"));
  assert_false(is_there("busy", "report.html"));
  expect_outcome(RUN(TWOFLUID, "report", "busy"), 2, "--resume");
  expect_outcome(RUN_TANK("busy"), 0, "");
}

/* False if the run finished first. */
static bool kill_after(const tank *loaded, const char *folder, double seconds) {
  const pid_t child = fork();
  require(child >= 0, "cannot fork");
  tfm_error error;
  if (child == 0) _exit((int)run_into(loaded, folder, (tfm_run_options){.resume = true}, &error));
  usleep((useconds_t)(1e6 * seconds));
  kill(child, SIGKILL);
  int status;
  waitpid(child, &status, 0);
  require(WIFSIGNALED(status) || WEXITSTATUS(status) == 0, "a resumed run failed");
  return WIFSIGNALED(status);
}

/* Whatever the file holds must be the start of the uninterrupted run. */
static void assert_frames_are_true(const char *folder, series truth) {
  if (!is_there(folder, "solution.nc")) return;
  const series held = stored_variable(folder, "u_lower");
  assert_true(held.count <= truth.count);
  assert_memory_equal(held.values, truth.values, held.count * sizeof(double));
  free(held.values);
}

TEST(a_run_killed_at_any_moment_opens_and_resumes_bit_for_bit) {
  tank loaded =
      TANK("time.stop=8", "time.step=0.0002", "output.every=0.01", "output.checkpoint_every=0.002");
  finish_into(&loaded, "unharmed", false);
  const series truth = stored_variable("unharmed", "u_lower");
  uint64_t seed = 9;
  int kills = 0;
  for (int trial = 0; trial < 20; trial++) {
    char folder[32];
    snprintf(folder, sizeof folder, "killed-%d", trial);
    /* From 0.1 ms, before there is any file, to 30 ms. */
    for (int blow = 0; blow < 5; blow++) {
      kills += kill_after(&loaded, folder, 1e-4 * pow(300, random_unit(&seed)));
      assert_frames_are_true(folder, truth);
    }
    finish_into(&loaded, folder, true);
    assert_same_results("unharmed", folder);
  }
  assert_at_least(kills, 20);
  free(truth.values);
  tank_free(&loaded);
}

TEST(a_full_disk_is_a_fault_of_the_machine_and_the_run_resumes) {
  const struct {
    rlim_t size;
    const char *file, *every;
  } disks[] = {{1500, "checkpoint", "output.every=0.5"},
               {5000, "solution.nc", "output.every=0.5"},
               {50000, "report.html", "output.every=0.5"},
               {500000, "solution.nc", "output.every=0.002"}};
  struct rlimit usual;
  getrlimit(RLIMIT_FSIZE, &usual);
  for (size_t i = 0; i < sizeof disks / sizeof *disks; i++) {
    const char *full = scratch_path("full-%zu", i), *name = strrchr(full, '/') + 1;
    expect_outcome(RUN_TANK("roomy", "--set", disks[i].every), 0, "");
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){disks[i].size, usual.rlim_max});
    const process started =
        START(TWOFLUID, "run", tank_case(), "-o", full, "--set", disks[i].every);
    setrlimit(RLIMIT_FSIZE, &usual);
    const outcome result = finish_program(started);
    assert_contains(result.err, disks[i].file);
    expect_outcome(result, 1, "File too large");
    if (is_there(name, "history.csv")) assert_at_least((double)assert_results_whole(name), 1);
    expect_outcome(RUN_TANK(name, "--resume", "--set", disks[i].every), 0, "");
    assert_same_results("roomy", name);
  }
}

TEST(a_changed_case_is_refused_with_what_changed) {
  expect_outcome(RUN_TANK("changed"), 0, "");
  expect_outcome(RUN("cp", "-r", "changed", "changed-copy"), 0, "");
  outcome result = RUN_TANK("changed", "--resume", "--set", "lower.density=998.2", "--set",
                            "cells=50", "--set", "time.stop=2");
  assert_contains(result.err, "lower.density was 1000 and is now 998.2");
  assert_null(strstr(result.err, "time.stop"));
  expect_outcome(result, 2, "cells was 40 and is now 50");
  expect_outcome(RUN_TANK("changed", "--resume", "--set", "tilt=0.11"), 2, "initial.holdup");
  expect_outcome(RUN("diff", "-r", "changed", "changed-copy"), 0, "");
  expect_outcome(RUN_TANK("changed", "--resume", "--set", "title=Renamed", "--set",
                          "lower.density=1 g/cm3", "--set", "output.checkpoint_every=5"),
                 0, "");
}

TEST(results_that_do_not_reach_the_checkpoint_are_refused) {
  const char *const files[] = {"solution.nc", "history.csv", "checkpoint"};
  for (size_t i = 0; i < 3; i++) {
    expect_outcome(RUN_TANK("short"), 0, "");
    struct stat facts;
    const char *path = scratch_path("short/%s", files[i]);
    assert_true(stat(path, &facts) == 0 && truncate(path, facts.st_size - 20) == 0);
    expect_outcome(RUN_TANK("short", "--resume", "--set", "time.stop=2"), 2, files[i]);
    assert_int_equal(remove(path), 0);
    expect_outcome(RUN_TANK("short", "--resume", "--set", "time.stop=2"), 2, files[i]);
    assert_true(is_there("short", "summary.json"));
  }
  expect_outcome(RUN_TANK("nothing-yet", "--resume"), 0, "starts at t = 0");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_interrupted_run_resumes_bit_for_bit_without_its_extra_frames),
      cmocka_unit_test(an_adaptive_run_resumes_within_its_tolerance),
      cmocka_unit_test(a_finished_run_goes_on_to_a_later_stop_as_if_it_had_never_ended),
      cmocka_unit_test(a_last_frame_off_the_schedule_is_kept_and_shifts_no_later_one),
      cmocka_unit_test(a_signal_leaves_results_to_look_at),
      cmocka_unit_test(a_running_run_holds_its_folder_and_no_older_summary_outlives_it),
      cmocka_unit_test(a_run_killed_at_any_moment_opens_and_resumes_bit_for_bit),
      cmocka_unit_test(a_full_disk_is_a_fault_of_the_machine_and_the_run_resumes),
      cmocka_unit_test(a_changed_case_is_refused_with_what_changed),
      cmocka_unit_test(results_that_do_not_reach_the_checkpoint_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
