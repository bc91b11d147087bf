// Numbers and units as text.

const known = Number.isFinite;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const minus = (text) => text.replaceAll("-", "−");

function superscript(integer) {
  return Array.from(String(integer), (c) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(c)]).join("");
}

function scientific(value, digits) {
  const text = value.toExponential(digits - 1);
  const [mantissa, exponent] = text.split("e").map(Number);
  const power = `10${superscript(exponent)}`;
  if (exponent === 0) return minus(String(mantissa));
  if (Math.abs(mantissa) === 1) return (mantissa < 0 ? "−" : "") + power;
  return `${minus(String(mantissa))}×${power}`;
}

function formatNumber(value, digits = 4) {
  if (!known(value)) return "–";
  if (Number.isInteger(value) && Math.abs(value) < 1e10) return minus(String(value));
  if (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e7) return scientific(value, digits);
  return minus(String(Number(value.toPrecision(digits))));
}

// Enough digits to tell `value` from one that is `resolution` away.
function digitsFor(value, resolution) {
  const exponent = (x) => Math.floor(Math.log10(Math.abs(x)) + 1e-9);
  return value === 0 ? 1 : clamp(exponent(value) - exponent(resolution) + 1, 1, 17);
}

function formatValue(value) {
  if (value === null || value === undefined) return "–";
  if (typeof value === "number") return formatNumber(value, 6);
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.map(formatValue).join("; ");
  return typeof value === "object" ? JSON.stringify(value) : value;
}

function quantity(value, unit, digits) {
  const suffix = !unit || unit === "–" ? "" : unit === "°" ? unit : ` ${unit}`;
  return known(value) ? formatNumber(value, digits) + suffix : null;
}

// From CF's spelling to a reader's: "m3 s-1" becomes "m³/s".
function formatUnits(units) {
  if (!units || units === "1") return "–";
  const above = [];
  const below = [];
  for (const word of units.split(" ")) {
    const [, name, sign, power] = word.match(/^([A-Za-z]+)(-?)(\d*)$/) ?? [word, word, "", ""];
    (sign ? below : above).push(name + (Number(power) > 1 ? superscript(power) : ""));
  }
  const divisor = below.length > 1 ? `/(${below.join(" ")})` : below.map((name) => `/${name}`);
  return (above.join(" ") || "1") + divisor;
}

// [least, greatest] of the finite values; [Infinity, -Infinity] if there are none.
function extent(...lists) {
  let least = Infinity;
  let greatest = -Infinity;
  for (const list of lists) {
    for (const value of list) {
      if (!known(value)) continue;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
  }
  return [least, greatest];
}

// The index of the value nearest to `target` in a rising list.
function nearest(values, target) {
  const [low] = locate(values, target);
  const high = Math.min(low + 1, values.length - 1);
  return target - values[low] <= values[high] - target ? low : high;
}

// Where `target` lies among rising `values`, which may repeat: the interval, and the share of it.
// Beyond the ends the share runs on.
function locate(values, target) {
  let [low, high] = [0, values.length - 2];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (values[middle] <= target) low = middle;
    else high = middle - 1;
  }
  const width = values[low + 1] - values[low];
  return [low, width > 0 ? (target - values[low]) / width : 0];
}

const blend = (from, to, share) => (share === 0 ? from : from + share * (to - from));

function interpolate(places, values, target) {
  const [i, share] = locate(places, target);
  return blend(values[i], values[i + 1], share);
}

function median(values) {
  const sorted = values.filter(known).sort((a, b) => a - b);
  return sorted[sorted.length >> 1];
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const pluck = (rows, key) => rows.map((row) => row[key]);
const magnitudes = (values) => values.map((value) => (known(value) ? Math.abs(value) : NaN));

function groupBy(rows, nameOf) {
  const groups = new Map();
  for (const row of rows) {
    const name = nameOf(row);
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name).push(row);
  }
  return [...groups];
}
