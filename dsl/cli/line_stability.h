/* The forms of `stability` and `map` that take a whole line or network. */
#pragma once

#include "dsl/cli/analysis.h"

tfm_analyse tfm_find_line_modes, tfm_find_spectrum, tfm_map_line;
tfm_show tfm_show_line_modes, tfm_show_spectrum, tfm_show_line_map;

/* One sentence on a summary's `line`. */
tfm_show tfm_show_verdict;
