/* The contract between the runtime and generated code, version 3.
 *
 * A model is tables that say what it has, and routines that work on a context. The runtime knows
 * the quantities only through the tables. Cell i lies between faces i and i + 1. */
#ifndef TWOFLUID_MODEL_H
#define TWOFLUID_MODEL_H

#include <stdbool.h>
#include <twofluid/law.h>
#include <twofluid/released.h>
#include <twofluid/section.h>

enum {
  TFM_MODEL_VERSION = 3,
  /* Routines may read and write this many values before and after an array. */
  TFM_PADDING = 48,
  /* Work is cut at multiples of this whatever the number of threads, so sums keep their bits. */
  TFM_CHUNK = 2048,
  TFM_STRIP = 64, /* the points that a pass of several loops takes at a time */
  TFM_MOST_PARAMETERS = 512,
  TFM_MOST_ARRAYS = 8,
  TFM_MOST_MASSES = 3,                        /* that are conserved */
  TFM_MOST_AMOUNTS = TFM_MOST_MASSES + 1 + 32 /* those, the energy and what the fluids carry */
};

typedef enum tfm_place { TFM_IN_DUCT, TFM_ON_CELLS, TFM_ON_FACES } tfm_place;

typedef enum tfm_trait {
  TFM_FIXED = 1 << 0,      /* a parameter that the energy depends on, which a run cannot change */
  TFM_SAVED = 1 << 1,      /* a parameter, record or coefficient that belongs in a checkpoint */
  TFM_SUMMARISED = 1 << 2, /* a parameter or record that belongs in the summary */
  TFM_FLAG = 1 << 3,       /* a record that is true or false */
  TFM_DERIVED = 1 << 4,    /* a coefficient that `prepare` fills */
  TFM_UNBOUNDED = 1 << 5,  /* a trend that may be infinite */
  TFM_FRACTION = 1 << 6,   /* an unknown between 0 and 1 */
  TFM_IMPULSES = 1 << 7,   /* the unknown that takes the work of `constrain` */
  TFM_PLACE = 1 << 8,      /* a parameter that says where something is fitted */
  TFM_OPTIONAL = 1 << 9,   /* a signal that the case may leave out; a trend that may be NaN */
  TFM_MASS = 1 << 10,      /* an unknown that is not negative, and about 1 for a fluid alone */
  TFM_VELOCITY = 1 << 11,  /* an unknown on faces; the nth belongs to the nth mass */
  TFM_REGIME = 1 << 12,    /* a field that counts through TFM_REGIME_NAMES */
  TFM_SETTLES = 1 << 13,   /* an unknown of the whole duct whose rate a steady start makes zero */
  /* A signal or a place on which the supply of the lower fluid depends; or an omission that the
   * routine `supply` makes up for. */
  TFM_SUPPLIES = 1 << 14,
  TFM_DRIVES = 1 << 15,  /* the parameter that is the pressure gradient round a duct that wraps */
  TFM_IN_CELL = 1 << 16, /* a place that stands for a cell, and not for a face */
  TFM_EXACT = 1 << 17, /* a field that is the exact solution for the one whose row is its `value` */
  TFM_LOCAL = 1 << 18, /* a field on cells that only the rates of its own cell read */
  /* A trend that a network sums over its parts, and one of which it takes the least. The first is a
   * line of the network's budget if its `value` is a sign. */
  TFM_TOTAL = 1 << 19,
  TFM_LEAST = 1 << 20,
  TFM_SWITCH = 1 << 21,  /* a record, 0 or 1, at whose change the conditions at an end jump */
  TFM_ABSOLUTE = 1 << 22 /* a trend that is a pressure, and not a difference of two */
} tfm_trait;

/* What an end does, whatever its kind. */
typedef enum tfm_end_trait {
  TFM_WRAPS = 1 << 0,    /* the duct continues at its other end */
  TFM_REFLECTS = 1 << 1, /* nothing passes */
  TFM_FEEDS = 1 << 2,    /* an inlet: it prescribes the flows */
  TFM_DRAINS = 1 << 3,   /* an outlet: it prescribes the pressure */
  TFM_JOINS = 1 << 4     /* and that is the pressure of a junction */
} tfm_end_trait;

/* The flow regimes, in the order of their codes. This is the one list of them. */
#define TFM_REGIMES(each) each(stratified) each(slug) each(annular) each(bubbly)
#define TFM_CODE_OF_REGIME(name) TFM_REGIME_##name,
#define TFM_NAME_OF_REGIME(name) #name,
#define TFM_REGIME_NAMES                                                                           \
  { TFM_REGIMES(TFM_NAME_OF_REGIME) }
enum { TFM_REGIMES(TFM_CODE_OF_REGIME) TFM_REGIME_COUNT };

typedef struct tfm_quantity {
  const char *name, *unit, *description;
  tfm_place place;
  unsigned traits;
  double value;    /* a record's at the start; a budget line's sign in the change of energy */
  const char *key; /* of the case, where the user defined the quantity; else NULL */
} tfm_quantity;

typedef struct tfm_table {
  size_t count;
  const tfm_quantity *rows;
} tfm_table;

/* A signal at one time. `branch` changes wherever a function jumps or has a kink. */
typedef struct tfm_reading {
  double value, rate, branch;
} tfm_reading;

typedef struct tfm_interval {
  double least, most;
} tfm_interval;

/* Holds every reading over a stretch of time. `round_off` is the value's, in units of epsilon. */
typedef struct tfm_bounds {
  tfm_interval value, rate, branch, round_off;
} tfm_bounds;

/* What routines give besides arrays. Rates are in 1/s. */
typedef struct tfm_answer {
  bool invalid;    /* rates: a fraction is outside its range */
  bool mismatched; /* check: `constrain` has work to do */
  int loss_line;   /* check: the unknown that takes the energy which that removes, if not 0 */
  /* bound, watch: of the fastest oscillation, the fastest decay, and the crossing of a cell */
  double frequency, damping, crossing;
  double acceleration; /* bound: in cells/s2 */
  double transport;    /* bound: `crossing` without sound, where the model has that */
  const char *damper;  /* watch: the term that damps fastest, if any does */
  /* balance: the energy less what the budget says, its slope along the step, and its terms' size */
  double residual, slope, size;
} tfm_answer;

/* A state in terms that every model shares. `upper` and `lower` are velocities on faces, or with
 * `superficial` volume flows over the duct's area. `start` gives the flows that it has set. */
typedef struct tfm_primitives {
  double *holdup, *upper, *lower, *upper_flow, *lower_flow;
  bool superficial;
  /* Where the pressure is part of the state. The flows then count at the reference pressure. The
   * datum replaces an outlet's pressure in `hydrostatic`, unless it is 0. */
  double *pressure;
  TFM_RENAMED(double, datum, level);
} tfm_primitives;

/* What enters a duct, for the upper and the lower fluid, as volume flows over the reference area.
 */
typedef struct tfm_supply {
  double from, to;     /* are set first: only what lies beyond the one and up to the other counts */
  double inlet[2];     /* through the end that feeds */
  double fittings[2];  /* through the wall */
  double junctions[2]; /* from outside, into the junctions that this duct accounts for */
  double liquid_per_count; /* the m3 that a unit of the model's `liquid_counters` stands for */
} tfm_supply;

/* The reservoirs that feed a duct, taken together. Flows are in kg/s. */
typedef struct tfm_well {
  double fraction; /* of its potential, that each gives in `start` and `supply` */
  bool held;       /* and in `rates` too, whatever the pressure */
  double shift;    /* is added to the duct's pressure for `offered` */
  /* `offer` sets these. The potential is the flow into a vacuum, and the pressure is the duct's at
   * the first reservoir. */
  double flow, offered, potential, pressure;
} tfm_well;

/* What a duct in a network and the runtime tell each other. The junctions hold *amounts*: the
 * unknowns of their model, in kg or J. Ducts read their *ports*: the fields of that model. */
typedef struct tfm_joint {
  /* For the guess of a steady flow: 1 or -1, and what enters upstream in a second. */
  double direction, entering[TFM_MOST_AMOUNTS];
  /* `deliver` gives what passes each end in a second of that guess, or else what the end's cell
   * holds a metre. It also gives a junction's supply there, or a kilogram of an outlet's backflow.
   */
  double at_ends[2][TFM_MOST_AMOUNTS], brought[2][TFM_MOST_AMOUNTS];
  /* `supply` gives an outlet's pressure, and `hydrostatic` the one that suits the cell beside a
   * junction. That keeps to the left end's for an anchor of -1, the right end's for 1, both for 0,
   * and the datum in the highest cell for 2. Its `losses` count from that end. */
  double pressures[2], anchor;
  /* `observe` gives each mass, the least that its error is relative to, and what the network has
   * gained of it in this duct. */
  double masses[TFM_MOST_MASSES], least_masses[TFM_MOST_MASSES], gained[TFM_MOST_MASSES];
  double units[TFM_MOST_AMOUNTS]; /* the junctions' `prepare`: each unknown's amount in a m3 */
} tfm_joint;

enum { TFM_PORT_PRESSURE, TFM_PORT_HOLDUP };

typedef struct tfm_context tfm_context;

/* Works on the points from `begin` up to `end`. `totals` takes its sums, and after those each
 * largest value with its index. */
typedef void tfm_pass(const tfm_context *in, const double *given, double *totals, ptrdiff_t begin,
                      ptrdiff_t end);

typedef struct tfm_job {
  tfm_pass *pass;
  const double *given;
  ptrdiff_t count;
  int sums, peaks;
} tfm_job;

/* Each key is reported once. */
typedef void tfm_report(tfm_context *in, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

struct tfm_context {
  /* Each holds the unknowns of the whole duct, time first, and then the fields, which begin at
   * `first_field` and lie `stride` apart. `earlier` is where the last step began. */
  double *state, *rate, *earlier;
  ptrdiff_t cells, first_field, stride;
  double step;       /* no layer may drain or stop within less than this */
  double stiff_step; /* the same for the terms that an IMEX method takes implicitly */
  bool starting;     /* the state is the initial one */
  bool holding;      /* a steady state is sought, with the signals held */
  bool true_slopes;  /* and its Jacobian has the guards' derivatives all the same */
  tfm_answer answer;

  double cell_length; /* the mean */
  double shortest_cell, length, rise, steepest_slope;
  tfm_section section; /* the reference */
  const tfm_section *shapes;
  const tfm_law *laws; /* the upper and the lower fluid's */

  /* One entry a row of the table of that name. `scales` are the unknowns' typical sizes; one of
   * zero is left out of the step's error. A field on cells has its end faces' values at the
   * indices -1 and `cells`. A signal that the case leaves out reads NaN. */
  double *records, *trends, *scales;
  double **coefficients, **fields, **scratch;
  tfm_reading *signals;
  tfm_primitives primitives;
  double **partials; /* these two are a Jacobian's */
  struct tfm_entry *entries;

  /* Runs a job on the runtime's threads. */
  void (*run_pass)(tfm_context *in, const tfm_job *job, double *totals);
  /* Unless this is NULL, the state is a sum of which only the values near the ends are there. A
   * model that `forms_state` calls it on each strip, in order, before `rates` reads that. */
  void (*form)(const tfm_context *in, ptrdiff_t strip, ptrdiff_t stop);
  /* Adds factor * addend to a field of `rate`: near the ends at once, and elsewhere perhaps only as
   * the next sum is formed. NULL on a grid too small for that to pay. */
  void (*correct)(tfm_context *in, double *field, double factor, const double *addend);
  /* The hold-up of uniform flow at the inlet with these superficial velocities, or 0 for none. */
  double (*equilibrium)(tfm_context *in, double upper, double lower);
  /* Between a distance along the duct and a face's number, which may have a fraction. */
  double (*place_of)(tfm_context *in, double index);
  double (*index_of)(tfm_context *in, double place);
  /* The hold-up of a cell whose interface is at this level. */
  double (*holdup_at)(tfm_context *in, double cell, double level);
  /* A warning for the user, the cause to name if the solution stops being finite, and a cause for
   * which the run cannot go on. */
  tfm_report *warn, *blame, *halt;

  const struct tfm_kernels *kernels;
  double parameters[TFM_MOST_PARAMETERS];
  /* Kernels of release 1.1 end here. */
  bool accepted; /* the state is the solution's, and no stage or iterate */
  /* prepare: the closures give the mean over short waves, so no step need follow those */
  bool averages_waves;
  double *losses;      /* hydrostatic: the pressure that the flow would lose on each face */
  double budget_scale; /* balance: what the budget's error is relative to */
  double least_pressure, greatest_pressure; /* balance, where the pressure is part of the state */
  tfm_supply supply;
  tfm_array arrays[TFM_MOST_ARRAYS];
  tfm_well well;
  tfm_joint *joint; /* NULL outside a network */
  /* Where a limiter's two slopes differ by less than this part of the value, a Jacobian takes their
   * mean. With 0 it is exact. */
  double limiter_band;
};

/* A uniform state's flux rate and pressure gradient, with their derivatives by the hold-up, the
 * lower fluid's flux and their derivatives along the duct (s, ss, sss), at constant total flow. */
typedef enum tfm_response {
  TFM_VALUE,
  TFM_BY_HOLDUP,
  TFM_BY_HOLDUP_S,
  TFM_BY_HOLDUP_SS,
  TFM_BY_HOLDUP_SSS,
  TFM_BY_FLUX,
  TFM_BY_FLUX_S,
  TFM_BY_FLUX_SS,
  TFM_RESPONSE_COUNT
} tfm_response;

enum {
  TFM_UNIFORM_FLUX_RATE = 0,
  TFM_UNIFORM_PRESSURE_GRADIENT = TFM_RESPONSE_COUNT,
  TFM_UNIFORM_CRITICAL_SLIP = 2 * TFM_RESPONSE_COUNT,
  TFM_UNIFORM_DENSITY_UPPER,
  TFM_UNIFORM_DENSITY_LOWER,
  TFM_UNIFORM_COUNT
};

/* What `regime` gives. */
enum {
  TFM_REGIME_HERE,
  TFM_REGIME_IF_PLAIN, /* this and the next take a plain interface in place of the case's */
  TFM_PLAIN_IMBALANCE,
  /* The pressure gradient if a vanishing layer leaves its wall to the other fluid. Kernels of
   * release 1.1 do not set it. */
  TFM_GRADIENT_IF_ALONE,
  TFM_REGIME_RESPONSES
};

/* `linear_waves` gives the rate of each of these by each of these, and within that by the variable
 * itself and by its derivatives along the duct. */
typedef enum tfm_wave_variable {
  TFM_WAVE_HOLDUP,
  TFM_WAVE_PRESSURE,
  TFM_WAVE_U_UPPER,
  TFM_WAVE_U_LOWER,
  TFM_WAVE_VARIABLES
} tfm_wave_variable;

enum { TFM_WAVE_ORDERS = 4 };

/* Uniform flows in a straight duct, at one pair of superficial velocities. */
typedef struct tfm_uniform_flows {
  const double *holdups;
  double upper, lower, slope;
  double *const *responses; /* an array for each */
  double pressure;          /* less the reference, where that matters */
} tfm_uniform_flows;

typedef void tfm_uniform_pass(const tfm_context *in, const tfm_uniform_flows *flows,
                              ptrdiff_t begin, ptrdiff_t end);

typedef void tfm_routine(tfm_context *in);

typedef struct tfm_signal_function {
  tfm_reading (*at)(const tfm_context *in, double time);
  tfm_bounds (*over)(const tfm_context *in, tfm_interval times);
} tfm_signal_function;

typedef struct tfm_model {
  /* Unknowns of the whole duct come first. Records are numbers that routines keep between calls.
   * Fields and trends are the results, and each budget line is one of the trends. */
  tfm_table unknowns, parameters, records, coefficients, signals, fields, trends, budget;
  const tfm_signal_function *functions; /* one a signal; all NULL where it is not a function */
  const char *ends[2];                  /* the kinds that it was generated for */

  int halo;       /* how far a stencil reaches */
  int operations; /* a point, in `rates` */
  int scratch, totals;
  TFM_RELEASED_IN_MODEL;
  bool forms_state;
  bool dissipative;     /* layers may vanish, if the Courant number stays below most_courant */
  bool conservative;    /* no term changes the energy */
  bool resisted;        /* a force selects an equilibrium */
  bool regularised;     /* a term acts on short waves */
  const char *remedies; /* the keys of all such terms, for a message */
  /* Where `uniform` leaves a term out: its key, and why. */
  const char *nonuniform_key, *nonuniform_cause;

  tfm_routine *prepare; /* the derived coefficients and the scales */
  tfm_routine *start;   /* the state from the primitives, meeting every constraint */
  tfm_routine *rates;   /* `rate` of `state` */
  /* Whether the state has what is prescribed, and whether it can go on. It may be NULL. */
  TFM_RENAMED(tfm_routine *, check, compare);
  tfm_routine *constrain; /* gives it what is prescribed, by a pressure impulse */
  tfm_routine *bound;     /* cheap upper bounds on the rates that limit a step */
  tfm_routine *watch;     /* the true frequency, the least damping, and warnings */
  tfm_routine *balance;   /* the energy budget */
  tfm_routine *observe;   /* the fields and the trends, after `watch` */
  /* The two sides of the local energy law, per unit of volume: the rate of each face's energy
   * along the step in fields[0], and each cell's flux without the pressure's work in fields[1].
   * fields[2] is the energy itself. It may be NULL. */
  tfm_routine *energy_law;
  tfm_uniform_pass *uniform;
  tfm_uniform_pass *regime; /* NULL unless the model has criteria for the regimes */

  /* These two are NULL unless the pressure is part of the state. After `start`, the first brings
   * the primitives' pressure nearer to the hydrostatic one, and answers the relative change as its
   * residual. */
  TFM_RENAMED(tfm_routine *, hydrostatic, weigh);
  tfm_uniform_pass *linear_waves;

  /* Models of version 2 end here. */
  unsigned end_traits[2];
  int liquid_counters[2]; /* the unknown that counts the lower fluid through an outlet */
  double most_courant;    /* see `dissipative` */
  bool implicit_by_default;
  bool reads_time;       /* `rates` does so itself, and not only through the signals */
  bool checks_each_step; /* `check` follows the peaks. Otherwise `rates` does, where `accepted` */
  bool one_fluid_fills;  /* a fluid that flows alone fills the duct, and has no free surface */
  /* For a message where `resisted` is false: the key that would change that, and an example. */
  const char *resistance[2];
  tfm_table omissions; /* what `uniform` leaves out, each with a warning as its description */
  tfm_routine *supply; /* fills the context's. It reads only the parameters and the signals */

  tfm_table arrays; /* of any length, which the case supplies by name */
  /* NULL unless the cells' pressure and temperature are found by iteration. It begins where the
   * last call ended, and a second call on the same state changes nothing. Other routines call it.
   */
  tfm_routine *flash;
  /* Mass passes between the fluids, so their masses are no unknowns. `flash` leaves them in these
   * two of the scratch arrays. */
  bool changes_phase;
  int mass_arrays[2];
  /* After `start`, brings the coefficient initial.temperature nearer to that of a steady flow, and
   * answers the largest change as its residual. It may be NULL. */
  tfm_routine *guess_temperature;
  /* After `start`, sets the unknowns that follow the flow, such as a sensor's reading. One may
   * follow another, so it is called several times. It may be NULL. */
  tfm_routine *sense;
  tfm_routine *offer; /* fills the context's `well`; NULL unless a reservoir feeds the duct */

  /* Of a duct in a network, for each end that TFM_JOINS. These unknowns take the junction's ports,
   * count each amount that has passed towards rising s, and count the junction's supply, if this
   * duct accounts for one. */
  int first_ports[2];
  const int *passed[2], *supplied[2];
  tfm_routine *deliver; /* after `start`: see tfm_joint */

  /* Of the model whose cells are a network's junctions. It has no rates. The first fills its
   * fields, and the second `partials` with each field's derivative by each unknown in turn. The
   * last reads a kilogram's amounts from `partials`, and brings the first state nearer to them. */
  tfm_routine *ports, *port_slopes, *mix;
} tfm_model;

#endif
