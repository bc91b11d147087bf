// Colours, lines and markers. Series differ in dash or marker too, so colour is never needed.

// Okabe and Ito's colours, less their yellow, which is faint on white.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#1c2430"];
const [BLUE, VERMILION, GREEN] = COLOURS;
const INK = COLOURS.at(-1);
const GREY = "#7b8592";
const DASHES = [null, [7, 3], [2, 2.5], [9, 3, 2, 3], [4, 4]];

// Each fill is darker than the one before.
const REGIMES = VOCABULARY.regimes;
const REGIME_FILLS = ["#f0f6fb", "#fbe3c0", "#b5dfd0", "#d5b3d0"];
const REGIME_KEYS = REGIMES.map((label, i) => ({ label, fill: REGIME_FILLS[i] }));

// A marker is a regular polygon: its number of corners, and the first one's angle in turns.
const MARKERS = [
  [24, 0],
  [4, 1 / 8],
  [3, -1 / 4],
  [4, 0],
  [3, 1 / 4],
];

const lineStyle = (i) => ({ colour: COLOURS[i % COLOURS.length], dash: DASHES[i % DASHES.length] });
const markerStyle = (i) => ({ colour: lineStyle(i).colour, marker: MARKERS[i % MARKERS.length] });

const EXACT_STYLE = { colour: INK, dash: DASHES[2], width: 1.6 };

const rgbOf = (colour) => [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));

// Points along viridis, which grows evenly lighter for every kind of colour vision.
const VIRIDIS = "#440154 #472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725";
const RAMP = VIRIDIS.split(" ").map(rgbOf);

function rampAt(share) {
  const place = clamp(share, 0, 1) * (RAMP.length - 1);
  const i = Math.min(Math.floor(place), RAMP.length - 2);
  return RAMP[i].map((part, k) => Math.round(part + (place - i) * (RAMP[i + 1][k] - part)));
}

// Joins [x, y] points, lifting the pen at any that is not finite.
function trace(context, points) {
  let down = false;
  context.beginPath();
  for (const [x, y] of points) {
    const visible = known(x) && known(y);
    if (visible) context[down ? "lineTo" : "moveTo"](x, y);
    down = visible;
  }
}

function fillBetween(context, first, second, colour) {
  const outline = [...first, ...[...second].reverse()].filter((point) => point.every(known));
  trace(context, outline);
  context.fillStyle = colour;
  context.fill();
}

function strokeLine(context, points, { colour, dash, width = 1.6 }) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  context.setLineDash(dash ?? []);
  trace(context, points);
  context.stroke();
  context.setLineDash([]);
}

const strokeSegment = (context, from, to, style) => strokeLine(context, [from, to], style);

function drawMarker(context, [x, y], { colour, marker: [corners, start], hollow, size = 4 }) {
  const radius = size * (1 + 3 / corners ** 2);
  const angles = Array.from({ length: corners }, (_, i) => 2 * Math.PI * (start + i / corners));
  const outline = angles.map((angle) => [
    x + radius * Math.cos(angle),
    y + radius * Math.sin(angle),
  ]);
  trace(context, outline);
  context.closePath();
  Object.assign(context, { fillStyle: hollow ? "#fff" : colour, strokeStyle: colour });
  context.lineWidth = hollow ? 1.5 : 0.5;
  context.fill();
  context.stroke();
}

function drawSeries(context, points, series) {
  if (series.joined !== false) strokeLine(context, points, series);
  if (!series.marker) return;
  points.forEach((point, i) => {
    drawMarker(context, point, series.doubtful?.[i] ? { ...series, hollow: true } : series);
  });
}

// A legend's entry: a patch of `fill`, or else a piece of the series' line with its marker.
function addKey(legend, series) {
  const key = add(legend, "span");
  const context = addSketch(key, 26, 14);
  key.append(series.label);
  if (series.fill) {
    context.fillStyle = series.fill;
    context.fillRect(0, 1, 26, 12);
    return;
  }
  if (series.joined !== false) strokeSegment(context, [0, 7], [26, 7], series);
  if (series.marker) drawMarker(context, [13, 7], series);
}
