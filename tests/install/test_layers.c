/* tests/check_layers, on this tree and on trees that each have one fault. */
#include "tests/support/commands.h"

#include <stdio.h>

#define CHECK_LAYERS (SOURCE_DIR "/tests/check_layers")

TEST(every_dependency_points_the_right_way) {
  EXPECT(0, "", CHECK_LAYERS);
}

TEST(each_kind_of_fault_is_found) {
  static const char *const faults[][3] = {
      {"generator/a.lua", "local a = require \"dsl.words\"", "the generator uses the dsl"},
      {"runtime/core/a.c", "#include \"generator/build/cache.h\"", "the runtime uses"},
      {"runtime/stepping/a.c", "#include \"runtime/results/csv.h\"", "a later layer"},
      {"runtime/core/a.c", "#include \"runtime/compat/compat.h\"", "the core uses compat"},
      {"runtime/start/a.c", "#include \"runtime/compat/kernels_1/duct.h\"", "past compat.h"},
      {"runtime/include/a.h", "#include \"runtime/core/grid.h\"", "a public header"},
      {"generator/model/a.lua", "require(\"generator.routines.common\")", "uses the routines"},
      {"generator/model/a.lua", "graph.number \"in->step\"", "the model holds C"},
      {"runtime/start/a.c", "if (model->compressible) return;", "names a model"},
      {"runtime/start/a.c", "if (end == TFM_INFLOW) return;", "a kind of end"}};
  for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
    char name[64];
    snprintf(name, sizeof name, "%zu/%s", i, faults[i][0]);
    scratch_file(name, faults[i][1]);
    EXPECT(1, faults[i][2], CHECK_LAYERS, scratch_path("%zu", i));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_dependency_points_the_right_way),
      cmocka_unit_test(each_kind_of_fault_is_found),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
