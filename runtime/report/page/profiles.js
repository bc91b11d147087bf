// Fields along the duct at the slider's time, and at any other times that the reader lists.

const PROFILES = [
  ["holdup", "Hold-up", "Hold-up"],
  ["u_lower", "Velocity of the lower fluid", "Velocity"],
  ["pressure", "Pressure at the interface", "Pressure"],
  ["u_upper", "Velocity of the upper fluid", "Velocity"],
  ["regime", "Regime"],
  ["density_upper", "Density of the upper fluid", "Density"],
  ["density_lower", "Density of the lower fluid", "Density"],
  ["temperature", "Temperature", "Temperature"],
  ["wall_temperature", "Temperature of the wall", "Temperature"],
  ["hydrate_margin", "Hydrate margin", "Hydrate margin"],
  ["water_cut", "Water cut", "Water cut"],
  ["viscosity_upper", "Viscosity of the upper fluid", "Viscosity"],
  ["viscosity_lower", "Viscosity of the lower fluid", "Viscosity"],
];
const BAND_FILL = "#cfe4f2";

// The side view shows the level, and a density that never changes needs no chart.
function profileCharts(solution) {
  const isFlat = ([least, greatest]) => greatest - least <= 1e-4 * greatest;
  return fieldCharts(solution, PROFILES, String).filter(
    ([name]) =>
      name !== "level" &&
      !(/^density_(upper|lower)$/.test(name) && isFlat(solution.fields[name].range)),
  );
}

// The times in `text`, or null if it is not a list of times within the run.
function timesIn(text, unitSize, times) {
  const asked = text
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map((word) => word * unitSize);
  const within = (time) => time >= times[0] * (1 - 1e-3) && time <= times.at(-1) * (1 + 1e-3);
  return asked.every(within) ? asked : null;
}

// Gives the function that tells which rows the reader has listed.
function addTimeList(controls, times, onChange) {
  const [unit, unitSize] = shownUnit("s", "time", times.at(-1));
  const inUnits = (time) => Number((time / unitSize).toPrecision(6));
  const listed = () => PLACE.get("times") ?? [times[0]];
  const list = addControl(
    add(controls, "label", `Also show the times (${unit}) `),
    "input",
    "times",
    {
      type: "text",
      value: listed().map(inUnits).join(", "),
      placeholder: "0, 1.5, 3",
    },
  );
  const complaint = add(controls, "span.note");
  list.oninput = () => {
    const asked = timesIn(list.value, unitSize, times);
    const advice = `Give numbers from ${inUnits(times[0])} to ${inUnits(times.at(-1))}.`;
    complaint.textContent = asked ? "" : advice;
    list.setCustomValidity(complaint.textContent);
    remember("times", asked ?? []);
    onChange();
  };
  return () => [...new Set(listed().map((time) => nearest(times, time)))];
}

function profilePlan(solution, [name, title, measure], row, otherRows, fitted) {
  const { shown, least, greatest, range } = solution.fields[name];
  const { along } = solution.about[name];
  const x = solution.lines[along];
  const marker = x.length === 1 ? MARKERS[0] : null;
  const curve = (at, style) => ({
    label: timeLabel(solution.times, at),
    x,
    y: shown[at],
    marker,
    ...style,
  });
  const series = [...otherRows.filter((other) => other !== row), row]
    .sort((a, b) => a - b)
    .map((at) =>
      curve(at, at === row ? { colour: BLUE, width: 2.2 } : lineStyle(otherRows.indexOf(at) + 1)),
    );
  const exact = exactOf(solution, name);
  if (exact) series.push({ label: "exact", x, y: exact.shown[row], ...EXACT_STYLE });
  const whole = exact ? extent(range, exact.range) : range;
  const seen = fitted ? extent(least[row], greatest[row], ...pluck(series, "y")) : whole;
  const plan = {
    key: `profile.${name}`,
    title,
    series,
    x: distanceAxis(solution),
    y: { range: padded(seen, 0.06), ...fieldAxis(solution, name, measure) },
  };
  if (solution.stride === 1) return plan;
  const paint = (context, area, chart) => {
    const edge = (values) => Array.from(values, (value, i) => chart.toScreen(x[i], value));
    fillBetween(context, edge(least[row]), edge(greatest[row]), BAND_FILL);
  };
  return { ...plan, paint, keys: [{ label: "range since the frame before", fill: BAND_FILL }] };
}

function addProfiles(parent, solution, timeline) {
  const section = addSection(parent, "Profiles");
  const controls = add(section, "div.controls");
  const grid = add(section, "div.charts");
  const charts = [];
  const profiles = profileCharts(solution);
  const draw = () =>
    profiles.forEach((profile, i) => {
      const plan = profilePlan(solution, profile, timeline.row, otherRows(), fit.checked);
      if (charts[i]) charts[i].update(plan);
      else charts[i] = new Chart(grid, plan);
    });
  const otherRows = addTimeList(controls, solution.times, draw);
  const fit = addSwitch(controls, "fit", "Fit the axes to these curves", draw);
  timeline.follow(draw);
}
