/* Other ways to take RK4 steps in a level periodic channel. */
#pragma once

#include <twofluid/case.h>
#include <twofluid/generated.h>

/* Starts from the case's hold-up at rest, leaves the last one in `holdup`, and gives the seconds
 * that the steps alone took. */
typedef double baseline(const tfm_case *setup, const tfm_kernels *kernels, long steps,
                        double *holdup);

baseline hand_fused_limit, published_algorithm, plain_arkode;
