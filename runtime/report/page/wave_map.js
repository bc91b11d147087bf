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

// `shadeOf(cells, rows)` gives [red, green, blue] for the pixel that covers those, or nothing.
function imageFrom(solution, graph, width, height, shadeOf) {
  const borders = bordersOf(solution);
  const columns = coverage((s) => locate(borders, s)[0], ...graph.xAxisRange(), width);
  const rows = coverage((time) => rowAt(solution, time), ...graph.yAxisRange(), height);
  const image = new ImageData(width, height);
  rows.reverse().forEach((row, y) => {
    columns.forEach((column, x) => {
      const [shade, pixel] = [shadeOf(column, row), 4 * (y * width + x)];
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
function waveImage(solution, [low, high], graph, width, height) {
  const { shown, least, greatest } = solution.fields.holdup;
  const borders = bordersOf(solution);
  const weight = (i) => (borders[i + 1] - borders[i]) / solution.length;
  const means = shown
    .map((row) => row.reduce((sum, value, i) => sum + weight(i) * value, 0))
    .filter(known);
  const mean = means.reduce((sum, value) => sum + value, 0) / means.length;
  const shades = Array.from({ length: 256 }, (_, i) => rampAt(i / 255));
  return imageFrom(solution, graph, width, height, ([first, last], [firstRow, lastRow]) => {
    let lowest = Infinity;
    let highest = -Infinity;
    for (let row = firstRow; row <= lastRow; row++) {
      for (let i = first; i <= last; i++) {
        lowest = Math.min(lowest, least[row][i]);
        highest = Math.max(highest, greatest[row][i]);
      }
    }
    const value = highest - mean >= mean - lowest ? highest : lowest;
    return shades[Math.round((255 * (value - low)) / (high - low))];
  });
}

function addColourBar(legend, [low, high]) {
  const label = (value) => formatNumber(value, Math.max(3, digitsFor(value, (high - low) / 20)));
  const key = add(legend, "span");
  add(key, "span", `Hold-up (–):  ${label(low)}`);
  const context = addSketch(key, 140, 12);
  for (let x = 0; x < 140; x++) {
    context.fillStyle = rampColour(x / 139);
    context.fillRect(x, 0, 1, 12);
  }
  add(key, "span", label(high));
}

// A pixel shows the highest regime in it, since stratified flow is the lowest and the usual one.
function regimeImage(solution, graph, width, height) {
  const { greatest } = solution.fields.regime;
  const shades = REGIME_FILLS.map((fill) =>
    [1, 3, 5].map((i) => parseInt(fill.slice(i, i + 2), 16)),
  );
  return imageFrom(solution, graph, width, height, ([first, last], [firstRow, lastRow]) => {
    let code = 0;
    for (let row = firstRow; row <= lastRow; row++) {
      for (let i = first; i <= last; i++) code = Math.max(code, greatest[row][i]);
    }
    return shades[Math.round(code)];
  });
}

// `pictureOf(graph, width, height, legend)` gives the picture. A click in it moves the slider.
function addMap(parent, solution, timeline, plan, pictureOf) {
  const { times } = solution;
  const chart = new Chart(parent, {
    ...plan,
    x: distanceAxis(solution),
    y: { ...TIME_AXIS, range: [times[0], times.at(-1)] },
    grid: false,
    paint(context, { x, y, w, h }, { graph, legend }) {
      context.imageSmoothingEnabled = false;
      context.drawImage(pictureOf(graph, Math.ceil(w), Math.ceil(h), legend), x, y, w, h);
    },
  });
  const clickCallback = (event) => {
    const [, y] = chart.graph.eventToDomCoords(event);
    timeline.seek(nearest(times, chart.graph.toDataYCoord(y)));
  };
  chart.graph.updateOptions({ clickCallback }, true);
}

function addWaveMap(parent, solution, timeline) {
  const range = padded(solution.fields.holdup.range, 0);
  const plan = {
    title: "Hold-up over distance and time",
    note: solution.stride > 1 && `Each band shows the extremes of ${solution.stride} frames.`,
    shape: "wide.tall",
  };
  addMap(parent, solution, timeline, plan, (graph, width, height, legend) => {
    legend.replaceChildren();
    addColourBar(legend, range);
    return waveImage(solution, range, graph, width, height);
  });
}

// Left out where the flow has one regime throughout.
function addRegimeMap(parent, solution, timeline) {
  const [least, greatest] = solution.fields.regime?.range ?? [];
  if (!(least < greatest) || solution.about.regime.key) return;
  const keys = REGIMES.map((label, i) => ({ label, fill: REGIME_FILLS[i] }));
  const plan = { title: "Regime over distance and time", shape: "wide", keys };
  addMap(parent, solution, timeline, plan, (graph, width, height) =>
    regimeImage(solution, graph, width, height),
  );
}
