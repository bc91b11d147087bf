#ifndef TFM_ROOT_H
#define TFM_ROOT_H

typedef double tfm_scalar_function(double x, void *context);

/* A root to round-off between `a` and `b`, where the values `at_a` and `at_b` differ in sign or one
 * is zero. GSL's solvers allocate and report through a global handler, so they do not fit here. */
double tfm_find_root(tfm_scalar_function *function, void *context, double a, double at_a, double b,
                     double at_b);

#endif
