// The page of a sweep: a result against a varied name, with a curve for each setting of the rest.

// Of the figures in a run's summary.
const FIGURE_UNITS = [
  [/^(time|step|stable_step|solve_seconds|(ill_posed|cooldown|lowest_temperature)_time)$/, "s"],
  [/^(ill_posed|cooldown|lowest_temperature)_place$/, "m"],
  [/^(outlet|lowest)_temperature$/, "K"],
  [/^mass_flow_(upper|lower)$/, "kg/s"],
  [/^(least_)?slip_margin$/, "m/s"],
  [/^energy_(initial|final)$/, "J"],
  [/^(liquid_(inventory|passed)|surge_volume)/, "m³"],
  [/^drain_rate$/, "m³/s"],
  [/^pressure_gradient$/, "Pa/m"],
  [/^(pressure_drop|(peak_)?inlet_pressure)$/, "Pa"],
  [/(_error|_drift|_evaluations|_attempts|_failures|steps|cells|order)$/, "–"],
];
const FIRST_RESULTS = ["energy_final", "energy_drift", "least_slip_margin", "solve_seconds"];
const LINE_RESULTS = new Map([
  ["liquid_inventory", "Liquid content"],
  ["pressure_drop", "Pressure drop"],
  ["inlet_pressure", "Inlet pressure"],
  ["surge_volume", "Surge volume"],
]);
const WELL_RESULTS = new Map([
  ["mass_flow_lower", "Outflow of the lower fluid"],
  ["mass_flow_upper", "Outflow of the upper fluid"],
  ...LINE_RESULTS,
]);
const MOST_CURVES = 12;
const FAILED = { ...POINT, colour: "#b34700", marker: MARKERS[4], hollow: true };

function withUnits(key, units = FIGURE_UNITS.find(([pattern]) => pattern.test(key))?.[1]) {
  return units ? `${key} (${units})` : key;
}

// The unit of a bare number for a varied key. What a `param` measures only its author knows.
function unitOfKey(summary, key) {
  const unit = summary.units ? new Map(Object.entries(summary.units)).get(key) : unitOfKey1(key);
  if (unit === "1" || unit === "deg") return unit === "1" ? "–" : "°";
  return unit?.replace(/(?<=\b[ms])[23]\b/g, superscript);
}

// Logarithmic for positive values whose middle lies far below the middle of their range.
function scaleFor(values) {
  const [least, greatest] = extent(values);
  const spread = least > 0 && greatest > 20 * least;
  return spread && median([...new Set(values)]) < 0.3 * greatest ? LOG : LINEAR;
}

// Values such as "2 in" lie on a numeric axis if all have the same unit. Others are categories.
function variedAxis(name, unit, runs) {
  const parse = (run) => String(run[name]).match(/^([-+]?\d*\.?\d+(?:e[-+]?\d+)?)\s*(.*)$/i);
  const parts = runs.map(parse);
  if (parts.length > 0 && parts.every((part) => part && part[2] === parts[0][2])) {
    const valueOf = (run) => Number(parse(run)[1]);
    const label = withUnits(name, parts[0][2] || unit);
    return { label, scale: scaleFor(runs.map(valueOf)), valueOf, numeric: true };
  }
  const valueOf = (run) => formatValue(run[name]);
  const names = [...new Set(runs.map(valueOf))];
  return { label: name, scale: categories(names), range: [-0.5, names.length - 0.5], valueOf };
}

function sweepPlan(summary, name, result) {
  const { varied, runs } = summary;
  const x = variedAxis(name, unitOfKey(summary, name), runs);
  const others = varied.filter((other) => other !== name);
  const setting = (run) =>
    others.map((other) => `${other} = ${formatValue(run[other])}`).join(", ");
  const groups = groupBy(runs, setting);
  const scattered = groups.length > MOST_CURVES;
  const valueIn = (run) => (hasFailed(run) ? NaN : run[result]);
  const series = (scattered ? [["", runs]] : groups).map(([label, rows], i) => {
    const sorted = x.numeric ? [...rows].sort((a, b) => x.valueOf(a) - x.valueOf(b)) : rows;
    return {
      label: label || null,
      x: sorted.map(x.valueOf),
      y: sorted.map(valueIn),
      joined: Boolean(x.numeric) && !scattered,
      size: rows.length > 40 ? 2 : 4,
      ...markerStyle(i),
    };
  });
  const places = (rows) => rows.map((run) => x.scale.place(x.valueOf(run)));
  return {
    title: `${WELL_RESULTS.get(result) ?? result} against ${name}`,
    note: scattered && `All ${groups.length} settings of ${others.join(", ")} are shown together.`,
    x: { range: padded(extent(places(runs)), 0.05), ...x },
    y: { label: withUnits(result), scale: scaleFor(runs.map(valueIn)) },
    series,
    keys: runs.some(hasFailed) ? [{ label: "did not finish", ...FAILED }] : [],
    paint(context, area, chart) {
      for (const place of places(runs.filter(hasFailed))) {
        drawMarker(context, [chart.toScreen(place, 0)[0], area.y + area.h - 7], FAILED);
      }
    },
  };
}

function drawSweep(page, summary) {
  const { varied, runs } = summary;
  const whole = summary.thinned?.runs;
  noteFailures(page, runs, whole);
  const warned = whole?.warned ?? runs.filter((run) => run.warnings?.length > 0).length;
  if (warned > 0) addNotice(page, "Warning", `${warned} of the runs gave warnings; see the table.`);
  addFacts(page, [
    ["Runs", whole?.total ?? runs.length],
    ["Varied", varied.join(", ")],
  ]);
  const finished = runs.filter((run) => !hasFailed(run));
  const distinct = (rows, key) => new Set(pluck(rows, key)).size;
  const open = finished.some((run) => known(run.inlet_pressure) || known(run.surge_volume));
  const ofLine = finished.some((run) => run.finds_its_rate) ? WELL_RESULTS : LINE_RESULTS;
  const first = open ? [...ofLine.keys()] : FIRST_RESULTS;
  const rank = (key) => (first.includes(key) ? first.indexOf(key) : 99);
  const results = [...new Set(finished.flatMap(Object.keys))]
    .filter((key) => !varied.includes(key) && key !== "format_version")
    .filter((key) => finished.some((run) => known(run[key])))
    .sort((a, b) => rank(a) - rank(b));
  const changing = results.filter((key) => distinct(finished, key) > 1);
  if (results.length > 0 && varied.length > 0) {
    const section = addSection(page, "Results");
    const controls = add(section, "div.controls");
    const grid = add(section, "div.charts");
    const draw = () => {
      chart.zoom = {};
      chart.update(sweepPlan(summary, across.value, result.value));
    };
    const result = addChoice(controls, "Show", selfNamed([...changing, ...results]), draw);
    const finest = [...varied].sort((a, b) => distinct(runs, b) - distinct(runs, a));
    const across = addChoice(controls, "against", selfNamed(finest), draw);
    const plan = sweepPlan(summary, across.value, result.value);
    const chart = new Chart(grid, { shape: "wide.tall", ...plan });
    const others = changing.filter((key) => open && first.includes(key) && key !== result.value);
    for (const key of others) new Chart(grid, sweepPlan(summary, finest[0], key));
  }
  addTable(addSection(page, "Runs"), runs, [
    ...selfNamed(varied),
    ["status", "status"],
    ["reason", "reason"],
    ...changing.map((key) => [key, withUnits(key)]),
    ["warnings", "warnings"],
  ]);
}
