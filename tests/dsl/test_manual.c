/* The cases and commands that the README and the tutorials show, run in the order shown. */
#include "runtime/core/text.h"
#include "tests/support/commands.h"
#include "tests/support/outputs.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct tally {
  size_t cases, commands;
} tally;

/* Both spellings stand for the program that was built; bootstrap has tests of its own. */
static void run_line(const char *folder, const char *line, tally *count) {
  line += strspn(line, "$ ");
  if (!tfm_starts_with(line, "twofluid ") && !tfm_starts_with(line, "build/twofluid ") &&
      !tfm_starts_with(line, "./bootstrap "))
    return;
  const char *words = strchr(line, ' ') + 1;
  if (tfm_starts_with(words, "test") || tfm_starts_with(words, "bench")) return;
  char script[1024];
  snprintf(script, sizeof script, "cd \"$1\" && \"$0\" %s", words);
  outcome result = RUN("sh", "-c", script, TWOFLUID, folder);
  require(result.status == 0, "'%s' gave %d: %s", line, result.status, result.err);
  outcome_free(&result);
  count->commands++;
}

static void run_lines(const char *folder, char *block, tally *count) {
  for (char *joint = block; (joint = strstr(joint, "\\\n"));)
    memset(joint, ' ', 2);
  for (char *line = NULL; (line = strsep(&block, "\n"));)
    run_line(folder, line, count);
}

/* A file's first line names it. A whole case without a name is run at once. */
static void save_case(const char *folder, const char *block, tally *count) {
  char name[64] = "", path[128];
  const bool named = sscanf(block, "-- %63[a-z_.]", name) == 1 && strstr(name, ".lua");
  if (!named && !strstr(block, "return {")) return;
  snprintf(path, sizeof path, "%s/%s", folder, named ? name : "shown.lua");
  scratch_file(path, block);
  if (!named) run_line(folder, "twofluid run shown.lua", count);
  count->cases++;
}

/* The last name in the text before a table is its file's. */
static void save_table(const char *folder, const char *text, const char *fence, const char *block) {
  const char *end = memrchr(text, '`', (size_t)(fence - text));
  const char *name = end ? memrchr(text, '`', (size_t)(end - text)) : NULL;
  require(name, "a table has no name");
  char path[128];
  snprintf(path, sizeof path, "%s/%.*s", folder, (int)(end - name - 1), name + 1);
  scratch_file(path, block);
}

static tally follow(const char *page, const char *folder) {
  assert_int_equal(mkdir(scratch_path("%s", folder), 0700), 0);
  assert_int_equal(symlink(SOURCE_DIR "/cases", scratch_path("%s/cases", folder)), 0);
  tally count = {0};
  char *text = read_whole_file(page, NULL);
  for (char *fence = text; (fence = strstr(fence, "\n```"));) {
    char *block = strchr(fence + 1, '\n'), *end = block ? strstr(block, "\n```") : NULL;
    require(end, "%s has a block that is never closed", page);
    *end = '\0';
    if (tfm_starts_with(fence, "\n```lua"))
      save_case(folder, block + 1, &count);
    else if (tfm_starts_with(fence, "\n```csv"))
      save_table(folder, text, fence, block + 1);
    else
      run_lines(folder, block, &count);
    fence = end + 1;
  }
  free(text);
  return count;
}

TEST(the_analysts_tutorial_works_as_written) {
  const tally count = follow(SOURCE_DIR "/docs/tutorial-analyst.md", "tutorial");
  assert_true(count.cases >= 4 && count.commands >= 15);
  assert_true(is_there("tutorial/results/wavy", "report.html"));
  char *table = read_scratch("tutorial/results/wavy-sweep/sweep.csv");
  assert_null(strstr(table, ",failed,"));
  free(table);
}

TEST(the_engineers_tutorial_works_as_written) {
  const tally count = follow(SOURCE_DIR "/docs/tutorial-engineer.md", "engineer");
  assert_true(count.cases == 2 && count.commands >= 11);
  json_t *run = stored_summary("engineer/results/line"),
         *verified = stored_summary("engineer/results/verified");
  const json_t *figures = json_object_get(json_object_get(verified, "verification"), "figures");
  assert_near(number_at(run, "surge_volume"), 5.38, 0.01);
  assert_near(number_at(json_object_get(figures, "surge_volume"), "on_halved_cells"), 5.38, 0.01);
  json_decref(run), json_decref(verified);
  char *table = read_scratch("engineer/results/line-sweep/sweep.csv");
  assert_null(strstr(table, ",failed,"));
  free(table);
}

TEST(the_readme_works_as_written) {
  assert_true(follow(SOURCE_DIR "/README.md", "readme").commands > 0);
}

TEST(the_examples_of_fittings_work_as_written) {
  const tally count = follow(SOURCE_DIR "/docs/fittings.md", "fittings");
  assert_int_equal(count.cases, 3);
  assert_int_equal(count.commands, 4);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_analysts_tutorial_works_as_written),
      cmocka_unit_test(the_engineers_tutorial_works_as_written),
      cmocka_unit_test(the_readme_works_as_written),
      cmocka_unit_test(the_examples_of_fittings_work_as_written),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
