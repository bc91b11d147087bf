// The pages of `steady --rows` and of `fit`.

const MEASURED = [
  "holdup",
  "pressure_gradient",
  "inlet_pressure",
  "pressure_drop",
  "liquid_inventory",
  "outlet_temperature",
  "mass_flow_upper",
  "mass_flow_lower",
].map(figureOf);

const percent = (share) => (known(share) ? `${formatNumber(100 * share, 3)}%` : null);

function addAgreement(parent, rows, { key, name, unit }) {
  const compared = rows.filter((row) => known(row[key]) && known(row[`measured.${key}`]));
  if (compared.length === 0) return;
  const ends = extent(pluck(compared, key), pluck(compared, `measured.${key}`));
  const range = padded(ends, 0.06);
  const points = groupBy(compared, (row) => row.regime).map(([regime, group]) => ({
    label: regime,
    x: pluck(group, `measured.${key}`),
    y: pluck(group, key),
    ...POINT,
    size: 3,
    ...markerStyle(Math.max(0, REGIMES.indexOf(regime))),
  }));
  new Chart(parent, {
    key: `agreement.${key}`,
    title: `${name}, predicted against measured`,
    shape: "tall",
    x: { label: `Measured ${name.toLowerCase()} (${unit})`, range },
    y: { label: `Predicted ${name.toLowerCase()} (${unit})`, range },
    series: [{ label: "equal", x: range, y: range, colour: GREY, dash: DASHES[1] }, ...points],
  });
}

const leftOut = (errors) => (errors?.left_out ? String(errors.left_out) : null);

// A result against an input, such as a lift curve, with what was measured.
function curvePlan(summary, name, { key, label }) {
  const runs = summary.rows.filter((row) => row[name] !== null);
  const plan = sweepPlan({ ...summary, runs }, name, key);
  const measured = runs.filter((row) => known(row[`measured.${key}`]));
  if (measured.length > 0) {
    if (plan.series.length === 1) plan.series[0].label ??= "predicted";
    plan.series.push({
      label: "measured",
      x: measured.map(plan.x.valueOf),
      y: pluck(measured, `measured.${key}`),
      ...POINT,
      colour: GREY,
      hollow: true,
    });
  }
  return { ...plan, y: { label } };
}

function addCurves(page, summary) {
  const { rows, varied } = summary;
  const figures = MEASURED.filter(({ key }) => rows.some((row) => known(row[key])));
  const distinct = (name) => new Set(pluck(rows, name)).size;
  const names = [...varied].sort((a, b) => distinct(b) - distinct(a));
  const section = addSection(page, "Results");
  const controls = add(section, "div.controls", undefined, { hidden: names.length < 2 });
  const planOf = (figure) => curvePlan(summary, choice.value, figure);
  const choice = addChoice(controls, "across", "Against", selfNamed(names), () =>
    charts.forEach((chart, i) => chart.update(planOf(figures[i]))),
  );
  const grid = add(section, "div.charts");
  const charts = figures.map((figure) => new Chart(grid, planOf(figure)));
}

function drawRows(page, summary) {
  const { rows, errors, thinned } = summary;
  addFacts(page, [
    ["Rows", String(thinned?.rows?.total ?? rows.length)],
    ...MEASURED.flatMap(({ key, name: title }) => [
      [`${title}: mean error`, percent(errors[key]?.mean)],
      [`${title}: RMS error`, percent(errors[key]?.rms)],
      [`${title}: rows left out`, leftOut(errors[key])],
    ]),
    ["Regime right", percent(errors.regime?.right)],
    ["Stratified or not right", percent(errors.regime?.stratified_or_not)],
    ["Regime: rows left out", leftOut(errors.regime)],
  ]);
  if (summary.varied?.length > 0) addCurves(page, summary);
  if (MEASURED.some(({ key }) => errors[key]?.count > 0)) {
    const grid = addCharts(page, "Against the measurements");
    for (const measured of MEASURED) addAgreement(grid, rows, measured);
  }
  const keys = [...new Set(rows.flatMap(Object.keys))];
  const columnOf = (key) => {
    const [, measured] = key.match(/^measured\.(.*)/) ?? [];
    if (measured)
      return [
        key,
        withUnit(`Measured ${figureOf(measured).name.toLowerCase()}`, figureOf(measured).unit),
      ];
    return FIGURES.has(key) ? figureColumn(key) : variedColumn(summary, rows, key);
  };
  addTable(addSection(page, "Rows"), rows, keys.map(columnOf));
}

function addFittedTrend(grid, rows, { column, trend, unit }) {
  const curve = (label, kind, style) => {
    const own = rows.filter((row) => known(row[`${kind}.${column}`]));
    return { label, x: pluck(own, "time"), y: pluck(own, `${kind}.${column}`), ...style };
  };
  const measure = trend.replace(/_(left|right)$|^probe_\d+_/, "");
  new Chart(grid, {
    key: `fit.${column}`,
    title: column === trend ? column : `${column}, as ${trend}`,
    shape: "wide",
    x: TIME_AXIS,
    y: { label: withUnit(measure, formatUnits(unit)) },
    series: [
      curve("measured", "measured", { ...POINT, colour: GREY, size: rows.length > 500 ? 1 : 2.5 }),
      curve("first guess", "first_guess", { ...lineStyle(1), width: 1.2 }),
      curve("fitted", "fitted", { ...lineStyle(0), width: 2.2 }),
    ],
  });
}

function addFittedHistory(page, { trends, history }) {
  const section = addSection(page, "Measured against fitted");
  const grid = add(section, "div.charts");
  for (const trend of trends) addFittedTrend(grid, history, trend);
  addTable(
    section,
    trends.map((own) => ({ ...own, unit: formatUnits(own.unit) })),
    [
      ["column", "Column"],
      ["count", "Values"],
      ["rms_before", "RMS error before"],
      ["rms_after", "RMS error after"],
      ["unit", "Unit"],
    ],
  );
}

function drawFit(page, summary) {
  addFacts(page, [
    ["RMS error before", percent(summary.rms_before)],
    ["RMS error after", percent(summary.rms_after)],
    ["Rows left out of the fit", leftOut(summary)],
  ]);
  const rows = Object.entries(summary.parameters).map(([name, fitted]) => ({ name, ...fitted }));
  addTable(addSection(page, "Fitted params"), rows, [
    ["name", "Param"],
    ["value", "Value"],
    ["standard_error", "Standard error"],
    ["unit", "Unit"],
  ]);
  if (summary.history) addFittedHistory(page, summary);
  else drawRows(addSection(page, "With these values"), summary);
}
