/* The steady flow of a whole line or a network, on the case's own cells. */
#pragma once

#include "runtime/studies/findings.h"

#include <twofluid/solver.h>

typedef struct tfm_steady_line {
  double inlet_pressure, pressure_drop, liquid_inventory;
  double outlet_temperature; /* NaN where the model has no temperature */
  double mass_flows[2];      /* of the upper and the lower fluid, out of the outlet */
  double least_slip_margin, ill_posed_place;
  bool well_posed, finds_its_rate;
} tfm_steady_line;

typedef void tfm_line_warning(void *context, const char *text);

/* The same case with a steady start, and with the default steps. */
tfm_case tfm_steady_case(const tfm_case *setup);

/* TFM_BAD_INPUT, with the cause, if the line has no steady flow. */
tfm_status tfm_solve_line(const tfm_case *setup, const tfm_kernels *kernels, tfm_steady_line *line,
                          tfm_line_warning *warn, void *context, tfm_error *error);

/* Notes `line`, which is null with a warning if it has no steady flow. A network adds its
 * `nodes` and `ducts`, and is refused if it has none. */
tfm_status tfm_analyse_line(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_findings *findings, tfm_error *error);
