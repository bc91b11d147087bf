/* Between a hold-up and the interface's height above the floor. */
#pragma once

#include <twofluid/section.h>

double tfm_level_at(const tfm_section *section, double holdup);

/* The kernels' own polynomials are inverted, so a level interface is level to round-off. A level
 * outside the duct gives 0 or 1. */
double tfm_holdup_at(const tfm_section *section, double level);
