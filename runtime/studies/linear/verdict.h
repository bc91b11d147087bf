/* Whether a steady flow lasts, and where its modes live. */
#pragma once

#include "runtime/studies/findings.h"

#include <twofluid/solver.h>

typedef enum tfm_verdict_detail {
  TFM_NO_VERDICT,
  TFM_QUICK_VERDICT, /* `stable`; where it is not, also `growth_rate`, `period` and a warning */
  TFM_WITH_RATE,     /* those two in either case */
  TFM_WITH_MODES     /* and `modes`, with their shapes */
} tfm_verdict_detail;

/* Puts those keys into `verdict`. A quick one is null unless the solver starts steady, and any
 * other is refused. The solver must not have taken a step, and stays as it is. */
tfm_status tfm_judge_stability(tfm_solver *solver, tfm_verdict_detail detail, json_t *verdict,
                               tfm_findings *findings, tfm_error *error);

/* The same three keys, from modes that have been found. */
struct tfm_line_modes;
void tfm_put_verdict(const struct tfm_line_modes *modes, bool with_decay, json_t *verdict,
                     tfm_findings *findings);

/* The refusal says that the line has no `wanted`. */
tfm_status tfm_require_steady(const tfm_solver *solver, const char *wanted, tfm_error *error);
