// Unpacks the thinned solution, in the order that report.c wrote it.

function unpack(holder, bytesEach, littleEndian) {
  const text = atob(holder.textContent);
  const bytes = new DataView(new ArrayBuffer(text.length));
  for (let i = 0; i < text.length; i++) bytes.setUint8(i, text.charCodeAt(i));
  const read = bytesEach === 8 ? bytes.getFloat64 : bytes.getFloat32;
  const values = new Float64Array(text.length / bytesEach);
  return values.map((_, i) => read.call(bytes, i * bytesEach, littleEndian));
}

// Null unless the page holds that solution. A network's ducts have the indices "0-0", "0-1" and so
// on, and its own fields have a point for each duct. A field's `shown`, `least` and `greatest` are
// lists of rows, one for each of `times`; the last two span all frames since the row before. A
// probe's line is named "probe_holdup.0". `about` has each variable's `label` and `units`, a budget
// line's `sign`, and the `key` of the case where the user defined it.
function readSolution(index = 0) {
  const layout = readJson(`layout-${index}`);
  if (!layout) return null;
  markBudget1(layout.lines);
  let holder = document.getElementById(`layout-${index}`);
  const next = (bytesEach) =>
    unpack((holder = holder.nextElementSibling), bytesEach, layout.littleEndian);
  const split = (values, count, size = values.length / count) =>
    Array.from({ length: count }, (_, i) => values.subarray(i * size, (i + 1) * size));
  const solution = { ...layout, times: next(8), fields: {}, lines: {}, about: {} };
  for (const { name, offset } of layout.fields) {
    const restored = (difference) => offset + difference;
    const nextRows = () => split(next(4).map(restored), solution.times.length);
    const shown = nextRows();
    const [least, greatest] = layout.stride > 1 ? [nextRows(), nextRows()] : [shown, shown];
    solution.fields[name] = { shown, least, greatest, range: extent(...least, ...greatest) };
  }
  for (const { name, probes } of layout.lines) {
    if (!probes) solution.lines[name] = next(8);
    else split(next(8), probes).forEach((line, i) => (solution.lines[`${name}.${i}`] = line));
  }
  for (const variable of [...layout.fields, ...layout.lines]) {
    const { name, key, units, label = name } = variable;
    // The user's own spelling is not CF's.
    const shown =
      /(^|\.)(tracers|output\.fields)\./.test(key) && units !== "1" ? units : formatUnits(units);
    solution.about[name] = { ...variable, label, units: shown };
  }
  return solution;
}

// A field of the user's own may have such a name too.
const exactOf = ({ fields, about }, name) =>
  about[`exact_${name}`]?.key ? undefined : fields[`exact_${name}`];

// These are stored so that a run can start from them.
const RESTART_FIELDS = /^(wall_temperature_\d+|lightness|water_fraction)$/;

// The charts of the fields: the `usual` ones, as [name, title, measure], and then all others.
function fieldCharts({ fields, about }, usual, titleOf) {
  const exact = Object.keys(fields).map((name) => exactOf({ fields, about }, name));
  const others = Object.keys(fields).filter(
    (name) =>
      !pluck(usual, 0).includes(name) &&
      !exact.includes(fields[name]) &&
      (about[name].key || !RESTART_FIELDS.test(name)),
  );
  const present = usual.filter(([name]) => fields[name]);
  return [...present, ...others.map((name) => [name, titleOf(about[name].label), name])];
}

const TIME_AXIS = { label: "Time (s)" };
const distanceAxis = ({ length }) => ({ label: "Distance along the duct (m)", range: [0, length] });

const REGIME_AXIS = {
  label: "Regime (–)",
  scale: { ...categories(REGIMES), place: (code) => code },
  range: [-0.5, REGIMES.length - 0.5],
};

function fieldAxis({ about }, name, measure) {
  const { key, units } = about[name];
  return name === "regime" && !key ? REGIME_AXIS : { label: `${measure} (${units})` };
}

function timeLabel(times, row) {
  const gap = times.length > 1 ? times[1] - times[0] : 1;
  const digits = Math.max(4, digitsFor(times[row], gap));
  return `t = ${figureText(times[row], "s", "t", digits, times[row] || gap)}`;
}

const placeLabel = (s) => `s = ${figureText(s, "m", "s", 6, s || 1)}`;
