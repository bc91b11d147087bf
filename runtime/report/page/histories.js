// A run's quantities over time: energy, budgets, trends and probes.

const ERRORS = [
  ["energy_budget_error", "energy budget"],
  ["mass_error", "mass"],
  ["volume_error", "volume"],
  ["flow_error", "flow"],
];

// A title, what the axis measures, and the variables with their labels.
const TRENDS = [
  ["Inventory of the lower fluid", "Volume", [["liquid_inventory"]]],
  ["Pressure drop, left end less right end", "Pressure", [["pressure_drop"]]],
  [
    "Pressure at the ends",
    "Pressure",
    [
      ["pressure_left", "left end"],
      ["pressure_right", "right end"],
    ],
  ],
  [
    "Flow of the lower fluid",
    "Volume flow",
    [
      ["flow_lower_left", "left end"],
      ["flow_lower_right", "right end"],
    ],
  ],
  [
    "Flow of the upper fluid",
    "Upper fluid's flow",
    [
      ["flow_upper_left", "left end"],
      ["flow_upper_right", "right end"],
    ],
  ],
  ...["upper", "lower"].map((fluid) => [
    `Mass flow of the ${fluid} fluid`,
    "Mass flow",
    [
      [`mass_flow_${fluid}_left`, "left end"],
      [`mass_flow_${fluid}_right`, "right end"],
    ],
  ]),
  [
    "Lower fluid that has passed",
    "Volume",
    [
      ["liquid_passed_left", "left end"],
      ["liquid_passed_right", "right end"],
    ],
  ],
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
  /^(time|(kinetic_|potential_)?energy|energy_drift|mass_(upper|lower)(_passed_(left|right))?)$/;

const PROBED = [
  ["holdup", "Hold-up at the probes", "Hold-up"],
  ["level", "Level at the probes", "Level"],
  ["u_lower", "Lower fluid's velocity at the probes", "Velocity"],
  ["u_upper", "Upper fluid's velocity at the probes", "Velocity"],
  ["pressure", "Pressure at the probes", "Pressure"],
  ["regime", "Regime at the probes"],
  ["density_upper", "Upper fluid's density at the probes", "Density"],
  ["density_lower", "Lower fluid's density at the probes", "Density"],
];

const everNonzero = (values) => values?.some((value) => known(value) && value !== 0);

function largestSoFar(values) {
  let largest = 0;
  return values.map((value) => (largest = Math.max(largest, Math.abs(value))));
}

// `curves` holds {label, y} and any style.
function addHistory(parent, solution, title, y, curves, note) {
  const x = solution.lines.time;
  const marker = x.length === 1 ? MARKERS[0] : null;
  new Chart(parent, {
    title,
    note,
    x: TIME_AXIS,
    y,
    series: curves.map((curve, i) => ({ x, marker, ...lineStyle(i), ...curve })),
  });
}

const curvesOf = ({ lines }, variables) =>
  variables.map(([name, label]) => ({ label, y: lines[name] }));

function addEnergy(parent, solution, open) {
  const { lines, about } = solution;
  const grid = addCharts(parent, "Energy and conservation");
  const change = (name) => lines[name].map((value) => value - lines[name][0]);
  const start = (name) => quantity(lines[name][0], about[name].units, 7);
  const total = { y: change("energy"), colour: INK, dash: null };
  addHistory(
    grid,
    solution,
    "Potential, kinetic and total energy",
    fieldAxis(solution, "energy", "Change since the start"),
    [
      { label: "potential", y: change("potential_energy") },
      { label: "kinetic", y: change("kinetic_energy") },
      { label: "total", ...total },
    ],
    `At the start: potential ${start("potential_energy")}, kinetic ${start("kinetic_energy")}.`,
  );
  addHistory(
    grid,
    solution,
    "Energy drift",
    fieldAxis(solution, "energy_drift", "E / E₀ − 1"),
    curvesOf(solution, [["energy_drift"]]),
    open && "Energy enters and leaves this duct, so this is no error.",
  );
  const terms = Object.values(about)
    .filter(({ name, sign }) => sign && everNonzero(lines[name]))
    .map(({ name, label }) => [name, label]);
  addHistory(
    grid,
    solution,
    "Energy budget",
    fieldAxis(solution, "energy", "Since the start"),
    [...curvesOf(solution, terms), { label: "change of energy", ...total }],
    terms.length > 0
      ? "The change of energy is the work less the losses."
      : "This run has no work and no losses.",
  );
  const errors = curvesOf(solution, ERRORS).map(({ label, y }) => ({ label, y: largestSoFar(y) }));
  addHistory(grid, solution, "Largest errors so far", { label: "Relative error (–)" }, errors);
}

// Every other variable over time: the case's own, or else the model's. Those of one key of the case
// share a chart.
function otherTrends({ about }, own) {
  const drawn = pluck([...ERRORS, ...pluck(TRENDS, 2).flat()], 0);
  const others = Object.values(about)
    .filter(
      ({ name, along, sign }) =>
        along === "time" && !sign && !drawn.includes(name) && !NOT_TRENDS.test(name),
    )
    .filter(({ key }) => Boolean(key) === own);
  return groupBy(others, ({ name, key, units }) => `${key ?? name} ${units}`).map(([, group]) => [
    group[0].key ?? group[0].label,
    group.length > 1 ? "Amount" : group[0].name,
    group.map(({ name, label }) => [name, group.length > 1 ? label : null]),
  ]);
}

function addTrends(parent, solution, heading, trends) {
  const changing = trends.filter(
    ([, measure, variables]) =>
      variables.some(([name]) => everNonzero(solution.lines[name])) &&
      (measure !== "Mass flow" || solution.fields.density_upper),
  );
  const grid = changing.length > 0 && addCharts(parent, heading);
  for (const [title, measure, variables] of changing) {
    const y = fieldAxis(solution, variables[0][0], measure);
    addHistory(grid, solution, title, y, curvesOf(solution, variables));
  }
}

function addProbes(parent, solution) {
  const places = Array.from(solution.lines.s_probe ?? []);
  if (places.length === 0) return;
  const section = addSection(parent, "Probes");
  if (places.length < solution.probes) {
    add(
      section,
      "p",
      `These are the first ${places.length} of ${solution.probes} probes. ` +
        "history.csv has them all.",
    );
  }
  const grid = add(section, "div.charts");
  const charts = fieldCharts(solution, PROBED, (label) => `${label} at the probes`);
  for (const [name, title, measure] of charts) {
    const variables = places.map((s, i) => [`probe_${name}.${i}`, placeLabel(s)]);
    addHistory(
      grid,
      solution,
      title,
      fieldAxis(solution, name, measure),
      curvesOf(solution, variables),
    );
  }
}
