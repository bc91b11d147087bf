/* Evaluates a model's signals, and finds how long a step may be without missing a feature of
 * one. */
#pragma once

#include <twofluid/case.h>
#include <twofluid/model.h>
#include <twofluid/status.h>

typedef struct tfm_signal_source {
  tfm_signal schedule;
  tfm_signal_function function; /* used if the schedule has no points */
  const tfm_context *context;   /* whose parameters that reads, if not the caller's */
  double constant;              /* used if there is no function either */
  double held_rate;             /* what its rate reads while the signals are held */
} tfm_signal_source;

typedef struct tfm_signals {
  size_t count;
  tfm_signal_source *sources;
  /* Every stage of a step reads a schedule on the linear segment that holds this time. Taking the
   * slope at a stage's own time would be only first order where the step ends on a corner. */
  double segment_time;
  double branch_end; /* functions are read no later than this, which is just before a switch */
  bool passing;      /* the step passes over a corner, so each stage reads at its own time */
  bool held;         /* as while the context is `holding`, which also changes some equations */
} tfm_signals;

/* Free `sources` whatever the status. */
tfm_status tfm_signals_create(const tfm_case *setup, const tfm_model *model, tfm_signals *signals,
                              tfm_error *error);

void tfm_signals_begin_segment(tfm_signals *signals, double time);

/* Writes the signals' values and rates into `in->signals`. While `in->holding`, they keep the
 * values of the segment's start, and their rates are zero. */
void tfm_signals_read(const tfm_signals *signals, tfm_context *in, double time);

/* The first function whose value or rate is not finite at this time, or -1. */
ptrdiff_t tfm_faulty_signal(const tfm_signals *signals, const tfm_context *in, double time);

typedef struct tfm_corner {
  double time;   /* or infinity */
  size_t signal; /* that has it */
  bool smooth;   /* it is no corner, but as far as the step resolves a function */
} tfm_corner;

/* The latest time at which a step from the segment's start may end: a schedule's next point, a
 * function's next jump or kink, or as far as the step resolves a smooth function. `leniency` scales
 * the error allowed for the last, and with 0 that is left out. Sets `branch_end`. */
tfm_corner tfm_next_corner(tfm_signals *signals, const tfm_context *in, double step,
                           double leniency);
