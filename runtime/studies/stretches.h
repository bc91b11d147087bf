/* A duct cut into stretches, over each of which the slope, the section, the coefficients and the
 * flows stay the same. */
#pragma once

#include "runtime/core/grid.h"
#include "runtime/start/base_flow.h"
#include "runtime/studies/findings.h"

typedef struct tfm_stretch {
  double from, to;
  tfm_duct duct;
  tfm_flow flow; /* over its own area; with an inlet, the sources upstream count */
  bool merged;   /* here or earlier, changes came too close together to get a stretch each */

  const tfm_case *setup;
  const tfm_base_flow *base_flow;
  tfm_grid grid;
  size_t segment;
  bool bends;
  double change; /* where the section or a coefficient next changes */
} tfm_stretch;

/* What lies before the first stretch. */
tfm_stretch tfm_stretches_of(const tfm_case *setup, const tfm_base_flow *base_flow);

/* Moves on towards rising s. False after the last. */
bool tfm_next_stretch(tfm_stretch *stretch);

/* Whether the section or a coefficient of the wall differs between any two cells. */
bool tfm_duct_varies(const tfm_case *setup, const tfm_model *model);

/* Says what an analysis of the subject alone leaves out, or one of every stretch. */
void tfm_warn_of_hardware(const tfm_case *setup, const tfm_model *model, bool by_stretches,
                          tfm_findings *findings);
