// A run's quantities over time: energy, budgets, trends and probes.

const ERRORS = [
  ["energy_budget_error", "energy budget"],
  ["mass_error", "mass"],
  ["volume_error", "volume"],
  ["flow_error", "flow"],
];

const atEnds = (name) => ["left", "right"].map((side) => [`${name}_${side}`, `${side} end`]);

// A title, what the axis measures, and the variables with their labels.
const TRENDS = [
  ["Inventory of the lower fluid", "Volume", [["liquid_inventory"]]],
  ["Pressure drop, left end less right end", "Pressure drop", [["pressure_drop"]]],
  ["Pressure at the ends", "Pressure", atEnds("pressure")],
  ["Flow of the lower fluid", "Volume flow", atEnds("flow_lower")],
  ["Flow of the upper fluid", "Upper fluid's flow", atEnds("flow_upper")],
  ["Mass flow of the upper fluid", "Mass flow", atEnds("mass_flow_upper")],
  ["Mass flow of the lower fluid", "Mass flow", atEnds("mass_flow_lower")],
  ["Standard rate of the upper fluid", "Standard rate", atEnds("standard_rate_upper")],
  ["Standard rate of the lower fluid", "Standard rate", atEnds("standard_rate_lower")],
  ["Temperature at the ends", "Temperature", atEnds("temperature")],
  ["Least temperature", "Temperature", [["least_temperature"]]],
  ["Least hydrate margin", "Hydrate margin", [["least_hydrate_margin"]]],
  ["Mass flow of water", "Mass flow", atEnds("mass_flow_water")],
  ["Heat lost since the start", "Heat", [["heat_lost"]]],
  ["Lower fluid that has passed", "Volume", atEnds("liquid_passed")],
  [
    "Slip margin (two plain layers are ill-posed below zero)",
    "Critical slip less slip",
    [["slip_margin"]],
  ],
  ["Energy stored by compression", "Energy", [["internal_energy"]]],
  ["Total momentum", "Momentum", [["momentum"]]],
];

// The energy's charts have these, and the masses say no more than the inventory.
const NOT_TRENDS =
  /^(time|(kinetic_|potential_)?energy|energy_drift|mass_(upper|lower|water)(_passed_(left|right))?)$/;

const PROBED = [
  ["holdup", "Hold-up at the probes", "Hold-up"],
  ["level", "Level at the probes", "Level"],
  ["u_lower", "Lower fluid's velocity at the probes", "Velocity"],
  ["u_upper", "Upper fluid's velocity at the probes", "Velocity"],
  ["pressure", "Pressure at the probes", "Pressure"],
  ["regime", "Regime at the probes"],
  ["density_upper", "Upper fluid's density at the probes", "Density"],
  ["density_lower", "Lower fluid's density at the probes", "Density"],
  ["temperature", "Temperature at the probes", "Temperature"],
  ["wall_temperature", "Wall's temperature at the probes", "Temperature"],
  ["hydrate_margin", "Hydrate margin at the probes", "Hydrate margin"],
  ["water_cut", "Water cut at the probes", "Water cut"],
  ["viscosity_upper", "Upper fluid's viscosity at the probes", "Viscosity"],
  ["viscosity_lower", "Lower fluid's viscosity at the probes", "Viscosity"],
];

const everNonzero = (values) => values?.some((value) => known(value) && value !== 0);

function largestSoFar(values) {
  let largest = 0;
  return values.map((value) => (largest = Math.max(largest, Math.abs(value))));
}

// A trend is the plan of a chart over time, whose `curves` hold {label, y} and any style.
function addHistory(parent, solution, { curves, ...plan }) {
  const x = solution.lines.time;
  const marker = x.length === 1 ? MARKERS[0] : null;
  const series = curves.map((curve, i) => ({ x, marker, ...lineStyle(i), ...curve }));
  new Chart(parent, { ...plan, x: TIME_AXIS, series });
}

const curvesOf = ({ lines }, variables) =>
  variables.map(([name, label]) => ({ label, y: lines[name] }));

function addVariables(parent, solution, title, measure, variables) {
  const [[name]] = variables;
  const y = fieldAxis(solution, name, solution.about[name].measure ?? measure);
  addHistory(parent, solution, {
    key: `trend.${name}`,
    title,
    y,
    curves: curvesOf(solution, variables),
  });
}

function addEnergy(parent, solution, open) {
  const { lines, about } = solution;
  const grid = addCharts(parent, "Energy and conservation");
  const change = (name) => lines[name].map((value) => value - lines[name][0]);
  const start = (name) => quantity(lines[name][0], about[name].units, 7);
  const total = { y: change("energy"), colour: INK, dash: null };
  const addChart = (key, title, y, curves, note) =>
    addHistory(grid, solution, { key, title, y, curves, note });

  const parts = ["potential", "kinetic"];
  const changes = parts.map((label) => ({ label, y: change(`${label}_energy`) }));
  const starts = parts.map((label) => `${label} ${start(`${label}_energy`)}`).join(", ");
  addChart(
    "energy",
    "Potential, kinetic and total energy",
    fieldAxis(solution, "energy", "Change since the start"),
    [...changes, { label: "total", ...total }],
    `At the start: ${starts}.`,
  );

  const driftNote = open && "Energy enters and leaves, so this is no error.";
  const driftAxis = fieldAxis(solution, "energy_drift", "E / E₀ − 1");
  addChart("energy_drift", "Energy drift", driftAxis, [{ y: lines.energy_drift }], driftNote);

  const terms = Object.values(about)
    .filter(({ name, sign }) => sign && everNonzero(lines[name]))
    .map(({ name, label }) => ({ label, y: lines[name] }));
  const budget = [...terms, { label: "change of energy", ...total }];
  const budgetNote =
    terms.length > 0
      ? "The change of energy is the work less the losses."
      : "This run has no work and no losses.";
  const budgetAxis = fieldAxis(solution, "energy", "Since the start");
  addChart("energy_budget", "Energy budget", budgetAxis, budget, budgetNote);

  const errors = curvesOf(solution, ERRORS)
    .filter(({ y }) => y)
    .map(({ label, y }) => ({ label, y: largestSoFar(y) }));
  addChart("errors", "Largest errors so far", { label: "Relative error (–)" }, errors);
}

const CONTROLLER_TREND = /_(output|setpoint|measurement(_\d+)?)$/;

const isOfController = ({ name, key, along }) =>
  Boolean(key) && along === "time" && CONTROLLER_TREND.test(name);

function addControllers(parent, solution) {
  const trends = Object.values(solution.about).filter(isOfController);
  const grid = trends.length > 0 && addCharts(parent, "Controllers");
  for (const [key, own] of groupBy(trends, ({ key }) => key)) {
    const named = (ending) => own.filter(({ name }) => ending.test(name));
    const addChart = (title, measure, variables) => {
      addVariables(grid, solution, `${key}: ${title}`, measure, variables);
    };
    const setpoint = named(/_setpoint$/).map(({ name }) => [name, "set point"]);
    for (const { name, absolute } of named(/_measurement(_\d+)?$/)) {
      const variables = [[name, setpoint[0] && "measured"], ...setpoint];
      addChart("measurement", absolute ? "Pressure" : "Measurement", variables);
    }
    for (const { name } of named(/_output$/)) addChart("output", "Output", [[name]]);
  }
}

// Every other variable over time: the case's own, or else the model's. Those of one key of the case
// share a chart.
function otherTrends({ about }, own) {
  const drawn = pluck([...ERRORS, ...pluck(TRENDS, 2).flat()], 0);
  const others = Object.values(about)
    .filter(({ along, sign, key }) => along === "time" && !sign && Boolean(key) === own)
    .filter(({ name }) => !drawn.includes(name) && !NOT_TRENDS.test(name))
    .filter((trend) => !isOfController(trend));
  return groupBy(others, ({ name, key, units }) => `${key ?? name} ${units}`).map(([, group]) => [
    group[0].key ?? group[0].label,
    group.length > 1 ? "Amount" : /_pressure$/.test(group[0].name) ? "Pressure" : group[0].name,
    group.map(({ name, label }) => [name, group.length > 1 ? label : null]),
  ]);
}

function addTrends(parent, solution, heading, trends) {
  const changing = trends.filter(
    ([, , variables]) =>
      variables.some(([name]) => everNonzero(solution.lines[name])) &&
      (!/^mass_flow_/.test(variables[0][0]) || solution.fields.density_upper),
  );
  const grid = changing.length > 0 && addCharts(parent, heading);
  for (const [title, measure, variables] of changing) {
    addVariables(grid, solution, title, measure, variables);
  }
}

function addProbes(parent, solution) {
  const places = Array.from(solution.lines.s_probe ?? []);
  if (places.length === 0) return;
  const section = addSection(parent, "Probes");
  if (places.length < solution.probes) {
    const shown = `These are the first ${places.length} of ${solution.probes} probes.`;
    add(section, "p", `${shown} history.csv has them all.`);
  }
  const grid = add(section, "div.charts");
  const charts = fieldCharts(solution, PROBED, (label) => `${label} at the probes`);
  for (const [name, title, measure] of charts) {
    const variables = places.map((s, i) => [`probe_${name}.${i}`, placeLabel(s)]);
    const [y, curves] = [fieldAxis(solution, name, measure), curvesOf(solution, variables)];
    addHistory(grid, solution, { key: `probe.${name}`, title, y, curves });
  }
}
