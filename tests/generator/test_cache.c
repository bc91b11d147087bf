#include "generator/build/cache.h"
#include "generator/build/cache_folder.h"
#include "generator/build/cache_key.h"
#include "runtime/core/error.h"
#include "tests/support/testing.h"

#include <fcntl.h>
#include <glob.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#define KERNELS(operations)                                                                        \
  "#include <twofluid/generated.h>\n"                                                              \
  "const tfm_kernels tfm_generated_kernels = {.version = TFM_MODEL_VERSION, .operations "          \
  "= " #operations "};\n"

enum { NOBODY = 65534 };
static int test_number;

static const char *place(const char *name) {
  return scratch_path("test %d/%s", test_number, name);
}

static int isolate(void **unused __attribute__((unused))) {
  test_number++;
  mkdir(place(""), 0700);
  mkdir(place("tmp"), 0700);
  setenv("TWOFLUID_CACHE", place("cache"), 1);
  setenv("TMPDIR", place("tmp"), 1);
  setenv("HERE", place(""), 1);
  unsetenv("XDG_CACHE_HOME");
  unsetenv("TWOFLUID_CACHE_MB");
  return unsetenv("CC");
}

/* Makes CC a script that counts its calls, runs `commands` and then hands over to cc. */
static void use_compiler(const char *commands) {
  FILE *file = fopen(place("compiler"), "w");
  require(file, "cannot write the compiler");
  fprintf(file, "#!/bin/sh\nprintf . >>\"$HERE/calls\"\n%s\nexec cc \"$@\"\n", commands);
  fclose(file);
  chmod(place("compiler"), 0700);
  setenv("CC", place("compiler"), 1);
}

static long compiler_calls(void) {
  struct stat facts;
  return stat(place("calls"), &facts) == 0 ? facts.st_size : 0;
}

static size_t count_files(const char *pattern) {
  glob_t found;
  const size_t count = glob(place(pattern), 0, NULL, &found) == 0 ? found.gl_pathc : 0;
  globfree(&found);
  return count;
}

static const char *only_file(const char *pattern) {
  glob_t found;
  require(glob(place(pattern), 0, NULL, &found) == 0 && found.gl_pathc == 1, "not one %s", pattern);
  const char *path = place(found.gl_pathv[0] + strlen(place("")));
  globfree(&found);
  return path;
}

static void make_old(const char *path) {
  const struct timespec long_ago[2] = {{.tv_sec = 1}, {.tv_sec = 1}};
  assert_int_equal(utimensat(AT_FDCWD, path, long_ago, 0), 0);
}

/* Loads, checks and closes; `compiled` and `notice` remain. */
static tfm_library load(const char *source, int operations) {
  tfm_library library;
  tfm_error error;
  assert_succeeds(tfm_library_load(source, &library, &error), error);
  assert_int_equal(library.kernels->operations, operations);
  tfm_library_close(&library);
  return library;
}

static void assert_fault(const char *source, const char *part) {
  tfm_library library;
  tfm_error error;
  assert_int_equal(tfm_library_load(source, &library, &error), TFM_MACHINE_FAULT);
  assert_contains(error.message, part);
  assert_null(library.handle);
}

static void assert_notice(const char *part) {
  const tfm_library library = load(KERNELS(1), 1);
  assert_contains(library.notice, part);
}

/* The child leads a process group, so that its compiler can be ended with it. */
static pid_t load_in_child(void) {
  const pid_t child = fork();
  require(child >= 0, "cannot fork");
  if (child > 0) return child;
  setpgid(0, 0);
  tfm_library library;
  tfm_error error;
  const tfm_status status = tfm_library_load_within(KERNELS(1), 600, &library, &error);
  _exit(status == TFM_OK && library.kernels->operations == 1 ? 0 : 1);
}

TEST(a_second_load_starts_no_compiler) {
  use_compiler("");
  const tfm_library first = load(KERNELS(1), 1);
  assert_true(first.compiled);
  assert_string_equal(first.notice, "");
  assert_false(load(KERNELS(1), 1).compiled);
  assert_int_equal(compiler_calls(), 1);
  assert_true(load(KERNELS(2), 2).compiled);
}

TEST(an_entry_is_a_private_library_with_its_source_beside_it) {
  const mode_t mask = umask(0);
  load(KERNELS(1), 1);
  umask(mask);
  assert_int_equal(count_files("cache/*"), 2);
  char *source = read_whole_file(only_file("cache/*.c"), NULL);
  assert_string_equal(source, KERNELS(1));
  free(source);
  const char *const paths[] = {place("cache"), only_file("cache/*.c"), only_file("cache/*.so")};
  for (size_t i = 0; i < TFM_COUNT(paths); i++) {
    struct stat facts;
    assert_int_equal(stat(paths[i], &facts), 0);
    assert_int_equal(facts.st_mode & 077U, 0);
  }
}

TEST(the_key_covers_the_version_the_processor_and_every_other_ingredient) {
  tfm_processor processor;
  tfm_describe_processor(&processor);
  tfm_recipe recipe = tfm_recipe_for("source", "cc", &processor);
  assert_string_equal(recipe.version, TFM_VERSION);
  assert_true(strlen(recipe.processor) > 0);
  const tfm_cache_key original = tfm_key_of(&recipe);
  const char **const parts[] = {&recipe.source, &recipe.version, &recipe.flags, &recipe.compiler,
                                &recipe.processor};
  for (size_t i = 0; i < TFM_COUNT(parts); i++) {
    const char *kept = *parts[i];
    *parts[i] = "another";
    const tfm_cache_key changed = tfm_key_of(&recipe);
    assert_string_not_equal(changed.digits, original.digits);
    *parts[i] = kept;
  }
  /* The generator is bytecode, which goes on after a zero. */
  recipe.headers = (const tfm_embedded[]){{"a.h", "\0a", 2}, {NULL, NULL, 0}};
  const tfm_cache_key one = tfm_key_of(&recipe);
  recipe.headers = (const tfm_embedded[]){{"a.h", "\0b", 2}, {NULL, NULL, 0}};
  const tfm_cache_key two = tfm_key_of(&recipe);
  assert_string_not_equal(one.digits, two.digits);
  assert_non_null(tfm_embedded_find(recipe.generator, "generator/model/state.lua"));
  recipe.generator = recipe.headers;
  const tfm_cache_key three = tfm_key_of(&recipe);
  assert_string_not_equal(two.digits, three.digits);
}

TEST(every_core_describes_the_same_processor) {
  cpu_set_t allowed, one;
  assert_int_equal(sched_getaffinity(0, sizeof allowed, &allowed), 0);
  tfm_processor first, other;
  tfm_describe_processor(&first);
  for (size_t core = 0; core < CPU_SETSIZE; core++) {
    CPU_ZERO(&one);
    CPU_SET(core, &one);
    if (!CPU_ISSET(core, &allowed) || sched_setaffinity(0, sizeof one, &one) != 0) continue;
    tfm_describe_processor(&other);
    sched_setaffinity(0, sizeof allowed, &allowed);
    assert_string_equal(other.description, first.description);
  }
}

TEST(an_upgraded_compiler_builds_again) {
  use_compiler("");
  load(KERNELS(1), 1);
  use_compiler("# a later release");
  assert_true(load(KERNELS(1), 1).compiled);
}

TEST(runs_at_the_same_time_compile_once) {
  use_compiler("sleep 0.2");
  pid_t children[8];
  for (size_t i = 0; i < TFM_COUNT(children); i++)
    children[i] = load_in_child();
  for (size_t i = 0; i < TFM_COUNT(children); i++) {
    int status = -1;
    waitpid(children[i], &status, 0);
    assert_int_equal(status, 0);
  }
  assert_int_equal(compiler_calls(), 1);
  assert_int_equal(count_files("cache/*"), 2);
}

static void load_beside_a_hung_run(bool killed, double patience) {
  use_compiler("if mkdir \"$HERE/hung\" 2>/dev/null; then exec sleep 600; fi");
  const pid_t holder = load_in_child();
  for (int i = 0; i < 6000 && count_files("hung") == 0; i++)
    usleep(10000);
  if (killed) kill(holder, SIGKILL);
  tfm_library library;
  tfm_error error;
  const tfm_status status = tfm_library_load_within(KERNELS(1), patience, &library, &error);
  kill(-holder, SIGKILL);
  waitpid(holder, NULL, 0);
  assert_succeeds(status, error);
  assert_true(library.compiled);
  tfm_library_close(&library);
}

TEST(a_stuck_run_is_given_up_on) {
  load_beside_a_hung_run(false, 0.1);
}

TEST(a_killed_run_holds_no_lock_and_its_litter_is_cleared_later) {
  load_beside_a_hung_run(true, 1e6);
  make_old(only_file("cache/*compiling*"));
  load(KERNELS(2), 2);
  assert_int_equal(count_files("cache/*compiling*"), 0);
}

TEST(a_failed_compile_shows_its_output_and_does_not_hold_up_the_next) {
  use_compiler("if [ -e \"$HERE/broken\" ]; then echo 'licence expired' >&2; exit 7; fi");
  mkdir(place("broken"), 0700);
  assert_fault(KERNELS(1), "(exit status 7):\nlicence expired");
  assert_int_equal(count_files("cache/*.so"), 0);
  rmdir(place("broken"));
  assert_true(load(KERNELS(1), 1).compiled);
  assert_fault("#error not C at all\n", "not C at all");
}

TEST(a_compiler_that_is_missing_or_gives_no_kernels_is_a_fault_of_the_machine) {
  assert_fault("int unrelated;\n", "holds no kernels");
  setenv("CC", "no-such-compiler -O2", 1);
  assert_fault(KERNELS(1), "cannot find the C compiler 'no-such-compiler'");
  setenv("CC", "true", 1);
  assert_fault(KERNELS(1), "did not build the kernels");
  use_compiler("kill -9 $$");
  assert_fault(KERNELS(1), "signal 9");
  assert_int_equal(compiler_calls(), 1);
}

TEST(a_compiler_that_rejects_tuning_is_tried_without_it) {
  use_compiler("case \"$*\" in *-march=native*) exit 1 ;; esac");
  assert_notice("rejected -march=native");
  assert_false(load(KERNELS(1), 1).compiled);
  assert_notice("rejected -march=native");
}

#define LOG_TUNING "case \"$*\" in *-march=native*) tuned=1 ;; *) tuned=0 ;; esac\n"
#define TELL_TUNING "exec cc -DTUNED=$tuned \"$@\""

TEST(a_passing_failure_is_not_blamed_on_tuning) {
  use_compiler(LOG_TUNING "mkdir \"$HERE/failed\" 2>/dev/null && exit 1\n" TELL_TUNING);
  const tfm_library library = load(KERNELS(TUNED), 1);
  assert_string_equal(library.notice, "");
  assert_false(load(KERNELS(TUNED), 1).compiled);
}

TEST(an_untuned_library_is_not_kept_for_good) {
  use_compiler(LOG_TUNING "[ $tuned = 1 ] && [ ! -e \"$HERE/mended\" ] && exit 1\n" TELL_TUNING);
  load(KERNELS(TUNED), 0);
  mkdir(place("mended"), 0700);
  make_old(only_file("cache/*.so"));
  const tfm_library library = load(KERNELS(TUNED), 1);
  assert_string_equal(library.notice, "");
}

/* Two of these fit in a megabyte, and three do not. */
#define BULKY(operations) "const char bulk[400000] = {1};\n" KERNELS(operations)

TEST(a_full_cache_loses_the_entry_used_longest_ago_and_nothing_else) {
  setenv("TWOFLUID_CACHE_MB", "1", 1);
  load(BULKY(1), 1);
  assert_true(tfm_append_to_file(place("cache/mine.c"), "mine", 4));
  make_old(place("cache/mine.c"));
  load(BULKY(2), 2);
  assert_false(load(BULKY(1), 1).compiled);
  load(BULKY(3), 3);
  assert_int_equal(count_files("cache/*.so"), 2);
  assert_int_equal(count_files("cache/*.c"), 3);
  assert_false(load(BULKY(1), 1).compiled);
  assert_true(load(BULKY(2), 2).compiled);

  setenv("TWOFLUID_CACHE_MB", "0", 1);
  load(KERNELS(4), 4);
  assert_int_equal(count_files("cache/*"), 3);
  assert_int_equal(count_files("cache/mine.c"), 1);
}

TEST(a_cache_size_that_is_no_number_is_refused) {
  setenv("TWOFLUID_CACHE_MB", "2 GB", 1);
  tfm_library library;
  tfm_error error;
  assert_int_equal(tfm_library_load(KERNELS(1), &library, &error), TFM_BAD_INPUT);
  assert_contains(error.message, "TWOFLUID_CACHE_MB is '2 GB'");
}

TEST(flags_in_cc_win_and_meet_no_shell) {
  setenv("CC", "env cc -O0 -DCOUNT=(3+4) -DUNUSED=;", 1);
  load("#ifdef __OPTIMIZE__\n#error optimised\n#endif\n" KERNELS(COUNT), 7);
#ifdef __x86_64__
  const char *const without_avx[] = {"cc -mno-avx", "cc -march=x86-64"};
  for (size_t i = 0; i < TFM_COUNT(without_avx); i++) {
    setenv("CC", without_avx[i], 1);
    const tfm_library library = load("#ifdef __AVX__\n#error AVX\n#endif\n" KERNELS(1), 1);
    assert_true(library.compiled);
    assert_string_equal(library.notice, "");
  }
#endif
}

TEST(a_damaged_entry_is_built_again) {
  load(KERNELS(1), 1);
  const char *path = only_file("cache/*.so");
  const off_t lengths[] = {0, 10, 5000};
  for (size_t i = 0; i < TFM_COUNT(lengths); i++) {
    assert_int_equal(truncate(path, lengths[i]), 0);
    assert_true(load(KERNELS(1), 1).compiled);
  }
  const int file = open(path, O_WRONLY);
  assert_int_equal(pwrite(file, "damage", 6, 100), 6);
  close(file);
  assert_true(load(KERNELS(1), 1).compiled);

  setenv("TWOFLUID_CACHE", place("other"), 1);
  load(KERNELS(2), 2);
  assert_int_equal(rename(path, only_file("other/*.so")), 0);
  assert_true(load(KERNELS(2), 2).compiled);
}

TEST(a_cache_that_others_can_change_is_not_read) {
  load(KERNELS(1), 1);
  chmod(only_file("cache/*.so"), 0666);
  assert_true(load(KERNELS(1), 1).compiled);

  chmod(place("cache"), 0770);
  assert_true(load(KERNELS(1), 1).compiled);
  assert_notice("can be written by other users");
  chmod(place("cache"), 0700);
  if (chown(place("cache"), NOBODY, NOBODY) == 0 && geteuid() != NOBODY)
    assert_notice("belongs to another user");

  mkdir(place("open"), 0700);
  chmod(place("open"), 0777);
  setenv("TWOFLUID_CACHE", place("open/cache"), 1);
  assert_notice("open can be written by other users");
}

TEST(the_default_cache_follows_xdg) {
  unsetenv("TWOFLUID_CACHE");
  setenv("HOME", place(""), 1);
  load(KERNELS(1), 1);
  assert_int_equal(count_files(".cache/twofluid/*.so"), 1);
  setenv("XDG_CACHE_HOME", place("xdg"), 1);
  load(KERNELS(1), 1);
  assert_int_equal(count_files("xdg/twofluid/*.so"), 1);
}

TEST(without_a_usable_home_kernels_go_to_a_private_temporary_folder) {
  unsetenv("TWOFLUID_CACHE");
  unsetenv("HOME");
  assert_notice("HOME is not set");
  /* Even root can make nothing under a file. */
  setenv("HOME", scratch_file("not a folder", ""), 1);
  assert_notice("cannot make");
  assert_false(load(KERNELS(1), 1).compiled);

  chmod(only_file("tmp/twofluid-cache-*"), 0777);
  assert_true(load(KERNELS(1), 1).compiled);
  assert_int_equal(count_files("tmp/*"), 1);

  setenv("TMPDIR", place("missing"), 1);
  assert_fault(KERNELS(1), "Set TWOFLUID_CACHE");
}

#define ISOLATED(test) cmocka_unit_test_setup(test, isolate)

int main(void) {
  const struct CMUnitTest tests[] = {
      ISOLATED(a_second_load_starts_no_compiler),
      ISOLATED(an_entry_is_a_private_library_with_its_source_beside_it),
      ISOLATED(the_key_covers_the_version_the_processor_and_every_other_ingredient),
      ISOLATED(every_core_describes_the_same_processor),
      ISOLATED(an_upgraded_compiler_builds_again),
      ISOLATED(runs_at_the_same_time_compile_once),
      ISOLATED(a_stuck_run_is_given_up_on),
      ISOLATED(a_killed_run_holds_no_lock_and_its_litter_is_cleared_later),
      ISOLATED(a_failed_compile_shows_its_output_and_does_not_hold_up_the_next),
      ISOLATED(a_compiler_that_is_missing_or_gives_no_kernels_is_a_fault_of_the_machine),
      ISOLATED(a_compiler_that_rejects_tuning_is_tried_without_it),
      ISOLATED(a_passing_failure_is_not_blamed_on_tuning),
      ISOLATED(an_untuned_library_is_not_kept_for_good),
      ISOLATED(a_full_cache_loses_the_entry_used_longest_ago_and_nothing_else),
      ISOLATED(a_cache_size_that_is_no_number_is_refused),
      ISOLATED(flags_in_cc_win_and_meet_no_shell),
      ISOLATED(a_damaged_entry_is_built_again),
      ISOLATED(a_cache_that_others_can_change_is_not_read),
      ISOLATED(the_default_cache_follows_xdg),
      ISOLATED(without_a_usable_home_kernels_go_to_a_private_temporary_folder),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
