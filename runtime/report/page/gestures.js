// What a mouse or a finger does to a chart. A swipe up or down is left to the browser, which
// scrolls the page and cancels the pointer.

const LEAST_DRAG_PX = 10;
const DOUBLE_TAP_MS = 500;
const DOUBLE_TAP_PX = 30;

const distanceBetween = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

// One chart at a time shows values. A tap on the slider or on Play leaves them in sight.
let pointedChart;

function pointAt(chart, pixel) {
  if (pointedChart !== chart) pointedChart?.readout.show(null);
  pointedChart = chart;
  chart?.readout.show(pixel);
}

addEventListener("pointerdown", ({ target }) => {
  if (!target.closest(".plot, .timeline")) pointAt(null);
});

// The stretch that a drag has covered, as its axis (0 or 1) and its ends in pixels.
function stretchOf(from, to, { x, y, w, h }) {
  const axis = Math.abs(to[0] - from[0]) >= Math.abs(to[1] - from[1]) ? 0 : 1;
  const ends = [from, to].map((end) => (axis ? clamp(end[1], y, y + h) : clamp(end[0], x, x + w)));
  const [low, high] = extent(ends);
  const box = axis ? [x, low, w, high - low] : [low, y, high - low, h];
  return high - low >= LEAST_DRAG_PX ? { axis, ends, box } : null;
}

function listenForGestures(chart) {
  const { plot } = chart;
  const band = add(plot, "div.band", undefined, { hidden: true });
  let pressed = null;
  let lastTap = null;
  const pixelOf = ({ clientX, clientY }) => {
    const { left, top } = plot.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const dragOf = (event) => pressed && stretchOf(pressed, pixelOf(event), chart.graph.getArea());
  const tap = (pixel, time) => {
    const isSecond =
      time - lastTap?.time < DOUBLE_TAP_MS && distanceBetween(pixel, lastTap.pixel) < DOUBLE_TAP_PX;
    lastTap = isSecond ? null : { pixel, time };
    if (isSecond) chart.setZoom({});
    else chart.plan.onTap?.(...chart.toPlaces(pixel));
    pointAt(chart, pixel);
  };
  plot.onpointerdown = (event) => {
    pressed = event.isPrimary && event.button === 0 ? pixelOf(event) : null;
    if (pressed && event.isTrusted) plot.setPointerCapture(event.pointerId);
  };
  plot.onpointermove = (event) => {
    const drag = dragOf(event);
    band.hidden = !drag;
    ["left", "top", "width", "height"].forEach(
      (side, i) => (band.style[side] = `${drag?.box[i]}px`),
    );
    if (event.pointerType !== "touch") pointAt(chart, pixelOf(event));
  };
  plot.onpointerup = (event) => {
    const drag = dragOf(event);
    if (drag) chart.zoomTo(drag.axis, drag.ends);
    else if (pressed) tap(pixelOf(event), event.timeStamp);
    plot.onpointercancel();
  };
  plot.onpointercancel = () => {
    pressed = null;
    band.hidden = true;
  };
  plot.onpointerleave = ({ pointerType }) => pointerType !== "touch" && pointAt(null);
}

function addHint(parent) {
  const hint = "Point at a chart or tap it for its values. Drag across it to zoom in.";
  if (parent.querySelector("p.hint")) return;
  parent.querySelector(".charts:has(.plot)")?.before(add(parent, "p.note.hint", hint));
}
