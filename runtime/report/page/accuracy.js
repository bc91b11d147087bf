// The pages of `compare` and `converge`: errors on logarithmic axes.

const logAxis = (label) => ({ label, scale: LOG });
const STEP_AXIS = logAxis("Time step (s)");
const NORM_NAMES = { l1: "Mean error", l2: "RMS error", max: "Largest error" };
const errorAxis = ({ norm = "l2" }, unit = "1") =>
  logAxis(`${NORM_NAMES[norm]} (${unit === "1" ? "–" : unit})`);
const DRIFT_AXIS = logAxis("|E / E₀ − 1| (–)");

// Its points are joined in the order of their steps or tolerances, which times need not keep.
function curveOf(rows, xKey, yKey) {
  const rank = (row) => row.cell_length ?? row.rtol ?? row.step;
  const sorted = rows
    .filter((row) => known(row[xKey]) && known(row[yKey]))
    .sort((a, b) => rank(a) - rank(b) || a[xKey] - b[xKey]);
  const doubtful = sorted.map((row) => yKey === "error" && row.resolved === false);
  return { x: pluck(sorted, xKey), y: magnitudes(pluck(sorted, yKey)), doubtful };
}

function addErrorChart(parent, plan) {
  const note =
    plan.series.some((series) => series.doubtful?.includes(true)) &&
    "A hollow point is too small to tell from round-off or from the reference's own error.";
  new Chart(parent, { shape: "tall", note, ...plan });
}

function noteReference(parent, { method, step, error }) {
  add(
    parent,
    "p.note",
    `Errors are against ${method} at a step of ${formatNumber(step, 3)} s, ` +
      `whose own is at most ${formatNumber(error, 2)}.`,
  );
}

const fieldTitle = (name) => PROFILES.find(([known]) => known === name)?.[1] ?? name;
const AGAINST = {
  exact: "the exact solution",
  reference: "the reference run",
  "next grid": "the next finer grid",
};

// One chart of errors for each field. `seriesOf` gets a function that gives a row that field's
// error as `fieldError`.
function addFieldErrors(page, summary, x, seriesOf) {
  const fields = Object.entries(summary.fields ?? {});
  if (fields.length === 0) return;
  const grid = addCharts(page, "Errors by field");
  for (const [name, { unit, against }] of fields) {
    const withError = (row) => ({ ...row, fieldError: row.errors?.[name] });
    addErrorChart(grid, {
      key: `error.${name}`,
      title: `${fieldTitle(name)}, against ${AGAINST[against]}`,
      x,
      y: errorAxis(summary, unit),
      series: seriesOf(withError, name).filter((series) => series.x.length > 0),
    });
  }
}

// The study's most accurate run at its stop time, under the exact solution.
function addExactProfiles(page, { fields = {}, stop }) {
  const drawn = Object.entries(fields).filter(([, field]) => field.profile);
  if (drawn.length === 0) return;
  const grid = addCharts(page, `The finest run at t = ${figureText(stop, "s", "t", 4)}`);
  for (const [name, { unit, profile }] of drawn) {
    const [, title, measure] = PROFILES.find(([known]) => known === name);
    const curve = (values) => ({ x: profile.s, y: values.map((value) => value ?? NaN) });
    new Chart(grid, {
      key: `profile.${name}`,
      title,
      x: { label: "Distance along the duct (m)" },
      y: { label: `${measure} (${unit === "1" ? "–" : unit})` },
      series: [
        { label: "computed", ...curve(profile.computed), colour: BLUE, width: 2.2 },
        { label: "exact", ...curve(profile.exact), ...EXACT_STYLE },
      ],
    });
  }
}

// A method's name, with whatever else sets its runs apart from the others.
function variantOf(run, runs) {
  const differs = (trait) => runs.some((other) => trait(other) !== trait(run));
  return [
    run.method,
    differs((one) => one.conserve) && `${run.conserve} form`,
    run.relaxation && "relaxed",
    known(run.rtol) && differs((one) => known(one.rtol)) && "adaptive",
  ]
    .filter(Boolean)
    .join(", ");
}

function drawCompare(page, summary) {
  const { runs, reference, references = reference ? [reference] : [] } = summary;
  const error = errorAxis(summary);
  const work = logAxis("Evaluations of the right-hand side (–)");
  noteFailures(page, runs);
  const variants = groupBy(
    runs.filter((run) => !hasFailed(run)),
    (run) => variantOf(run, runs),
  );
  const grid = addCharts(page, "Integrators");
  const addChart = (title, x, xKey, y, yKey) =>
    addErrorChart(grid, {
      key: `${yKey}.${xKey}`,
      title,
      x,
      y,
      series: variants
        .map(([label, rows], i) => ({ label, ...curveOf(rows, xKey, yKey), ...markerStyle(i) }))
        .filter((series) => series.x.length > 0),
    });
  addChart("Work against precision", work, "rhs_evaluations", error, "error");
  const seconds = logAxis("Solve time (s)");
  addChart("Solve time against precision", seconds, "solve_seconds", error, "error");
  if (runs.some((run) => known(run.step))) {
    addChart("Energy drift against step", STEP_AXIS, "step", DRIFT_AXIS, "energy_drift");
    addChart("Error against step", STEP_AXIS, "step", error, "error");
  }
  if (runs.some((run) => known(run.rtol))) {
    const tolerance = logAxis("Relative tolerance (–)");
    addChart("Energy drift against tolerance", tolerance, "rtol", DRIFT_AXIS, "energy_drift");
    addChart("Error against tolerance", tolerance, "rtol", error, "error");
  }
  addFieldErrors(page, summary, work, (withError) =>
    variants.map(([label, rows], i) => ({
      label,
      ...curveOf(rows.map(withError), "rhs_evaluations", "fieldError"),
      ...markerStyle(i),
    })),
  );
  addExactProfiles(page, summary);
  const section = addSection(page, "Runs");
  addTable(section, runs, [
    ["method", "Method"],
    ["step", "Step (s)"],
    ["rtol", "Tolerance"],
    ["conserve", "Conserves"],
    ["relaxation", "Relaxed"],
    ["error", "Error"],
    ["energy_drift", "Energy drift"],
    ["steps", "Steps"],
    ["rhs_evaluations", "Evaluations"],
    ["solve_seconds", "Solve time (s)"],
    ["status", "Status"],
    ["reason", "Reason"],
    ["warning", "Warning"],
  ]);
  for (const one of references) noteReference(section, one);
}

// A straight line of the observed slope just above a curve, as far down as the curve goes.
function slopeGuide({ x, y }, order) {
  const slope = Math.round(10 * order) / 10;
  if (!(slope > 0) || x.length < 2) return [];
  const [right, middle] = [x.at(-1), x.length >> 1];
  const top = (1 + slope / 2) * y[middle] * (right / x[middle]) ** slope;
  const [floor] = extent(y.filter((value) => value > 0));
  const left = Math.max(x[0], right * (floor / top) ** (1 / slope));
  return [
    {
      label: `slope ${slope}`,
      x: [left, right],
      y: [top * (left / right) ** slope, top],
      colour: GREY,
      dash: DASHES[1],
      width: 1.2,
    },
  ];
}

function drawConverge(page, summary) {
  const { levels, order } = summary;
  const inTime = summary.in === "time";
  noteFailures(page, levels);
  addFacts(page, [
    ["Refined in", summary.in],
    ["Method", summary.method],
    ["Observed order", order ?? "not found"],
    ["Slope of the energy drift", summary.energy_order],
  ]);
  const grid = addCharts(page, "Convergence");
  const x = inTime ? STEP_AXIS : logAxis("Cell length (m)");
  const seriesOf = (rows, key, slope) => {
    const curve = curveOf(rows, inTime ? "step" : "cell_length", key);
    return [{ label: "measured", ...curve, ...markerStyle(0) }, ...slopeGuide(curve, slope)];
  };
  const addChart = (title, y, key, slope) =>
    addErrorChart(grid, {
      key,
      title: `${title} against ${inTime ? "step" : "cell length"}`,
      x,
      y,
      series: seriesOf(levels, key, slope),
    });
  addChart("Error", errorAxis(summary), "error", order);
  addChart("Energy drift", DRIFT_AXIS, "energy_drift", summary.energy_order);
  addFieldErrors(page, summary, x, (withError, name) =>
    seriesOf(levels.map(withError), "fieldError", summary.orders[name]),
  );
  addExactProfiles(page, summary);
  const section = addSection(page, "Levels");
  addTable(section, levels, [
    ["step", "Step (s)"],
    ["cells", "Cells"],
    ["cell_length", "Cell length (m)"],
    ["error", "Error"],
    ["order", "Order"],
    ["energy_drift", "Energy drift"],
    ["energy_order", "Order of the drift"],
    ["status", "Status"],
    ["reason", "Reason"],
    ["warning", "Warning"],
  ]);
  if (summary.reference) noteReference(section, summary.reference);
  else if (!inTime) {
    const against = known(levels.at(-1)?.error) ? "exact" : "next grid";
    add(section, "p.note", `Each grid's error is against ${AGAINST[against]}.`);
  }
}
