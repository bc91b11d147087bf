// The pages of `steady`, `stability` and `map`.

const POINT = { joined: false, colour: INK, marker: MARKERS[0], size: 5 };

// The series that marks these rows, in a list that is empty without any.
function pointSeries(label, rows, xKey, yKey, style) {
  if (rows.length === 0) return [];
  return [{ label, x: pluck(rows, xKey), y: pluck(rows, yKey), ...POINT, ...style }];
}

function paintZero(context, { x, w }, chart) {
  const [, y] = chart.toScreen(0, 0);
  strokeSegment(context, [x, y], [x + w, y], { colour: GREY, width: 1 });
}

function paintUprightZero(context, { y, h }, chart, colour) {
  const [x] = chart.toScreen(0, 0);
  strokeSegment(context, [x, y], [x, y + h], { colour, width: 1 });
}

const EQUILIBRIUM_COLUMNS = [
  ["holdup", "Hold-up"],
  ["level", "Level (m)"],
  ["u_upper", "Upper velocity (m/s)"],
  ["u_lower", "Lower velocity (m/s)"],
  ["pressure_gradient", "Pressure gradient (Pa/m)"],
  ["well_posed", "Well posed"],
  ["long_waves_grow", "Long waves grow"],
  ["regime", "Regime"],
];

// A bar along each straight segment of a route for each of its equilibria. Where the page holds
// only some segments, each is a point.
function addSegments(page, segments, thinned, units) {
  const section = addSection(page, "Along the route");
  const grid = add(section, "div.charts");
  const rows = segments.flatMap((segment) =>
    segment.equilibria.length > 0
      ? segment.equilibria.map((one) => ({ ...segment, ...one }))
      : [segment],
  );
  const bars = (key) => ({
    x: rows.flatMap((row) => [row.from, row.to, NaN]),
    y: rows.flatMap((row) => [row[key], row[key], NaN]),
    width: 3,
  });
  const middles = rows.map((row) => (row.from + row.to) / 2);
  const points = (key) => ({ x: middles, y: pluck(rows, key), ...POINT, size: 1.5 });
  const addChart = (title, label, key) =>
    new Chart(grid, {
      key: `segments.${key}`,
      title,
      x: distanceAxis({ length: segments.at(-1).to }),
      y: { label },
      series: [{ ...(thinned ? points : bars)(key), colour: BLUE }],
    });
  addChart("Equilibrium hold-up", "Hold-up (–)", "holdup");
  addChart("Equilibrium pressure gradient", "Pressure gradient (Pa/m)", "pressure_gradient");
  addTable(section, rows, [
    ["from", "From (m)"],
    ["to", "To (m)"],
    ["inclination", "Inclination (°)"],
    ...Object.entries({ area: "m²", ...(units ?? COEFFICIENT_UNITS_2) })
      .filter(([key]) => key in segments[0])
      .map(([key, unit]) => [key, `${key[0].toUpperCase()}${key.slice(1)} (${unit})`]),
    ...EQUILIBRIUM_COLUMNS,
  ]);
}

function drawSteady(page, summary) {
  const { equilibria, balance, inclination, segments, thinned, line, well } = summary;
  if (well) addWell(page, well);
  if (well?.dead) return;
  addFacts(page, [
    ["Equilibria", equilibria.length],
    ["Inclination", quantity(inclination, "°")],
    ["Equilibria's densities at", figureText(summary.reference_pressure, "Pa", "pressure")],
    ["Line's pressure drop", figureText(line?.pressure_drop, "Pa")],
    ["Inlet pressure", figureText(line?.inlet_pressure, "Pa", "pressure")],
    ["Liquid inventory", figureText(line?.liquid_inventory, "m³")],
    ["Line well-posed", line && Boolean(line.well_posed)],
    ...verdictFacts(line ?? {}),
  ]);
  addSensitivities(page, summary);
  const imbalances = pluck(balance, "imbalance");
  const typical = median(magnitudes(imbalances)) || 1;
  const roots = equilibria.map((one) => ({ ...one, imbalance: 0 }));
  const wellPosed = roots.filter((one) => one.well_posed !== false);
  const illPosed = roots.filter((one) => one.well_posed === false);
  const warning = { colour: VERMILION, marker: MARKERS[3], hollow: true };
  const thin = equilibria.some(({ holdup }) => holdup < 0.05);
  new Chart(addCharts(page, "Balance of forces"), {
    key: "balance",
    title: "Imbalance against hold-up",
    note: "The vertical axis is linear near zero and logarithmic away from it.",
    shape: "wide.tall",
    x: { label: "Hold-up (–)", ...(thin ? { scale: LOG } : { range: [0, 1] }) },
    y: { label: "Imbalance (m/s²)", scale: signedLog(Math.floor(Math.log10(typical)) - 2) },
    paint: paintZero,
    series: [
      { label: "imbalance", x: pluck(balance, "holdup"), y: imbalances, colour: BLUE, width: 2 },
      ...pointSeries("equilibrium", wellPosed, "holdup", "imbalance"),
      ...pointSeries("ill-posed equilibrium", illPosed, "holdup", "imbalance", warning),
    ],
  });
  addTable(addSection(page, "Equilibria"), equilibria, EQUILIBRIUM_COLUMNS);
  if (segments) addSegments(page, segments, thinned?.segments, summary.coefficient_units);
}

// Growth may peak at one wavelength, or rise without a peak as waves get shorter.
function fastestGrowth({ growth, largest_growth_rate: largest, fastest_growing: fastest }) {
  if (growth === "plateau") return `${quantity(largest, "1/s")}, for the shortest waves`;
  if (growth === "unbounded") return "without bound, for the shortest waves";
  return quantity(fastest?.growth_rate, "1/s") ?? "none";
}

function drawStability(page, summary) {
  const { state, spectrum, modes, wavenumber, fastest_growing: fastest } = summary;
  addFacts(page, [
    ["Hold-up", state.holdup],
    ["Upper velocity", figureText(state.u_upper, "m/s")],
    ["Lower velocity", figureText(state.u_lower, "m/s")],
    ["Inclination", quantity(state.inclination, "°")],
    ["Well posed", summary.well_posed],
    ["Slip", figureText(summary.slip, "m/s")],
    ["Critical slip", figureText(summary.critical_slip, "m/s") ?? "none"],
    ["Fastest growth", fastestGrowth(summary)],
    ["At wavelength", figureText(fastest?.wavelength, "m")],
  ]);
  const grid = addCharts(page, "Dispersion");
  const addChart = (key, title, label, valueOf, more) =>
    new Chart(grid, {
      key,
      title,
      shape: "tall",
      x: logAxis("Wavenumber (rad/m)"),
      y: { label },
      paint: paintZero,
      series: [
        ...["slow", "fast"].map((wave, i) => ({
          label: `${wave} wave`,
          x: pluck(spectrum, "wavenumber"),
          y: spectrum.map((row) =>
            valueOf(row[`frequency_${wave}`], row[`growth_rate_${wave}`], row.wavenumber),
          ),
          width: 2,
          ...lineStyle(i),
        })),
        {
          label: `k = ${formatNumber(wavenumber)} rad/m`,
          x: modes.map(() => wavenumber),
          y: modes.map((mode) => valueOf(mode.frequency, mode.growth_rate, wavenumber)),
          ...POINT,
          size: 4,
        },
        ...more,
      ],
    });
  const peak = pointSeries(
    "fastest growing",
    fastest ? [fastest] : [],
    "wavenumber",
    "growth_rate",
    { colour: GREEN, marker: MARKERS[3] },
  );
  const growthOf = (_, growth) => growth;
  addChart("growth", "Growth rate (unstable above zero)", "Growth rate (1/s)", growthOf, peak);
  const speedOf = (frequency, _, k) => (known(frequency) ? frequency / k : NaN);
  addChart("speed", "Wave speed", "Phase speed (m/s)", speedOf, []);
  addTable(addSection(page, `Modes at k = ${formatNumber(wavenumber)} rad/m`), modes, [
    ["mode", "Wave"],
    ["frequency", "Frequency (rad/s)"],
    ["growth_rate", "Growth rate (1/s)"],
    ["phase_speed", "Phase speed (m/s)"],
  ]);
  addTable(addSection(page, "Characteristic speeds"), summary.wave_speeds, [
    ["real", "Real part (m/s)"],
    ["imaginary", "Imaginary part (m/s)"],
  ]);
}

// One series for a limit, with the pen lifted between its branches.
function limitSeries(label, points, style) {
  const branches = groupBy(points, (point) => point.branch).map(([, branch]) => branch);
  const curve = (rows) => ({
    x: pluck(rows, "superficial_upper"),
    y: pluck(rows, "superficial_lower"),
    ...style,
  });
  const lone = branches.filter((branch) => branch.length === 1).flat();
  const line = curve(branches.flatMap((branch) => [...branch, {}]));
  return [
    { label: points.length > 0 ? label : `${label} (none in range)`, width: 2.2, ...line },
    ...(lone.length > 0 ? [{ ...POINT, size: 2, ...curve(lone) }] : []),
  ];
}

// `regimes` holds rows of names, from the least velocity of the lower fluid up.
function regimeLayer({ regimes, range }) {
  if (!regimes) return {};
  const edge = ([from, to], part) => LOG.place(from * (to / from) ** part);
  const paint = (context, area, chart) => {
    for (const [row, names] of regimes.entries()) {
      const corner = (column, up) => {
        const x = edge(range.superficial_upper, column / names.length);
        const y = edge(range.superficial_lower, (row + up) / regimes.length);
        return chart.toScreen(x, y).map(Math.round);
      };
      names.forEach((name, column) => {
        if (!name) return;
        const [[left, bottom], [right, top]] = [corner(column, 0), corner(column + 1, 1)];
        context.fillStyle = REGIME_FILLS[REGIMES.indexOf(name)];
        context.fillRect(left, top, right - left, bottom - top);
      });
    }
  };
  return { paint, keys: REGIME_KEYS.filter(({ label }) => regimes.flat().includes(label)) };
}

function drawMap(page, summary) {
  const { operating_point: point, wavenumber, range } = summary;
  const axis = (fluid) => ({
    ...logAxis(`Superficial velocity of the ${fluid} fluid (m/s)`),
    range: range?.[`superficial_${fluid}`].map(LOG.place),
  });
  addFacts(page, [
    ["Waves", quantity(wavenumber, "rad/m") ?? "long"],
    ["Inclination", quantity(summary.inclination, "°")],
    ["The case's upper superficial velocity", figureText(point?.superficial_upper, "m/s")],
    ["The case's lower superficial velocity", figureText(point?.superficial_lower, "m/s")],
    ["Its regime", point?.regime],
  ]);
  new Chart(addCharts(page, "Flow map"), {
    key: "flow_map",
    title: "Regimes and stability limits",
    note:
      "Waves grow beyond the viscous limit, though the flow may stay stratified. " +
      "The inviscid limit ends the well-posed range.",
    ...regimeLayer(summary),
    shape: "wide.square",
    x: axis("upper"),
    y: axis("lower"),
    series: [
      ...limitSeries("viscous limit", summary.viscous_limit, lineStyle(0)),
      ...limitSeries("inviscid limit", summary.inviscid_limit, lineStyle(1)),
      ...pointSeries("this case", point ? [point] : [], "superficial_upper", "superficial_lower"),
    ],
  });
}
