// The values under the reader's pointer or finger, with their units.

const MARKER_REACH_PX = 20;
const MOST_READ = 12;

const isKnownPoint = ([x]) => known(x);

function leastBy(items, sizeOf) {
  let [found, smallest] = [undefined, Infinity];
  for (const item of items) {
    const size = sizeOf(item);
    if (size < smallest) [found, smallest] = [item, size];
  }
  return found;
}

// Where a joined curve crosses the vertical line at `x`.
function heightsAt(points, x) {
  const heights = [];
  points.forEach(([to, end], i) => {
    const [from, start] = points[i - 1] ?? [];
    if (to === x) heights.push(end);
    else if ((from - x) * (to - x) < 0) heights.push(blend(start, end, (x - from) / (to - from)));
  });
  return heights;
}

// Curves over a rising x are read together, at their nearest x. A marker that is near, or any point
// of a cloud or of a curve that folds back, is read alone. Gives [series, [x, y]] for each.
function pointsRead(chart, pixel) {
  const curves = chart.plan.series.map((series, i) => [series, chart.placed[i]]);
  const pointsOf = (some) =>
    some.flatMap(([series, points]) => points.filter(isKnownPoint).map((point) => [series, point]));
  const away = ([, point]) => distanceBetween(chart.toScreen(...point), pixel);
  const isFunction = ([{ joined }, points]) =>
    joined !== false && !points.some(([x], i) => x < points[i - 1]?.[0]);
  const marks = curves.filter(([{ joined }]) => joined === false);
  const lines = curves.filter((curve) => !marks.includes(curve));
  const mark = leastBy(pointsOf(marks), away);
  if (mark && away(mark) < MARKER_REACH_PX) return [mark];
  if (lines.length === 0 || !lines.every(isFunction)) {
    return [leastBy(pointsOf(curves), away)].filter(Boolean);
  }
  const [across] = chart.toPlaces(pixel);
  const x = leastBy(pointsOf(lines), ([, [own]]) => Math.abs(own - across))?.[1][0];
  return lines.flatMap(([series, points]) =>
    heightsAt(points, x)
      .slice(-1)
      .map((y) => [series, [x, y]]),
  );
}

function readingOn(axis, place, [from, to], name = axis.name) {
  const value = axis.value(place);
  if (typeof value !== "number") return `${name}: ${formatValue(value)}`;
  const resolution = (axis.value(to) - axis.value(from)) / 1000;
  const digits = axis.isLinear ? Math.max(4, digitsFor(value, resolution)) : 4;
  return `${name}: ${quantity(value, axis.unit, digits)}`;
}

class Readout {
  constructor(parent, chart) {
    this.chart = chart;
    this.text = add(parent, "div.readout");
    this.dots = add(chart.plot, "div.dots");
  }

  // Without an argument it reads the same pixel again, and with null it goes away.
  show(pixel = this.pixel) {
    this.pixel = pixel;
    const { places = [], lines = [] } = (pixel && this.read(pixel)) ?? {};
    this.text.textContent = lines.join("\n");
    this.text.classList.toggle("left", pixel?.[0] > this.chart.plot.clientWidth / 2);
    this.dots.replaceChildren();
    for (const [x, y] of places.map((place) => this.chart.toScreen(...place))) {
      Object.assign(add(this.dots, "div").style, { left: `${x}px`, top: `${y}px` });
    }
  }

  read(pixel) {
    const { chart } = this;
    const across = (x) => readingOn(chart.xAxis, x, chart.graph.xAxisRange());
    const up = (y, name) => readingOn(chart.yAxis, y, chart.graph.yAxisRange(), name);
    const own = chart.plan.read?.(...chart.toPlaces(pixel));
    if (own)
      return { places: [own.place], lines: [across(own.place[0]), up(own.place[1]), ...own.lines] };
    const points = pointsRead(chart, pixel).slice(0, MOST_READ);
    if (points.length === 0) return null;
    const [[{ label }, [x, y]]] = points;
    const lines =
      points.length === 1
        ? [label, across(x), up(y)].filter(Boolean)
        : [across(x), ...points.map(([series, point]) => up(point[1], series.label ?? undefined))];
    return { places: pluck(points, 1), lines };
  }
}
