// A scale takes values to places on an axis and back, and puts ticks between two places.
// dygraphs sees only the places, on linear axes.

function roundStep(span, count) {
  const power = 10 ** Math.floor(Math.log10(span / count));
  return power * [1, 2, 5, 10].find((factor) => span / count <= factor * power * 1.2);
}

function multiples(step, from, to) {
  const first = Math.ceil(from / step - 1e-9);
  const count = Math.floor(to / step + 1e-9) - first + 1;
  return Array.from({ length: clamp(count, 0, 100) }, (_, i) => (first + i) * step + 0);
}

const LINEAR = {
  place: (value) => value,
  value: (place) => place,
  ticks(from, to, count) {
    const step = roundStep(to - from, count);
    const size = Math.max(Math.abs(from), Math.abs(to));
    const decimals = clamp(-Math.floor(Math.log10(step) + 1e-9), 0, 20);
    const label = (value) => {
      if (value === 0) return "0";
      if (size < 2e-3 || size >= 1e6) return scientific(value, digitsFor(value, step));
      return minus(value.toFixed(decimals));
    };
    return multiples(step, from, to).map((place) => ({ place, label: label(place) }));
  },
};

const LOG = {
  place: Math.log10,
  value: (place) => 10 ** place,
  // Less than a decade would make scatter in round-off look like a trend.
  leastSpan: 1.1,
  ticks(from, to, count) {
    if (to - from < 0.8) {
      const even = LINEAR.ticks(10 ** from, 10 ** to, count - 1);
      return even.map(({ place, label }) => ({ place: Math.log10(place), label }));
    }
    const factors = (to - from) * 2.4 <= count ? [1, 2, 5] : [1];
    const plain = from > -4.01 && to < 6;
    const stride = Math.ceil((to - from) / (count * 1.3));
    return multiples(stride, from - 1, to)
      .flatMap((exponent) => factors.map((factor) => Number(`${factor}e${Math.round(exponent)}`)))
      .map((value) => ({
        place: Math.log10(value),
        label: plain ? String(value) : scientific(value, 1),
      }))
      .filter(({ place }) => place >= from && place <= to);
  },
};

// Linear within 10^exponent of zero and logarithmic beyond, for curves that soar in both senses.
function signedLog(exponent) {
  const unit = 10 ** exponent / 5;
  const place = (value) => Math.asinh(value / unit) / Math.LN10;
  const value = (at) => Math.sinh(at * Math.LN10) * unit;
  const ticks = (from, to, count) => {
    const stride = Math.ceil((to - from) / (count * 1.3));
    const powers = multiples(stride, 1, 60).map((n) => Number(`1e${exponent + n - 1}`));
    return [0, ...powers, ...powers.map((power) => -power)]
      .map((tick) => ({ place: place(tick), label: tick ? scientific(tick, 1) : "0" }))
      .filter((tick) => tick.place >= from && tick.place <= to);
  };
  return { place, value, ticks };
}

// Along a vertical axis there is room for a tick at `each` name.
function categories(names, each) {
  return {
    place: (name) => names.indexOf(name),
    value: (place) => names[Math.round(place)],
    ticks(from, to, count) {
      const [step, last] = [each ? 1 : Math.ceil(names.length / count), names.length - 1];
      const places = multiples(step, Math.max(from, 0), Math.min(to, last));
      return places.map((place) => ({ place, label: names[place] }));
    },
  };
}

// Room around [least, greatest]. A spread within round-off of the values counts as none.
function padded([least, greatest], share, { leastSpan = 0 } = LINEAR) {
  if (!(least <= greatest)) return [0, 1];
  const lacking = leastSpan - (greatest - least) * (1 + 2 * share);
  if (lacking > 0) return [-1, 1].map((side) => (least + greatest + side * leastSpan) / 2);
  const size = Math.max(Math.abs(least), Math.abs(greatest));
  const flat = greatest - least <= Math.max(1e-11 * size, 1e-200);
  const room = flat ? (size > 1e-200 ? 0.1 * size : 1) : share * (greatest - least);
  return [least - room, greatest + room];
}
