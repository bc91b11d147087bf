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

// Below the given size, a unit gives way to the next: [that size, the next unit, its SI value].
const SMALLER_UNITS = new Map(
  Object.entries({
    h: [2, "min", 60],
    min: [2, "s", 1],
    km: [1, "m", 1],
    m: [0.01, "mm", 1e-3],
    ft: [0.1, "in", 0.0254],
    bar: [0.01, "mbar", 100],
    psi: [0.05, "lbf/ft²", (0.45359237 * 9.80665) / 0.3048 ** 2],
    "m³": [0.01, "L", 1e-3],
    bbl: [0.1, "gal", 231 * 0.0254 ** 3],
    "m³/h": [0.01, "L/h", 1e-3 / 3600],
  }),
);

let unitSystem = "si";

// What the page's pressures count from: "absolute", "relative", or nothing if that is not known.
let pressureLevel;

function suitedUnit([name, factor, zero], size) {
  const [least, next, nextFactor] = SMALLER_UNITS.get(name) ?? [];
  const isSmall = size > 0 && size < least * factor;
  return isSmall ? suitedUnit([next, nextFactor, zero], size) : [name, factor, zero];
}

function systemUnit(unit, name, size, shiftable) {
  if (unitSystem === "si") {
    if (unit !== "Pa" || !(size >= 1e4)) return [unit, 1, 0];
    return size >= 1e6 ? ["MPa", 1e6, 0] : ["kPa", 1e3, 0];
  }
  // A row applies to the names that match its pattern.
  for (const [system, from, to, factor, pattern, zero] of VOCABULARY.units) {
    if (system !== unitSystem || lettered(from) !== unit || (zero && !shiftable)) continue;
    if (new RegExp(pattern, "i").test(name)) return suitedUnit([lettered(to), factor, zero], size);
  }
  return suitedUnit([unit, 1, 0], size);
}

// The unit for an SI value of about this size, as [name, size, the SI value of its zero].
function shownUnit(unit, name = "", size = 0, shiftable = true) {
  const [shown, factor, zero] = systemUnit(unit, name, size, shiftable);
  if (unit !== "Pa" || !ABSOLUTE_PRESSURES.test(name) || !pressureLevel)
    return [shown, factor, zero];
  if (pressureLevel === "relative") return [`${shown}, relative`, factor, zero];
  if (PLACE.get("gauge") && shiftable) return [`${shown}g`, factor, ATMOSPHERE];
  return [/(bar|psi)$/.test(shown) ? `${shown}a` : `${shown} abs`, factor, zero];
}

// Subtracting the zero must not leave its round-off.
const inUnit = (value, size, zero) =>
  Math.abs(value - zero) < 1e-12 * zero ? 0 : (value - zero) / size;

function figureText(value, unit, name = "", digits = 4, typical = Math.abs(value)) {
  const [shown, size, zero] = shownUnit(unit, name, typical);
  const number = inUnit(value, size, zero);
  const whole = Math.abs(number) >= 10 ** (digits - 1) && Math.abs(number) < 1e10;
  return known(value) ? quantity(whole ? Math.round(number) : number, shown, digits) : null;
}

const splitLabel = (label) => label.match(/^(.*) \(([^()]*)\)$/)?.slice(1) ?? [label];

// "Pressure (Pa)" in the reader's units, as its `text`, `name` and `unit`, with the `size` and the
// `zero` of that unit.
function shownLabel(label, typical, shiftable, convertible = true) {
  const [name, given] = splitLabel(label);
  const [unit, size, zero] =
    given && convertible ? shownUnit(given, name, typical, shiftable) : [given, 1, 0];
  return { text: withUnit(name, unit), name, unit, size, zero };
}

// An axis's label, and its scale with ticks and values in the reader's units. Places do not change.
// A logarithmic axis keeps the zero of SI, and so does that of a `difference`. Values that are in
// a unit `given` by the user stay so.
function shownAxis({ label, scale = LINEAR, difference, given }, range) {
  const isLinear = scale === LINEAR;
  const convertible = !given && (isLinear || scale === LOG);
  const largest = Math.max(...range.map((place) => Math.abs(scale.value(place))));
  const { text, name, unit, size, zero } = shownLabel(
    label,
    largest,
    isLinear && !difference,
    convertible,
  );
  const lettering = { label: text, name, unit, isLinear };
  if (size === 1 && zero === 0) return { ...scale, ...lettering };
  const value = (place) => inUnit(scale.value(place), size, zero);
  const placeInSi = (place) => scale.place(scale.value(place) * size + zero);
  return {
    ...lettering,
    value,
    ticks: (from, to, count) =>
      scale
        .ticks(scale.place(value(from)), scale.place(value(to)), count)
        .map((tick) => ({ ...tick, place: placeInSi(tick.place) })),
  };
}
