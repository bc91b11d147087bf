/* A case as plain numbers, in SI units. Zero means "not given" unless a comment says otherwise. */
#ifndef TWOFLUID_CASE_H
#define TWOFLUID_CASE_H

#include <stdbool.h>
#include <twofluid/law.h>
#include <twofluid/released.h>
#include <twofluid/section.h>

/* The centre line: at least two points. Distance is along the duct and rises from 0. */
typedef struct tfm_route {
  size_t count;
  const double *distances, *elevations;
} tfm_route;

/* A value over time: linear between points and constant beyond them; a time given twice is a jump.
 * With no points it is `function_scale` times the kernels' function of time. */
typedef struct tfm_signal {
  size_t count;
  const double *times, *values;
  double function_scale;
} tfm_signal;

/* `values` on every cell or on every face (one more than the cells), or else `constant`. */
typedef struct tfm_profile {
  bool given;
  double constant;
  const double *values;
} tfm_profile;

/* With `steady`, the fields are constants: two of them in a periodic duct, none with an inlet. */
typedef struct tfm_initial {
  tfm_profile holdup, interface_elevation; /* on cells */
  tfm_profile u_upper, u_lower;            /* on faces */
  bool steady;
  size_t equilibrium; /* which one, counted from 1 by rising hold-up */
} tfm_initial;

typedef struct tfm_wave {
  double amplitude, wavenumber;
  bool slow;
} tfm_wave;

/* An explicit or diagonally implicit Runge-Kutta table. `a` is square, row by row; `embedding` may
 * be NULL. */
typedef struct tfm_butcher {
  size_t stages;
  const double *a, *b, *c, *embedding;
  int order, embedding_order;
} tfm_butcher;

/* A method of the case's own. An additive one has its explicit half in `table`. Its `order` is that
 * of the two halves together, which is the lower of theirs unless it is given. */
typedef struct tfm_named_method {
  const char *name;
  const char *key; /* where the case defines it, for messages */
  tfm_butcher table, implicit_table;
  int order;
} tfm_named_method;

typedef struct tfm_time {
  double stop;
  /* At most one of these three chooses the method; with none, it suits the scheme and the step.
   * `order` may also go with the method "implicit" or "imex", and then takes a table of that kind.
   */
  const char *method;
  tfm_butcher butcher;
  int order;
  /* At most one of `step`, `cfl` and `rtol`; with none, the step is automatic. */
  double step, cfl, rtol, atol;
  bool relaxation;
  /* ARKODE's options. All but the last are for adaptive steps. */
  double init_step, min_step, max_step, safety_factor;
  const char *controller; /* "pid", "pi", "i" or "exp_gus" */
  long max_num_steps;     /* between two outputs */
} tfm_time;

typedef struct tfm_output {
  double every;
  size_t probe_count;
  const double *probes;
  double checkpoint_every; /* seconds of wall time */
} tfm_output;

/* Where a case came from. It is stored with the results, and the solver does not read it. */
typedef struct tfm_origin {
  const char *name, *title, *text;
  const char *overrides; /* one NAME=VALUE a line */
  /* A flat JSON object from key paths to numbers and strings, defaults included, with a numeric
   * fingerprint for each function or long table. A resumed run compares it with the stored one. */
  const char *settings;
} tfm_origin;

/* The inputs of the model's terms, under the names that its tables give them. */
typedef struct tfm_parameter {
  const char *name;
  double value;
} tfm_parameter;

typedef struct tfm_named_signal {
  const char *name;
  tfm_signal signal;
} tfm_named_signal;

typedef struct tfm_named_profile {
  const char *name;
  tfm_profile profile; /* on cells */
} tfm_named_profile;

typedef struct tfm_named_array {
  const char *name;
  tfm_array array;
} tfm_named_array;

/* Where ducts of a network end. */
typedef struct tfm_node {
  const char *name, *kind;
  double elevation;
  double volume; /* of a junction; 0 for any other node */
} tfm_node;

/* A duct of a network. Its case has no origin, time or methods of its own, and the network's arrays
 * where it has none of that name. */
typedef struct tfm_named_duct {
  const char *name;
  size_t from, to; /* among the nodes */
  size_t kernels;  /* among the `parts` of the network's */
  const struct tfm_case *setup;
} tfm_named_duct;

/* Gives an unknown of one duct the value of another's, or of a junction's port. */
typedef struct tfm_wire {
  bool from_node;
  size_t from, to; /* among the nodes or the ducts, and among the ducts */
  const char *from_name, *to_name;
} tfm_wire;

typedef struct tfm_case {
  tfm_origin origin;
  tfm_section section;
  tfm_route route;
  size_t cells;
  double gravity;
  tfm_fluid upper, lower;
  TFM_RELEASED_IN_CASE;
  tfm_initial initial;
  tfm_wave wave;
  tfm_time time;
  tfm_output output;
  /* A program built against release 1.0 ends here. The lists hold what has no member above. */
  const char *warnings; /* what was doubtful in the case's files, one a line */
  size_t parameter_count, signal_count, profile_count;
  const tfm_parameter *parameters;
  const tfm_named_signal *signals;
  const tfm_named_profile *profiles;
  const double *faces; /* their distances along the duct; NULL for equal cells */
  /* Where the section varies, `section` is that at the inlet, or else at the left end. The
   * profiles section.height, section.area and section.perimeter then give each cell's. Where more
   * than its scale varies, section.shape gives the number of its polynomials in this list. */
  size_t shape_count;
  const tfm_section *shapes;
  /* ARKODE's options for Newton's method in an implicit step. */
  int max_nonlin_iters;
  double nonlin_conv_coef;
  bool inexact_start; /* a steady start may take the steadiest state that it finds */
  /* For densities that follow the pressure. Those above are then at the parameter
   * reference_pressure. The laws are there where either density is not linear. A `hydrostatic`
   * start takes a constant initial pressure as its datum, or without one an outlet's. */
  tfm_law laws[2];
  tfm_profile initial_pressure;
  bool hydrostatic;
  int order; /* in space, as the kernels have it; 0 stands for 2 */
  /* Where the initial profiles are a frame of earlier results: which one, for the summary, and the
   * path of their solution.nc, which a run must not replace. */
  const char *start_note, *start_solution;
  /* A program built against release 1.1 ends here. */
  size_t method_count;
  const tfm_named_method *methods;
  bool exact_steps; /* no signal shortens a fixed step */
  /* A controller's exponent is 1 / (p + this), for an embedding of order p. */
  int exponent_offset;
  size_t array_count;
  const tfm_named_array *arrays; /* the tables of fluids and hydrates */
  /* A steady start seeks the rate of a well from this part of its potential, unless that is 0. With
   * `well_held`, it keeps that rate. */
  double well_fraction;
  bool well_held;
  /* A network has these, and its `cells` are those of all ducts. Of its other members only the
   * origin, the time, the methods, the output, the warnings and the lists of inputs count. */
  size_t duct_count, node_count, wire_count;
  const tfm_named_duct *ducts;
  const tfm_node *nodes;
  const tfm_wire *wires;
  /* Has a cell for each junction, in the order of the nodes, and the last of the kernels' parts. */
  const struct tfm_case *junctions;
} tfm_case;

#endif
