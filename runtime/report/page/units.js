// The reader's system of units. The page holds SI values, and converts only what it letters.

const UNIT_SYSTEMS = [
  ["si", "SI"],
  ["metric", "metric (bar, km, h)"],
  ["field", "field (psi, ft, bbl)"],
];
const [FOOT, POUND, PSI, BARREL] = [0.3048, 0.45359237, 6894.757293168361, 0.158987294928];

// By system: the SI unit, the one shown and its size, and what a name must say for it to apply.
const CONVERSIONS = {
  si: [],
  metric: [
    ["s", "h", 3600, /^(time|t$)/i],
    ["m", "km", 1e3, /distance|^s$|^from|^to$/i],
    ["Pa", "bar", 1e5],
    ["Pa/m", "bar/km", 100],
    ["m³/s", "m³/h", 1 / 3600],
  ],
  field: [
    ["s", "h", 3600, /^(time|t$)/i],
    ["m", "ft", FOOT],
    ["m²", "ft²", FOOT ** 2],
    ["m³", "bbl", BARREL],
    ["m/s", "ft/s", FOOT],
    ["m³/s", "ft³/s", FOOT ** 3, /upper/i],
    ["m³/s", "bbl/d", BARREL / 86400],
    ["Pa", "psi", PSI],
    ["Pa/m", "psi/ft", PSI / FOOT],
    ["kg/s", "lb/s", POUND],
    ["kg/m³", "lb/ft³", POUND / FOOT ** 3],
  ],
};

let unitSystem = "si";

// The unit for an SI value of about this size, as [name, size].
function shownUnit(unit, name = "", size = 0) {
  const found = CONVERSIONS[unitSystem].find(
    ([from, , , pattern]) => from === unit && (pattern?.test(name) ?? true),
  );
  if (found) return found.slice(1, 3);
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
