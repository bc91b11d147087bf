// The reader's system of units. The page holds SI values, and converts only what it letters.

const UNIT_SYSTEMS = [
  ["si", "SI"],
  ["metric", "metric (bar, km, h)"],
  ["field", "field (psi, ft, bbl)"],
];
const VOCABULARY = readJson("vocabulary");
const lettered = (unit) => unit.replace(/2/g, "²").replace(/3/g, "³").replace("deg", "°");

const ATMOSPHERE = 101325;
// The names of pressures that count from vacuum. Any other may be a difference.
const ABSOLUTE_PRESSURES = /(^|\.|inlet[_ ])pressure$/i;
// In kg/Sm³. A lighter fluid is a gas at standard conditions.
const HEAVIEST_GAS = 20;

let unitSystem = "si";
const SWITCHED_ON = { gauge: false, standard: false };

function systemUnit(unit, name, size, shiftable) {
  // A row applies to the names that match its pattern.
  for (const [system, from, to, factor, pattern, zero] of VOCABULARY.units) {
    if (system !== unitSystem || lettered(from) !== unit || (zero && !shiftable)) continue;
    if (new RegExp(pattern, "i").test(name)) return [lettered(to), factor, zero];
  }
  if (unit === "Pa" && size >= 1e4) return size >= 1e6 ? ["MPa", 1e6, 0] : ["kPa", 1e3, 0];
  return [unit, 1, 0];
}

// The unit for an SI value of about this size, as [name, size, the SI value of its zero].
function shownUnit(unit, name = "", size = 0, shiftable = true) {
  const [shown, factor, zero] = systemUnit(unit, name, size, shiftable);
  const gauge = SWITCHED_ON.gauge && shiftable && unit === "Pa" && ABSOLUTE_PRESSURES.test(name);
  return gauge ? [`${shown}g`, factor, ATMOSPHERE] : [shown, factor, zero];
}

// Subtracting the zero must not leave its round-off.
const inUnit = (value, size, zero) =>
  Math.abs(value - zero) < 1e-12 * zero ? 0 : (value - zero) / size;

function figureText(value, unit, name = "", digits = 4) {
  const [shown, size, zero] = shownUnit(unit, name, Math.abs(value));
  const number = inUnit(value, size, zero);
  const whole = Math.abs(number) >= 10 ** (digits - 1) && Math.abs(number) < 1e10;
  return known(value) ? quantity(whole ? Math.round(number) : number, shown, digits) : null;
}

// "Pressure (Pa)" in the reader's units, with the size and the zero of that unit.
function shownLabel(label, size, shiftable) {
  const [, name, unit] = label.match(/^(.*) \(([^()]*)\)$/) ?? [];
  if (!unit) return [label, 1, 0];
  const [shown, factor, zero] = shownUnit(unit, name, size, shiftable);
  return [`${name} (${shown})`, factor, zero];
}

// An axis's label, and its scale with ticks and values in the reader's units. Places do not change.
// A logarithmic axis keeps the zero of SI, and so does that of a `difference`. Values that are in
// a unit `given` by the user stay so.
function shownAxis({ label, scale = LINEAR, difference, given }, range) {
  const convertible = !given && (scale === LINEAR || scale === LOG);
  const largest = convertible ? Math.max(...range.map((place) => Math.abs(scale.value(place)))) : 0;
  const [text, size, zero] = convertible
    ? shownLabel(label, largest, scale === LINEAR && !difference)
    : [label, 1, 0];
  if (size === 1 && zero === 0) return { ...scale, label: text };
  const value = (place) => inUnit(scale.value(place), size, zero);
  const placeInSi = (place) => scale.place(scale.value(place) * size + zero);
  return {
    label: text,
    value,
    ticks: (from, to, count) =>
      scale
        .ticks(scale.place(value(from)), scale.place(value(to)), count)
        .map((tick) => ({ ...tick, place: placeInSi(tick.place) })),
  };
}
