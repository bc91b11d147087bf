// Where a network's nodes go in its drawing, and the paths through it.

// Each node gets `ends`, the ducts that meet there, with the node at their `other` end.
function graphOf(summary) {
  const nodes = new Map(
    Object.entries(summary.nodes).map(([name, node]) => [name, { ...node, name, ends: [] }]),
  );
  const ducts = Object.entries(summary.ducts).map(([name, figures], index) => {
    const [from, to] = [nodes.get(figures.from), nodes.get(figures.to)];
    const duct = { ...figures, name, index, from, to };
    from.ends.push({ duct, other: to, reversed: false });
    to.ends.push({ duct, other: from, reversed: true });
    return duct;
  });
  return { nodes: [...nodes.values()], ducts };
}

// Breadth first. Gives each node that is reached its `layer`, and the `end` and `parent` before it.
function spreadFrom(root, mayPass = () => true) {
  const reached = new Map([[root, { layer: 0 }]]);
  for (const [parent, { layer }] of reached) {
    for (const end of parent.ends) {
      if (reached.has(end.other) || !mayPass(end)) continue;
      reached.set(end.other, { layer: layer + 1, parent, end });
    }
  }
  return reached;
}

// An outflow is a supply where fluid enters by it in the last frame.
function isOutlet({ kind, ends }) {
  const entering = ({ duct, reversed }) =>
    (reversed ? -1 : 1) * (duct.mass_flow_upper + duct.mass_flow_lower);
  return kind === "outflow" && !(sum(ends.map(entering)) > 1e-6 && !ends[0].reversed);
}

// Each node moves to the mean height of its neighbours in one direction, which untangles the ducts.
function orderLayers(layers) {
  const spaceOut = (layer) => layer.forEach((node, i) => (node.y = (i + 0.5) / layer.length));
  layers.forEach(spaceOut);
  for (const step of [-1, 1, -1, 1, -1]) {
    for (const layer of step < 0 ? layers : [...layers].reverse()) {
      for (const node of layer) {
        const near = pluck(node.ends, "other").filter((other) => other.layer === node.layer + step);
        if (near.length > 0) node.y = sum(pluck(near, "y")) / near.length;
      }
      spaceOut(layer.sort((a, b) => a.y - b.y));
    }
  }
}

const MOST_RELAXED = 200;
const RELAXATIONS = 150;

// Stress majorisation, after Gansner, Koren and North: the distance between two nodes comes near to
// the number of ducts between them, which opens the loops.
function relax(nodes, [layers, rows]) {
  const ways = nodes.map((node) => [...spreadFrom(node)].slice(1));
  nodes.forEach((node, i) => (node.place = [node.x * layers, node.y * rows + 0.1 * Math.sin(i)]));
  for (let round = 0; round < RELAXATIONS; round++) {
    nodes.forEach((node, i) => {
      const wanted = [0, 0];
      let weights = 0;
      for (const [{ place }, { layer: ducts }] of ways[i]) {
        const stretch = ducts / (Math.hypot(...place.map((at, k) => node.place[k] - at)) || 1);
        place.forEach((at, k) => (wanted[k] += (at + stretch * (node.place[k] - at)) / ducts ** 2));
        weights += 1 / ducts ** 2;
      }
      node.place = wanted.map((at) => at / weights);
    });
  }
  return ["x", "y"].map((axis, k) => {
    const [from, to] = padded(extent(nodes.map(({ place }) => place[k])), 0.02);
    for (const node of nodes) node[axis] = (node.place[k] - from) / (to - from);
    return 1 + 1.5 * (to - from);
  });
}

// Gives every node `x` and `y` from 0 to 1, in layers by the number of ducts to an outlet. Most
// ducts then point towards rising x. Returns about how many nodes lie along x, and how many along
// y.
function layOut({ nodes, ducts }) {
  const layers = [];
  for (const root of [...nodes.filter(isOutlet), ...nodes]) {
    if (known(root.layer)) continue;
    for (const [node, { layer }] of spreadFrom(root)) {
      node.layer = layer;
      (layers[layer] ??= []).push(node);
    }
  }
  orderLayers(layers);
  const outward = sum(ducts.map(({ from, to }) => to.layer - from.layer)) > 0;
  const last = layers.length - 1;
  for (const node of nodes) node.x = (outward ? node.layer : last - node.layer) / last;
  const size = [layers.length, Math.max(...pluck(layers, "length"))];
  const pairs = new Set(ducts.map(({ from, to }) => String([from.name, to.name].sort())));
  if (pairs.size < nodes.length || nodes.length > MOST_RELAXED) return size;
  for (const node of nodes) node.layer = NaN;
  return relax(nodes, size);
}

const MOST_PATHS = 100;

// From each node that feeds to each outlet or spur's end, by the fewest ducts. A path follows the
// ducts' own directions where it can. Its `ends` are those by which it enters them.
function pathsOf({ nodes }) {
  const isSpur = ({ kind, ends }) => kind === "junction" && ends.length === 1;
  const starts = nodes.filter((node) => node.kind !== "junction" && !isOutlet(node));
  const outlets = [...nodes.filter(isOutlet), ...nodes.filter(isSpur)];
  const paths = [];
  for (const start of starts.slice(0, MOST_PATHS)) {
    const ways = [spreadFrom(start, (end) => !end.reversed), spreadFrom(start)];
    for (const outlet of outlets) {
      const way = ways.find((reached) => reached.has(outlet));
      if (!way || outlet === start || paths.length === MOST_PATHS) continue;
      const ends = [];
      for (let step = way.get(outlet); step.end; step = way.get(step.parent)) {
        ends.unshift(step.end);
      }
      if (ends.length > 1) paths.push({ name: `${start.name} → ${outlet.name}`, start, ends });
    }
  }
  return paths;
}
