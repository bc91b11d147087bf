// The fittings in the side view.

const FITTING_STYLES = {
  face: { colour: VERMILION, marker: MARKERS[3] },
  cell: { colour: GREEN, marker: MARKERS[4] },
};
const PUMP_STYLE = { colour: BLUE, marker: MARKERS[0] };
const LABEL_PX = 14;

// In their order along the duct, each with its entry for the legend.
function fittingsOf({ fittings }) {
  return fittings
    .map((fitting) => ({ ...fitting, on: fitting.on || FITTINGS_2.get(fitting.kind) }))
    .filter(({ on }) => Object.hasOwn(FITTING_STYLES, on))
    .map(({ kind, name, at, on }) => {
      const label = `${kind.replace(/s$/, "")} ${name} at ${placeLabel(at)}`;
      const style = kind === "pumps" ? PUMP_STYLE : FITTING_STYLES[on];
      return { ...style, on, name, at, label, joined: false };
    })
    .sort((a, b) => a.at - b.at);
}

// A name goes beside its mark, or else on the nearest free line inside the area.
function placeName(width, [x, y], area, taken) {
  const left = x + 8 + width < area.x + area.w ? x + 8 : x - 8 - width;
  const beside = taken.filter(
    (box) => box.left <= left + width + 4 && left <= box.left + box.width + 4,
  );
  const isFree = (middle) =>
    middle > area.y + LABEL_PX / 2 &&
    middle < area.y + area.h - LABEL_PX / 2 &&
    beside.every((box) => Math.abs(box.middle - middle) >= LABEL_PX);
  const lines = [0, -1, 1, -2, 2, -3, 3].map((line) => y + line * LABEL_PX);
  return { left, width, middle: lines.find(isFree) ?? y };
}

// `across(s)` gives the duct's floor and roof on the screen. A fitting on a face is a bar between
// them, and one in a cell a stub on the roof.
function paintFittings(context, area, fittings, across) {
  const taken = [];
  Object.assign(context, { font: "12px sans-serif", textAlign: "left", textBaseline: "middle" });
  for (const fitting of fittings) {
    const [floor, roof] = across(fitting.at);
    const reach = 1 + 10 / Math.max(Math.hypot(roof[0] - floor[0], roof[1] - floor[1]), 1e-9);
    const mark = floor.map((part, k) => blend(part, roof[k], reach));
    if (mark[0] < area.x - LABEL_PX || mark[0] > area.x + area.w + LABEL_PX) continue;
    strokeLine(context, [fitting.on === "face" ? floor : roof, mark], { ...fitting, width: 3 });
    drawMarker(context, mark, fitting);
    const box = placeName(context.measureText(fitting.name).width, mark, area, taken);
    taken.push(box);
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 3, fillStyle: INK });
    context.strokeText(fitting.name, box.left, box.middle);
    context.fillText(fitting.name, box.left, box.middle);
  }
}
