/* The clock by which a solver's work is timed. It stands still while a kernel is compiled. */
#pragma once

/* In seconds. */
double tfm_work_clock(void);

void tfm_leave_out_of_clock(double seconds);
