// The page of a sweep: a result against a varied name, with a curve for each setting of the rest.

const FIRST_RESULTS = ["energy_final", "energy_drift", "least_slip_margin", "solve_seconds"];
const LINE_RESULTS = ["liquid_inventory", "pressure_drop", "inlet_pressure", "surge_volume"];
const WELL_RESULTS = ["mass_flow_lower", "mass_flow_upper", ...LINE_RESULTS];
const MOST_CURVES = 12;
const FAILED = { ...POINT, colour: "#b34700", marker: MARKERS[4], hollow: true };

// The unit of a bare number for a varied key. What a `param` measures only its author knows.
function unitOfKey(summary, key) {
  if (key === "cells") return "–";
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
    const label = withUnit(name, parts[0][2] || unit);
    const given = Boolean(parts[0][2]);
    return { label, given, scale: scaleFor(runs.map(valueOf)), valueOf, numeric: true };
  }
  const valueOf = (run) => formatValue(run[name]);
  const names = [...new Set(runs.map(valueOf))];
  return { label: name, scale: categories(names), range: [-0.5, names.length - 0.5], valueOf };
}

function settingOf(summary, run, names) {
  const textOf = (name, value, unit = unitOfKey(summary, name)) =>
    (unit && known(value) && figureText(value, unit, name, 6)) || formatValue(value);
  return names.map((name) => `${name} = ${textOf(name, run[name])}`).join(", ");
}

// A value that has its unit with it needs none in the heading.
function variedColumn(summary, rows, name) {
  const isBare = rows.every((row) => typeof row[name] !== "string");
  return [name, withUnit(name, isBare && unitOfKey(summary, name))];
}

function sweepPlan(summary, name, result) {
  const { varied, runs } = summary;
  const { name: title, unit = "–" } = figureOf(result);
  const x = variedAxis(name, unitOfKey(summary, name), runs);
  const others = varied.filter((other) => other !== name);
  const groups = groupBy(runs, (run) => settingOf(summary, run, others));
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
    key: `${result}.${name}`,
    title: `${title} against ${name}`,
    note: scattered && `All ${groups.length} settings of ${others.join(", ")} are shown together.`,
    x: { range: padded(extent(places(runs)), 0.05), ...x },
    y: { label: withUnit(title, unit), scale: scaleFor(runs.map(valueIn)) },
    series,
    keys: runs.some(hasFailed) ? [{ label: "did not finish", ...FAILED }] : [],
    paint(context, area, chart) {
      for (const place of places(runs.filter(hasFailed))) {
        drawMarker(context, [chart.toScreen(place, 0)[0], area.y + area.h - 7], FAILED);
      }
    },
  };
}

function noteWarned(page, summary) {
  const warned = summary.runs.filter((run) => run.warnings?.length > 0);
  const count = summary.thinned?.runs?.warned ?? warned.length;
  if (count === 0) return;
  const [first] = warned;
  const example = first
    ? ` With ${settingOf(summary, first, summary.varied)}: ${first.warnings}`
    : "";
  addNotice(page, "Warning", `${count} of the runs gave warnings; see the table.${example}`);
}

function drawSweep(page, summary) {
  const { varied, runs } = summary;
  const whole = summary.thinned?.runs;
  noteFailures(page, runs, whole);
  noteWarned(page, summary);
  addFacts(page, [
    ["Runs", whole?.total ?? runs.length],
    ["Varied", varied.join(", ")],
  ]);
  const finished = runs.filter((run) => !hasFailed(run));
  const distinct = (rows, key) => new Set(pluck(rows, key)).size;
  const open = finished.some((run) => known(run.inlet_pressure) || known(run.surge_volume));
  const ofLine = finished.some((run) => run.finds_its_rate) ? WELL_RESULTS : LINE_RESULTS;
  const first = open ? ofLine : FIRST_RESULTS;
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
    const plan = () => ({ ...sweepPlan(summary, across.value, result.value), shape: "wide.tall" });
    const draw = () => chart.update(plan());
    const names = [...new Set([...changing, ...results])].map((key) => [key, figureOf(key).name]);
    const result = addChoice(controls, "result", "Show", names, draw);
    const finest = [...varied].sort((a, b) => distinct(runs, b) - distinct(runs, a));
    const across = addChoice(controls, "across", "against", selfNamed(finest), draw);
    const chart = new Chart(grid, plan());
    for (const key of changing.slice(1).filter((own) => open && first.includes(own))) {
      new Chart(grid, { ...sweepPlan(summary, finest[0], key), key });
    }
  }
  const columns = [
    ...varied.map((name) => variedColumn(summary, runs, name)),
    ...["status", "reason", ...changing, "warnings"].map(figureColumn),
  ];
  addTable(addSection(page, "Runs"), runs, columns, varied.length);
}
