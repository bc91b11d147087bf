// A network as a diagram, whose ducts are coloured by one quantity.

const MOST_NAMED = 40;
const LAYER_PX = 84;
const ROW_PX = 64;
const NAME_PX = 16;

function addShape(parent, tag, attributes, text) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  if (text !== undefined) shape.textContent = text;
  return parent.appendChild(shape);
}

// The point at a share of the way. A duct bows out beside its twins, and around its own layer.
function courseOf(duct, placeOf) {
  const { from, to } = duct;
  const twins = from.ends.filter(({ other }) => other === to).map((end) => end.duct.index);
  const rank = twins.sort((a, b) => a - b).indexOf(duct.index);
  const [start, end] = [placeOf(from), placeOf(to)];
  const chord = end.map((part, k) => part - start[k]);
  const length = Math.hypot(...chord);
  const offset = from.layer === to.layer ? 0.7 * (rank + 1) : rank - (twins.length - 1) / 2;
  const bow = ((from.name < to.name ? 1 : -1) * offset * Math.min(40, length / 3)) / length;
  const aside = [-chord[1] * bow, chord[0] * bow];
  return (share) =>
    start.map((part, k) => part + share * chord[k] + 4 * share * (1 - share) * aside[k]);
}

const pointsOn = (course, from, to, count) =>
  Array.from({ length: count + 1 }, (_, i) => course(blend(from, to, i / count))).join(" ");

class NetworkDrawing {
  // `onChoice` is called with the duct or the node that the reader clicks.
  constructor(parent, graph, onChoice) {
    this.figure = add(parent, "figure.wide.network");
    this.figure.dataset.key = "network";
    this.title = add(this.figure, "figcaption");
    this.legend = add(this.figure, "div.legend");
    const placeOf = this.addCanvas(layOut(graph));
    this.values = add(this.figure, "p.note.values");
    const few = graph.ducts.length <= MOST_NAMED;
    this.ducts = graph.ducts.map((duct) =>
      this.addDuct(duct, courseOf(duct, placeOf), few, onChoice),
    );
    for (const node of graph.nodes) this.addNode(node, placeOf(node), few, onChoice);
    if (!few) return;
    const marks = [...graph.nodes.map(placeOf), ...this.ducts.map(({ course }) => course(0.5))];
    this.taken = marks.map(([x, y]) => ({ x, y, half: 4 }));
    for (const node of graph.nodes) this.addName(node.name, placeOf(node), "of-node");
    for (const { duct, course } of this.ducts) this.addName(duct.name, course(0.5), "of-duct");
  }

  // On a narrow screen the layers go down the page. Gives the function that places a node.
  addCanvas([layers, rows]) {
    const width = (this.width = this.figure.clientWidth);
    const upright = width < Math.min(600, layers * LAYER_PX);
    const wanted = upright ? layers * LAYER_PX : rows * ROW_PX + 60;
    const height = clamp(wanted, 140, upright ? 900 : 640);
    this.canvas = addShape(this.figure, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img" });
    const inset = (share, size, margin) => margin + share * (size - 2 * margin);
    return ({ x, y }) =>
      upright
        ? [inset(y, width, 10), inset(x, height, 30)]
        : [inset(x, width, 50), inset(y, height, 20)];
  }

  addDuct(duct, course, few, onChoice) {
    const group = addShape(this.canvas, "g", { class: few ? "duct" : "duct thin" });
    group.dataset.name = duct.name;
    group.onclick = () => onChoice(duct);
    const tip = addShape(group, "title", {});
    addShape(group, "polyline", { class: "halo", points: pointsOn(course, 0, 1, 12) });
    const count = few ? 12 : 2;
    const pieces = Array.from({ length: count }, (_, i) =>
      addShape(group, "polyline", { points: pointsOn(course, i / count, (i + 1) / count, 2) }),
    );
    const arrow = few && addShape(group, "path", { d: "M-6,-7L7,0L-6,7Z" });
    return { duct, course, group, tip, pieces, arrow };
  }

  addNode(node, [x, y], few, onChoice) {
    const size = few ? 6 : 2;
    const shape =
      node.kind === "junction"
        ? addShape(this.canvas, "circle", { cx: x, cy: y, r: size })
        : addShape(this.canvas, "rect", {
            x: x - size - 1,
            y: y - size - 1,
            width: 2 * size + 2,
            height: 2 * size + 2,
          });
    shape.dataset.name = node.name;
    shape.onclick = () => onChoice(node);
    addShape(shape, "title", {}, `${node.name}: ${node.kind}`);
  }

  // At the first free place about its mark. A duct's name that finds none stays in its tooltip.
  addName(name, [x, y], kind) {
    const half = Math.min(0.55 * textWidth(name) + 2, this.width / 2);
    const first = kind === "of-node" ? -NAME_PX : NAME_PX;
    const offsets = [0, half + 9, -half - 9].flatMap((across) =>
      (across ? [0, first, -first] : [first, -first]).map((down) => [across, down]),
    );
    const places = offsets.map(([across, down]) => ({
      x: clamp(x + across, half, this.width - half),
      y: y + down,
      half,
    }));
    const meet = (a, b) => Math.abs(a.x - b.x) < a.half + b.half && Math.abs(a.y - b.y) < 13;
    const free = places.find((place) => !this.taken.some((other) => meet(place, other)));
    const place = free ?? (kind === "of-node" && places[0]);
    if (!place) return;
    this.taken.push(place);
    addShape(this.canvas, "text", { class: kind, x: place.x, y: place.y + 4 }, name);
  }

  // `measure` has a `name`, a `unit` and a `range`. `endsOf(duct)` gives its values at the two
  // ends, and `senseOf(duct)` the sign of the flow.
  colour(title, { name, unit, range }, endsOf, senseOf) {
    const text = (value) => figureText(value, unit, name, 4, range[1]) ?? "unknown";
    this.title.textContent = title;
    this.canvas.setAttribute("aria-label", title);
    addColourBar(this.legend, `${name}:`, range.map(text));
    for (const { duct, course, tip, pieces, arrow } of this.ducts) {
      const ends = endsOf(duct);
      tip.textContent = `${duct.name}: ${[...new Set(ends.map(text))].join(" to ")}`;
      pieces.forEach((piece, i) => {
        const value = blend(...ends, (i + 0.5) / pieces.length);
        const shade = known(value) && rampAt((value - range[0]) / (range[1] - range[0]));
        piece.setAttribute("stroke", shade ? `rgb(${shade})` : GREY);
      });
      if (!arrow) continue;
      const [before, after] = [course(0.49), course(0.51)];
      const angle = (180 / Math.PI) * Math.atan2(after[1] - before[1], after[0] - before[0]);
      const sense = senseOf(duct) || 0;
      const turned = `rotate(${sense < 0 ? angle + 180 : angle}) scale(${Math.abs(sense)})`;
      arrow.setAttribute("transform", `translate(${course(0.5)}) ${turned}`);
    }
    this.readChosen();
  }

  mark(chosen) {
    for (const { duct, group } of this.ducts) {
      group.classList.toggle("chosen", chosen.includes(duct));
    }
    this.readChosen();
  }

  // A finger gets no tooltip.
  readChosen() {
    const chosen = this.ducts.filter(({ group }) => group.classList.contains("chosen"));
    this.values.textContent = chosen.map(({ tip }) => tip.textContent).join("; ");
  }
}
