// The reader's system of units. The page holds SI values, and converts only what it letters.

const UNIT_SYSTEMS = [
  ["si", "SI"],
  ["metric", "metric (bar, km, h)"],
  ["field", "field (psi, ft, bbl)"],
];
const VOCABULARY = readJson("vocabulary");
const withPowers = (unit) => unit.replace(/2/g, "²").replace(/3/g, "³");

let unitSystem = "si";

// The unit for an SI value of about this size, as [name, size].
function shownUnit(unit, name = "", size = 0) {
  // A row applies to the names that match its pattern.
  for (const [system, from, to, factor, pattern] of VOCABULARY.units) {
    if (system !== unitSystem || withPowers(from) !== unit) continue;
    if (new RegExp(pattern, "i").test(name)) return [withPowers(to), factor];
  }
  if (unit === "Pa" && size >= 1e4) return size >= 1e6 ? ["MPa", 1e6] : ["kPa", 1e3];
  return [unit, 1];
}

function figureText(value, unit, name = "", digits = 4) {
  const [shown, size] = shownUnit(unit, name, Math.abs(value));
  const number = value / size;
  const whole = Math.abs(number) >= 10 ** (digits - 1) && Math.abs(number) < 1e10;
  return known(value) ? quantity(whole ? Math.round(number) : number, shown, digits) : null;
}

// "Pressure (Pa)" in the reader's units, with the size of that unit.
function shownLabel(label, size) {
  const [, name, unit] = label.match(/^(.*) \(([^()]*)\)$/) ?? [];
  if (!unit) return [label, 1];
  const [shown, factor] = shownUnit(unit, name, size);
  return [`${name} (${shown})`, factor];
}

// An axis's label, and its scale with ticks and values in the reader's units. Places do not change.
function shownAxis({ label, scale = LINEAR }, range) {
  const convertible = scale === LINEAR || scale === LOG;
  const largest = convertible ? Math.max(...range.map((place) => Math.abs(scale.value(place)))) : 0;
  const [text, size] = convertible ? shownLabel(label, largest) : [label, 1];
  if (size === 1) return { ...scale, label: text };
  const moved = (place, factor) => scale.place(scale.value(place) * factor);
  return {
    label: text,
    value: (place) => scale.value(place) / size,
    ticks: (from, to, count) =>
      scale
        .ticks(moved(from, 1 / size), moved(to, 1 / size), count)
        .map((tick) => ({ ...tick, place: moved(tick.place, size) })),
  };
}
