/* No step allocates. This program counts every allocation in the process, ARKODE's included. */
#include "tests/support/simulation.h"

static volatile long allocations;

/* NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */
#ifdef TFM_SANITIZE
void __sanitizer_malloc_hook(const volatile void *memory, size_t size);
__attribute__((visibility("default"))) void __sanitizer_malloc_hook(const volatile void *memory,
                                                                    size_t size) {
  (void)memory, (void)size;
  allocations++;
}
#else
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);

__attribute__((visibility("default"))) void *malloc(size_t size) {
  allocations++;
  return __libc_malloc(size);
}

__attribute__((visibility("default"))) void *calloc(size_t count, size_t size) {
  allocations++;
  return __libc_calloc(count, size);
}
#endif
/* NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */

TEST(only_the_first_step_allocates) {
  const char *settings[] = {"time.step=0.01", "time.rtol=1e-8", "time.relaxation=true"};
  for (int i = 0; i < 3; i++) {
    simulation run = simulate(TEST_CASE("line"), "flow=ramp;%s", settings[i]);
    const long at_start = allocations;
    advance(&run, 0.01);
    const long after_first = allocations;
    assert_true(after_first > at_start);
    advance(&run, 4);
    assert_int_equal(allocations, after_first);
    simulation_free(&run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(only_the_first_step_allocates),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
