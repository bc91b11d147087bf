/* What a case from a stranger cannot do. */
#include "runtime/core/error.h"
#include "tests/support/loading.h"
#include "tests/support/program.h"

#include <stdio.h>
#include <unistd.h>

static const char *refusal_of_code(const char *code) {
  return refusal_of_file(write_case(code, ""), NULL);
}

static void assert_runs(const char *code) {
  load_file(write_case(code, ""), NULL);
}

TEST(a_case_has_no_way_to_programs_or_files) {
  static const char *const attempts[] = {
      "os.execute('true')",   "io.open('made', 'w')",
      "debug.getregistry()",  "package.loadlib()",
      "coroutine.wrap()",     "dofile('case.lua')",
      "loadfile('case.lua')", "load('os.exit()')()",
      "_G.io.open('made')",   "setmetatable({}, { __gc = print })"};
  for (size_t i = 0; i < TFM_COUNT(attempts); i++)
    assert_contains(refusal_of_code(attempts[i]), "is not available");
  assert_contains(refusal_of_code("require 'os'"), "os.lua: No such file");
  assert_contains(refusal_of_code("require 'dsl.native'"), "native.lua: No such file");
}

TEST(bytecode_is_neither_made_nor_loaded) {
  assert_runs("assert(string.dump == nil and ('').dump == nil)");
  assert_contains(refusal_of_code("assert(load('\\27Lua', 'x', 'b'))"), "binary chunk");
  assert_contains(refusal_of_file(scratch_file("binary.lua", "\033LuaT"), NULL), "compiled Lua");
}

TEST(cases_on_one_host_cannot_see_each_other) {
  scratch_file("shared.lua", "return { count = 0 }");
  const char *code = "assert(rawget(_G, 'mark') == nil and math.pi > 3 and string.rep and "
                     "table.concat and getmetatable('') == nil and getmetatable(_G) == nil) "
                     "assert(require('shared').count == 0) require('shared').count = 1 "
                     "mark, math.pi, string.rep, table.concat, pipe = 1, 3, nil, nil, nil";
  assert_runs(code);
  assert_runs(code);
  assert_contains(refusal_of_code("setmetatable(_G, nil)"), "cannot be changed");
}

TEST(a_case_keeps_its_own_metatables) {
  assert_runs("local class = { __index = { a = 1 } } local x = setmetatable({}, class) "
              "assert(x.a == 1 and getmetatable(x) == class)");
}

TEST(random_numbers_repeat) {
  const char *edit = "gravity = 9 + math.random(),";
  const double first = load_edited(edit, NULL)->gravity;
  assert_true(load_edited("gravity = 9 + (math.randomseed(7) or math.random()),", NULL)->gravity !=
              first);
  assert_near(load_edited(edit, NULL)->gravity, first, 0);
}

TEST(reading_is_confined_to_the_folder_unless_allowed) {
  const char *outside = scratch_file("mail-other/part.lua", "return 1");
  scratch_file("mail/case.lua", "");
  assert_int_equal(symlink(outside, scratch_path("mail/link.lua")), 0);
  char absolute[1100];
  snprintf(absolute, sizeof absolute, "require '%s'", outside);
  const char *const attempts[] = {"require '../mail-other/part'", "require 'link'", absolute};
  const char *folder = scratch_path("mail-other"), *path = scratch_path("mail/case.lua");
  for (size_t i = 0; i < TFM_COUNT(attempts); i++) {
    assert_int_equal(rename(write_case(attempts[i], ""), path), 0);
    assert_contains(refusal_of_file(path, NULL), "--allow-read DIR");
    const tfm_request request = {.path = path, .readable = &folder, .readable_count = 1};
    tfm_loaded *loaded = NULL;
    tfm_error error;
    assert_succeeds(tfm_host_load(shared_host(), &request, &loaded, &error), error);
    tfm_loaded_free(loaded);
  }
  assert_contains(refusal_of("profile = csv '../absent.csv',\nlength = nil,", NULL),
                  "outside the case's folder");
}

TEST(an_endless_loop_ends_wherever_it_is) {
  static const char *const edits[] = {
      "title = (function() while true do end end)(),",
      "title = (function() while true do pcall(function() while true do end end) end end)(),",
      "title = xpcall(function() while true do end end, function() while true do end end),",
      "initial = { holdup = function() while true do end end },",
      "geometry = shape { height = 1, width = function() while true do end end },",
      "friction = closure { wall = function() while true do end end },"};
  tfm_host_limit_time(shared_host(), 0.1);
  for (size_t i = 0; i < TFM_COUNT(edits); i++)
    assert_contains(refusal_of(edits[i], NULL), "case.lua:3: the case took more than its limit");
  tfm_host_limit_time(shared_host(), 5);
  assert_runs("assert(where(true, 1, 2) == 1)");
}

TEST(a_closure_too_long_to_generate_is_named_as_such) {
  const char *path = write_case("", "friction = closure { wall = function(re) local f = 0\n"
                                    "  for i = 1, 500 do f = f + 1 / (re + i) end return f end },");
  tfm_loaded *loaded = load_file(path, NULL);
  const char *source = NULL;
  tfm_error error;
  tfm_host_limit_time(shared_host(), 0.002);
  const tfm_status status = tfm_loaded_source(loaded, 0, NULL, &source, &error);
  tfm_host_limit_time(shared_host(), 5);
  assert_int_equal(status, TFM_BAD_INPUT);
  assert_contains(error.message, "shorten the functions");
}

TEST(a_loop_inside_a_c_function_ends_the_process) {
  const char *path = write_case("('a'):rep(99):find(('a*'):rep(99) .. 'b')", "");
  const process child = {.out_path = scratch_file("child.out", ""),
                         .err_path = scratch_file("child.err", ""),
                         .id = fork()};
  if (child.id == 0) {
    tfm_loaded *loaded = NULL;
    tfm_error error;
    tfm_host_limit_time(shared_host(), 0.1);
    if (dup2(fileno(fopen(child.err_path, "w")), STDERR_FILENO) >= 0)
      tfm_host_load(shared_host(), &(tfm_request){.path = path}, &loaded, &error);
    _exit(0);
  }
  outcome result = finish_program(child);
  assert_exit(result, 2);
  assert_contains(result.err, "case.lua: the case took more than its limit");
  outcome_free(&result);
}

TEST(endless_recursion_is_refused) {
  assert_contains(refusal_of_code("local function f() return 1 + f() end f()"),
                  "case.lua:1: calls are nested too deeply");
  scratch_file("loop.lua", "require 'loop'");
  assert_contains(refusal_of_code("require 'loop'"), "loop.lua requires itself");
}

TEST(the_memory_limit_cannot_be_caught) {
  assert_contains(refusal_of_code("pcall(string.rep, 'x', 1e9)"), "256 MB");
  assert_contains(refusal_of_code("local s, t = ('x'):rep(1e6), {} "
                                  "pcall(function() for i = 1, 1e9 do t[i] = s .. i end end)"),
                  "case.lua:1: the case ran out of memory");
  assert_runs("local s = ('x'):rep(1e6):rep(50)");
}

TEST(a_long_schedule_is_not_taken_for_an_endless_loop) {
  enum { ROWS = 400000 };
  FILE *rows = fopen(scratch_path("rows.lua"), "w");
  require(rows, "cannot write the rows");
  fputs("return {\n", rows);
  for (int i = 0; i < ROWS; i++)
    fprintf(rows, "{ t = %d, value = %d.5 },\n", i, i % 7);
  fputs("}\n", rows);
  assert_int_equal(fclose(rows), 0);
  const tfm_case *setup =
      load_edited("ends = { right = outflow {}, left = inflow { superficial_velocity = {"
                  " upper = schedule(require 'rows'), lower = schedule(require 'rows') } } },",
                  NULL);
  assert_int_equal(setup->inflow.lower.count, ROWS);
  assert_near(setup->inflow.upper.times[ROWS - 1], ROWS - 1, 0);
  assert_near(setup->inflow.lower.values[ROWS - 1], (ROWS - 1) % 7 + 0.5, 0);
}

TEST(a_huge_file_is_refused_unread) {
  const char *path = scratch_file("huge.lua", "");
  assert_int_equal(truncate(path, 1L << 32), 0);
  assert_contains(refusal_of_file(path, NULL), "the limit is 16777216");
}

/* The sanitizers reserve terabytes of addresses, so they cannot run under a cap on those. */
#ifdef TFM_SANITIZE
#define CAPS "ulimit -t 30"
#else
#define CAPS "ulimit -t 30 && ulimit -v 1000000"
#endif

TEST(the_command_refuses_within_caps_on_time_and_memory) {
  const char *script = CAPS " && exec \"$0\" check \"$1\"";
  static const struct {
    const char *code, *message;
  } rows[] = {{"while true do end", "limit of 5 s"},
              {"local s = 'x' while true do s = s .. s end", "256 MB"}};
  for (size_t i = 0; i < TFM_COUNT(rows); i++) {
    outcome result = RUN("sh", "-c", script, TWOFLUID, write_case(rows[i].code, ""));
    assert_exit(result, 2);
    assert_contains(result.err, rows[i].message);
    outcome_free(&result);
  }
}

TEST(printing_stays_off_standard_output_and_cannot_steer_the_terminal) {
  outcome result = RUN(TWOFLUID, "check", write_case("print('\\27[2Jhello', 1)", ""), "--json");
  assert_exit(result, 0);
  assert_non_null(result.json);
  assert_contains(result.err, "?[2Jhello\t1\n");
  outcome_free(&result);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_case_has_no_way_to_programs_or_files),
      cmocka_unit_test(bytecode_is_neither_made_nor_loaded),
      cmocka_unit_test(cases_on_one_host_cannot_see_each_other),
      cmocka_unit_test(a_case_keeps_its_own_metatables),
      cmocka_unit_test(random_numbers_repeat),
      cmocka_unit_test(reading_is_confined_to_the_folder_unless_allowed),
      cmocka_unit_test(an_endless_loop_ends_wherever_it_is),
      cmocka_unit_test(a_closure_too_long_to_generate_is_named_as_such),
      cmocka_unit_test(a_loop_inside_a_c_function_ends_the_process),
      cmocka_unit_test(endless_recursion_is_refused),
      cmocka_unit_test(the_memory_limit_cannot_be_caught),
      long_test(a_long_schedule_is_not_taken_for_an_endless_loop),
      cmocka_unit_test(a_huge_file_is_refused_unread),
      long_test(the_command_refuses_within_caps_on_time_and_memory),
      cmocka_unit_test(printing_stays_off_standard_output_and_cannot_steer_the_terminal),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
