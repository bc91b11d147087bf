// The pages of `stability --line`, `stability --discrete` and `map --line`.

const GROWING = { colour: VERMILION, marker: MARKERS[3] };

function verdictFacts({ stable, growth_rate: rate, period }) {
  if (typeof stable !== "boolean") return [];
  const doubling = known(rate) ? timeText(Math.LN2 / Math.abs(rate), 3) : null;
  return [
    ["The steady flow", stable ? "is stable" : "is unstable"],
    [stable ? "A disturbance halves in" : "A disturbance doubles in", doubling],
    ["Its period", timeText(period, 3)],
  ];
}

const MODE_FIELDS = [
  ["holdup", "Hold-up"],
  ["pressure", "Pressure"],
  ["temperature", "Temperature"],
];

// A swing this far below another field's, each in its typical size, is round-off.
const TYPICAL_SWINGS = { holdup: 1, pressure: 1e5, temperature: 10 };
const LEAST_SWING = 1e-6;

function shapePlan({ shape, number }, [name, title]) {
  const largest = (field) => extent(...shape.map((duct) => duct[field] ?? []))[1];
  const strongest = Math.max(
    ...MODE_FIELDS.map(([field]) => largest(field) / TYPICAL_SWINGS[field]),
  );
  const moves = largest(name) / TYPICAL_SWINGS[name] > LEAST_SWING * strongest;
  return {
    key: `mode.${name}`,
    title: `Where the ${title.toLowerCase()} swings in mode ${number}`,
    note: !moves && "This mode leaves it as it is.",
    x: distanceAxis({ length: extent(...pluck(shape, "s"))[1] * 1.01 }),
    y: { label: "Amplitude over the largest (–)", range: [0, 1.05] },
    series: shape.map((duct, i) => ({
      label: duct.duct,
      x: duct.s,
      y: duct[name].map((size) => (moves ? size / largest(name) : 0)),
      width: 2,
      ...lineStyle(i),
    })),
  };
}

function addModeShapes(page, modes) {
  const section = addSection(page, "Where each mode lives");
  const choices = modes.map(({ growth_rate: rate, period }, i) => [
    i,
    [`${i + 1}: ${quantity(rate, "1/s", 3)}`, timeText(period, 3)]
      .filter(Boolean)
      .join(", period "),
  ]);
  const fields = MODE_FIELDS.filter(([name]) => modes[0].shape[0][name]);
  const choice = addChoice(add(section, "div.controls"), "mode", "Mode", choices, () =>
    charts.forEach((chart, i) => chart.update(shapePlan(modes[choice.value], fields[i]))),
  );
  const grid = add(section, "div.charts");
  const charts = fields.map((field) => new Chart(grid, shapePlan(modes[choice.value], field)));
}

function paintAxesThroughZero(context, area, chart) {
  paintUprightZero(context, area, chart, GREY);
  paintZero(context, area, chart);
}

// `modes` have a `growth_rate` and a `frequency`.
function addRates(grid, key, title, modes) {
  const of = (label, grows, style) =>
    pointSeries(
      label,
      modes.filter((mode) => mode.growth_rate > 0 === grows),
      "growth_rate",
      "frequency",
      style,
    );
  new Chart(grid, {
    key,
    title,
    x: {
      label: "Growth rate (1/s)",
      range: padded(extent(pluck(modes, "growth_rate"), [0]), 0.08),
    },
    y: { label: "Frequency (rad/s)" },
    series: [...of("decays", false, { colour: BLUE }), ...of("grows", true, GROWING)],
    paint: paintAxesThroughZero,
  });
}

function drawLineModes(page, { line }) {
  addFacts(page, verdictFacts(line), "lead");
  addFacts(page, lineFacts(line, {}));
  const modes = line.modes.map((mode, i) => ({
    ...mode,
    number: i + 1,
    frequency: mode.period ? (2 * Math.PI) / mode.period : 0,
  }));
  addModeShapes(page, modes);
  const section = addSection(page, "The rightmost modes");
  addRates(add(section, "div.charts"), "modes", "Frequency against growth rate", modes);
  addTable(section, modes, [
    ["number", "Mode"],
    ["growth_rate", "Growth rate (1/s)"],
    ["period", "Period (s)"],
    ["damping_ratio", "Damping ratio"],
    ["place", "Strongest at the distance (m)"],
    ["duct", "Duct"],
  ]);
}

function spectrumPlan({ eigenvalues, methods }, step) {
  const points = eigenvalues.flatMap(({ growth_rate: x, frequency: y }) =>
    [y, -y].map((own) => ({ x: step * x, y: step * own })),
  );
  const edges = methods.map(({ method, edge }, i) => ({
    label: method,
    x: edge.map((point) => point?.[0] ?? NaN),
    y: edge.map((point) => point?.[1] ?? NaN),
    ...lineStyle(i),
  }));
  return {
    key: "spectrum",
    title: `The spectrum times a step of ${quantity(step, "s")}`,
    note: "A method is stable if every point lies in its region, which is to the left of zero.",
    shape: "wide.square",
    x: { label: "Real part (–)" },
    y: { label: "Imaginary part (–)" },
    series: [...edges, ...pointSeries("eigenvalues", points, "x", "y", { size: 2 })],
    paint: paintAxesThroughZero,
  };
}

function drawSpectrum(page, summary) {
  const { discrete, methods } = summary;
  addFacts(
    page,
    [
      ["Spectral radius", quantity(discrete.spectral_radius, "1/s")],
      ["The case's step", quantity(discrete.step, "s")],
      ["Unknowns", discrete.unknowns],
    ],
    "lead",
  );
  const section = addSection(page, "Spectrum and stability regions");
  const limited = methods.filter((method) => known(method.largest_stable_step));
  const steps = [
    ...limited.map((own) => [own.largest_stable_step, `the largest for ${own.method}`]),
    [discrete.step, "the case's"],
  ];
  const choice = addChoice(add(section, "div.controls"), "step", "Step", steps, () =>
    chart.update(spectrumPlan(summary, Number(choice.value))),
  );
  const chart = new Chart(add(section, "div.charts"), spectrumPlan(summary, Number(choice.value)));
  const rows = methods.map((own) => ({ ...own, step: own.largest_stable_step ?? "any" }));
  addTable(addSection(page, "Largest stable steps"), rows, [
    ["method", "Method"],
    ["stages", "Stages"],
    ["step", "Largest stable step (s)"],
    ["step_per_stage", "A stage (s)"],
    ["limiting_decay", "Set by a decay of (1/s)"],
    ["limiting_frequency", "At a frequency of (rad/s)"],
  ]);
}

function drawLineMap(page, summary) {
  const { axes, rows, boundary } = summary;
  const [x, y] = axes.map(({ name, unit }) => ({
    label: withUnit(name, unit || unitOfKey(summary, name)),
    given: Boolean(unit),
  }));
  const points = rows.map((row) => ({
    stable: row.stable,
    ...Object.fromEntries(["x", "y"].map((key, i) => [key, parseFloat(row[summary.varied[i]])])),
  }));
  const kinds = [
    ["stable", true, { colour: BLUE }],
    ["unstable", false, GROWING],
    ["no steady flow", null, { colour: GREY, marker: MARKERS[4], hollow: true }],
  ];
  const count = (stable) => points.filter((point) => point.stable === stable).length;
  addFacts(
    page,
    kinds.map(([label, stable]) => [`Points: ${label}`, count(stable) || null]),
    "lead",
  );
  const line = groupBy(boundary, ({ branch }) => branch).flatMap(([, branch]) => [...branch, {}]);
  new Chart(addCharts(page, "Stability of the whole line"), {
    key: "line_map",
    title: `Stability over ${axes[0].name} and ${axes[1].name}`,
    note: boundary.length === 0 && "No boundary lies within these ranges.",
    shape: "wide.square",
    x,
    y,
    series: [
      ...kinds.flatMap(([label, stable, style]) =>
        pointSeries(
          label,
          points.filter((point) => point.stable === stable),
          "x",
          "y",
          { size: 4, ...style },
        ),
      ),
      { label: "boundary", x: pluck(line, "x"), y: pluck(line, "y"), colour: INK, width: 2.2 },
    ],
  });
  addTable(addSection(page, "Points"), rows, [
    ...summary.varied.map((key, i) => [key, axes[i].name]),
    ["stable", "Stable"],
    ["growth_rate", "Growth rate (1/s)"],
    ["period", "Period (s)"],
    ["inlet_pressure", "Inlet pressure (Pa)"],
    ["liquid_inventory", "Liquid content (m³)"],
    ["reason", "Reason"],
  ]);
}
