#include "runtime/core/clock.h"

#include <omp.h>

static double left_out;

double tfm_work_clock(void) {
  double seconds = 0;
#pragma omp atomic read
  seconds = left_out;
  return omp_get_wtime() - seconds;
}

void tfm_leave_out_of_clock(double seconds) {
#pragma omp atomic
  left_out += seconds;
}
