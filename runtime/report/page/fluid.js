// The fluid: its properties, and charts over temperature and pressure.

const PHASE_CURVES = [
  ["bubble_points", "bubble points", { colour: GREEN }],
  ["dew_points", "dew points", { colour: GREEN, dash: DASHES[1] }],
  ["hydrate", "hydrates form to the left", { colour: COLOURS[3], dash: DASHES[3], width: 2.2 }],
];

const PHASE_AXES = { x: { label: "Temperature (K)" }, y: { label: "Pressure (Pa)" } };

// Between its rows, the hydrate's temperature is linear in the logarithm of the pressure.
function betweenRows({ temperatures, pressures }) {
  const filled = (values) =>
    values.flatMap((value, i) =>
      i ? [0.8, 0.6, 0.4, 0.2, 0].map((back) => value + back * (values[i - 1] - value)) : value,
    );
  return {
    temperatures: filled(temperatures),
    pressures: filled(pressures.map(Math.log)).map(Math.exp),
  };
}

const phaseSeries = ({ phase_curves: curves }) =>
  PHASE_CURVES.filter(([key]) => curves?.[key]).map(([key, label, style]) => {
    const { temperatures: x, pressures: y } =
      key === "hydrate" ? betweenRows(curves[key]) : curves[key];
    return { label, x, y, marker: x.length === 1 ? MARKERS[0] : null, ...style };
  });

// The envelope is often far larger than the path, so the axes can follow either.
function addPhasePath(parent, summary, solution, timeline) {
  const { temperature, pressure } = solution.fields;
  const curves = phaseSeries(summary);
  if (curves.length === 0 || !temperature || !pressure) return;
  const section = addSection(parent, "Pressure and temperature along the line");
  const draw = () => chart.update(plan());
  const whole = addSwitch(add(section, "div.controls"), "whole", "Show the whole curves", draw);
  const path = (row, style) => ({
    label: timeLabel(solution.times, row),
    x: temperature.shown[row],
    y: pressure.shown[row],
    ...style,
  });
  const hydrates = summary.phase_curves.hydrate?.temperatures ?? [];
  const near = {
    x: { ...PHASE_AXES.x, range: padded(extent(temperature.range, hydrates), 0.1) },
    y: { ...PHASE_AXES.y, range: [0, 1.25 * pressure.range[1]] },
  };
  const plan = () => {
    const now = path(timeline.row, { colour: BLUE, width: 2.4 });
    const first = timeline.row > 0 ? [path(0, { colour: GREY })] : [];
    const end = { ...POINT, label: "left end", x: [now.x[0]], y: [now.y[0]], colour: BLUE };
    return { ...(whole.checked ? PHASE_AXES : near), series: [...curves, ...first, now, end] };
  };
  const chart = new Chart(add(section, "div.charts"), {
    key: "phase_path",
    title: "The line's path over the fluid's curves",
    shape: "wide.tall",
    ...plan(),
  });
  timeline.follow(draw);
}

// As [key, title, axis].
const FLUID_PROPERTIES = [
  ["gas_fraction", "Gas fraction, by mass of the gas and oil", "Gas fraction (–)"],
  ["enthalpy", "Enthalpy of the feed", "Enthalpy (J/kg)"],
  ...[
    ["density", "Density", "kg/m³"],
    ["viscosity", "Viscosity", "Pa s"],
    ["heat_capacity", "Heat capacity", "J/kg/K"],
    ["conductivity", "Conductivity", "W/m/K"],
  ].flatMap(([key, name, unit]) =>
    ["upper", "lower"].map((fluid) => [
      `${key}_${fluid}`,
      `${name} of the ${fluid} fluid`,
      `${name} (${unit})`,
    ]),
  ),
  ["surface_tension", "Surface tension", "Surface tension (N/m)"],
  ["water_cut", "Water cut of the liquid", "Water cut (–)"],
];

function addFluidPoint(page, summary) {
  const facts = FLUID_PROPERTIES.map(([key, title, axis]) => {
    const unit = splitLabel(axis)[1];
    return [title, unit === "–" ? summary[key] : figureText(summary[key], unit, key, 5)];
  });
  const place = [
    ["Pressure", figureText(summary.pressure, "Pa", "pressure", 6)],
    ["Temperature", figureText(summary.temperature, "K", "", 6)],
  ];
  addFacts(page, place, "lead");
  addFacts(page, facts);
}

function drawFluid(page, summary) {
  if (known(summary.pressure)) addFluidPoint(page, summary);
  const curves = phaseSeries(summary);
  if (curves.length > 0) {
    const asked = known(summary.temperature) ? [summary] : [];
    new Chart(addCharts(page, "Phases"), {
      key: "phase_envelope",
      title: "Phase envelope",
      note: "Of gas and oil, as far as the table reaches.",
      shape: "wide.tall",
      ...PHASE_AXES,
      series: [...curves, ...pointSeries("the point above", asked, "temperature", "pressure")],
    });
  }
  const grid = addCharts(page, "Properties");
  const isotherms = groupBy(summary.rows, (row) => row.temperature).map(([, rows]) => rows);
  for (const [key, title, label] of FLUID_PROPERTIES) {
    if (!summary.rows.some((row) => known(row[key]))) continue;
    const series = isotherms.map((rows, i) => ({
      label: figureText(rows[0].temperature, "K"),
      x: pluck(rows, "pressure"),
      y: pluck(rows, key),
      ...lineStyle(i),
    }));
    new Chart(grid, { key, title, x: PHASE_AXES.y, y: { label }, series });
  }
}
