// Hold-up over distance and time.

// A row covers half the way to its neighbours, or with several frames all the way back.
function rowAt({ times, stride }, time) {
  const i = nearest(times, time);
  return stride > 1 && times[i] < time ? Math.min(i + 1, times.length - 1) : i;
}

// For each pixel of a line, the first and last index that it covers.
function coverage(indexOf, from, to, pixels) {
  const indexAt = (pixel) => indexOf(from + ((to - from) * pixel) / pixels);
  return Array.from({ length: pixels }, (_, pixel) => [indexAt(pixel), indexAt(pixel + 0.999)]);
}

// A field's least and greatest value in these cells and rows.
function extremesIn({ least, greatest }, [first, last], [firstRow, lastRow]) {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let row = firstRow; row <= lastRow; row++) {
    for (let i = first; i <= last; i++) {
      lowest = Math.min(lowest, least[row][i]);
      highest = Math.max(highest, greatest[row][i]);
    }
  }
  return [lowest, highest];
}

// `shadeOf(lowest, highest)` gives [red, green, blue] for a pixel with those extremes, or nothing.
function imageFrom(solution, field, graph, width, height, shadeOf) {
  const borders = bordersOf(solution);
  const columns = coverage((s) => locate(borders, s)[0], ...graph.xAxisRange(), width);
  const rows = coverage((time) => rowAt(solution, time), ...graph.yAxisRange(), height);
  const image = new ImageData(width, height);
  rows.reverse().forEach((row, y) => {
    columns.forEach((column, x) => {
      const shade = shadeOf(...extremesIn(field, column, row));
      const pixel = 4 * (y * width + x);
      if (!shade) return;
      image.data.set(shade, pixel);
      image.data[pixel + 3] = 255;
    });
  });
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

// A pixel shows the value in it that lies farthest from the mean, so no peak falls between pixels.
function waveShader(solution, [low, high]) {
  const { shown } = solution.fields.holdup;
  const borders = bordersOf(solution);
  const weight = (i) => (borders[i + 1] - borders[i]) / solution.length;
  const means = shown.map((row) => sum(row.map((value, i) => weight(i) * value))).filter(known);
  const mean = sum(means) / means.length;
  const shades = Array.from({ length: 256 }, (_, i) => rampAt(i / 255));
  return (lowest, highest) => {
    const value = highest - mean >= mean - lowest ? highest : lowest;
    return shades[Math.round((255 * (value - low)) / (high - low))];
  };
}

function addColourBar(legend, title, [low, high]) {
  legend.replaceChildren();
  const key = add(legend, "span");
  add(key, "span", `${title}  ${low}`);
  const context = addSketch(key, 140, 12);
  for (let x = 0; x < 140; x++) {
    context.fillStyle = `rgb(${rampAt(x / 139)})`;
    context.fillRect(x, 0, 1, 12);
  }
  add(key, "span", high);
}

// A pixel shows the highest regime in it, since stratified flow is the lowest and the usual one.
const REGIME_SHADES = REGIME_FILLS.map(rgbOf);
const regimeShade = (lowest, highest) => REGIME_SHADES[Math.round(Math.max(0, highest))];

// The picture of a field, whose plan has `textOf(value)` and may have `addLegend(legend)`. A tap in
// it moves the slider.
function addMap(parent, solution, timeline, plan, field, shadeOf) {
  const { times } = solution;
  const read = (s, time) => {
    const [[cell], row] = [locate(bordersOf(solution), s), nearest(times, time)];
    const place = [solution.lines.s_cell[cell], times[row]];
    return { place, lines: [plan.textOf(field.shown[row][cell])] };
  };
  new Chart(parent, {
    ...plan,
    read,
    onTap: (s, time) => timeline.seek(nearest(times, time)),
    x: distanceAxis(solution),
    y: { ...TIME_AXIS, range: [times[0], times.at(-1)] },
    grid: false,
    paint(context, { x, y, w, h }, { graph, legend }) {
      plan.addLegend?.(legend);
      context.imageSmoothingEnabled = false;
      const image = imageFrom(solution, field, graph, Math.ceil(w), Math.ceil(h), shadeOf);
      context.drawImage(image, x, y, w, h);
    },
  });
}

function addWaveMap(parent, solution, timeline) {
  const range = padded(solution.fields.holdup.range, 0);
  const step = (range[1] - range[0]) / 20;
  const label = (value) => formatNumber(value, Math.max(3, digitsFor(value, step)));
  const plan = {
    key: "map.holdup",
    textOf: (holdup) => `Hold-up: ${label(holdup)}`,
    title: "Hold-up over distance and time",
    note: solution.stride > 1 && `Each band shows the extremes of ${solution.stride} frames.`,
    shape: "wide.tall",
    addLegend: (legend) => addColourBar(legend, "Hold-up (–):", range.map(label)),
  };
  addMap(parent, solution, timeline, plan, solution.fields.holdup, waveShader(solution, range));
}

// Left out where the flow has one regime throughout.
function addRegimeMap(parent, solution, timeline) {
  const [least, greatest] = solution.fields.regime?.range ?? [];
  if (!(least < greatest) || solution.about.regime.key) return;
  const plan = {
    key: "map.regime",
    textOf: (code) => `Regime: ${REGIMES[Math.round(code)]}`,
    title: "Regime over distance and time",
    shape: "wide",
    keys: REGIME_KEYS,
  };
  addMap(parent, solution, timeline, plan, solution.fields.regime, regimeShade);
}
