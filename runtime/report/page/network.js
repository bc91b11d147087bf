// The pages of a network: its drawing, the charts of the duct or the path that is chosen, and
// tables.

// `endsOf(read, duct)` gives the values at a duct's two ends, where `read(trend)` gives one of its
// own.
const atBothEnds = (name) => (read) => SIDES.map((side) => read(`${name}_${side}`));
const massFlow = (read) => read("mass_flow_upper_right") + read("mass_flow_lower_right");
const COLOURINGS = [
  { key: "pressure", name: "Pressure", unit: "Pa", endsOf: atBothEnds("pressure") },
  {
    key: "mass_flow",
    name: "Mass flow",
    unit: "kg/s",
    endsOf: (read) => Array(2).fill(Math.abs(massFlow(read))),
  },
  {
    key: "holdup",
    name: "Hold-up",
    unit: "",
    endsOf: (read, { volume }) => Array(2).fill(read("liquid_inventory") / volume),
  },
  { key: "temperature", name: "Temperature", unit: "K", endsOf: atBothEnds("temperature") },
];

// `valueOf(trend, duct, row)` reads the results. Gives the drawing, and the function that shows a
// row.
function addNetworkDrawing(parent, graph, rows, valueOf, onChoice) {
  const reader = (duct, row) => (trend) => valueOf(trend, duct, row);
  const rangeOf = ({ endsOf }) =>
    extent(
      ...Array.from({ length: rows }, (_, row) =>
        extent(graph.ducts.flatMap((duct) => endsOf(reader(duct, row), duct))),
      ),
    );
  const colourings = COLOURINGS.map((one) => ({ ...one, range: rangeOf(one) }))
    .filter(({ range }) => known(range[0]))
    .map((one) => ({ ...one, range: padded(one.range, 0) }));
  const controls = add(parent, "div.controls");
  const drawing = new NetworkDrawing(add(parent, "div.charts"), graph, onChoice);
  const stagnant = 1e-6 * (colourings.find(({ key }) => key === "mass_flow")?.range[1] ?? 0);
  let shown = [];
  const show = (row, when) => {
    shown = [row, when];
    const measure = colourings.find(({ key }) => key === choice.value);
    if (!measure) return;
    const flowIn = (duct) => massFlow(reader(duct, row));
    drawing.colour(
      `${measure.name} ${when}`,
      measure,
      (duct) => measure.endsOf(reader(duct, row), duct),
      (duct) => Math.abs(flowIn(duct)) > stagnant && Math.sign(flowIn(duct)),
    );
  };
  const choices = colourings.map(({ key, name }) => [key, name]);
  const choice = addChoice(controls, "colouring", "Colour by", choices, () => show(...shown));
  return { drawing, controls, show };
}

function addNetworkTables(page, { nodes, ducts }, when) {
  addTable(addSection(page, `Nodes ${when}`), nodes, [
    ["name", "Node"],
    ["kind", "Kind"],
    ["elevation", "Elevation (m)"],
    ["pressure", "Pressure (Pa)"],
    ["temperature", "Temperature (K)"],
  ]);
  const rows = ducts.map((duct) => ({ ...duct, from: duct.from.name, to: duct.to.name }));
  addTable(addSection(page, `Ducts ${when}`), rows, [
    ["name", "Duct"],
    ["from", "From"],
    ["to", "To"],
    ["length", "Length (m)"],
    ["mass_flow_upper", "Upper fluid's mass flow (kg/s)"],
    ["mass_flow_lower", "Lower fluid's mass flow (kg/s)"],
    ["pressure_drop", "Pressure drop (Pa)"],
    ["liquid_inventory", "Liquid content (m³)"],
  ]);
}

function drawSteadyNetwork(page, summary) {
  const graph = graphOf(summary);
  addFacts(page, [...lineFacts(summary.line, {}), ...heatFacts(summary.line)], "lead");
  addFacts(page, verdictFacts(summary.line));
  addSensitivities(page, summary);
  const valueOf = (trend, duct) => {
    const [, name, side] = trend.match(/^(.*?)(?:_(left|right))?$/);
    return (name in duct ? duct : side === "left" ? duct.from : duct.to)[name] ?? NaN;
  };
  const section = addSection(page, "The network");
  const pick = (picked) => drawing.mark([picked]);
  const { drawing, show } = addNetworkDrawing(section, graph, 1, valueOf, pick);
  show(0, "in the steady flow");
  addNetworkTables(page, graph, "in the steady flow");
}

// As lineTrends. Those of the nodes share a chart for each quantity.
function networkTrends({ lines, about }) {
  const ofNodes = (measure, units, ending) => {
    const own = Object.values(about).filter(({ node, name }) => name === `${node}_${ending}`);
    const curves = own.map(({ node, name }) => ({ label: node, y: lines[name] }));
    const [title, label] = [`${measure} at the nodes`, withUnit(measure, units)];
    return own.length > 0 && trendOf(`node_${ending}`, title, label, curves);
  };
  return [
    ofNodes("Pressure", "Pa", "pressure"),
    inventoryTrend(lines),
    singleTrend("liquid_delivered", "Liquid delivered", "Volume (m³)", lines.liquid_delivered),
    ofNodes("Temperature", "K", "temperature"),
    hydrateTrend(lines),
  ].filter(Boolean);
}

// For ducts whose own charts the page has no room for.
function addDrawnTrends(parent, whole, ducts) {
  add(parent, "p.note", "This page holds only the ends of these ducts. solution.nc has the rest.");
  const grid = add(parent, "div.charts");
  for (const { key, name, unit, endsOf } of COLOURINGS) {
    const series = ducts.map((duct, i) => {
      const read = (row) => (trend) => whole.fields[trend]?.shown[row][duct.index];
      const y = Array.from(whole.times, (_, row) => endsOf(read(row), duct)[1]);
      return { label: duct.name, x: whole.times, y, ...lineStyle(i) };
    });
    const [title, y] = [`${name} over time`, { label: `${name} (${unit || "–"})` }];
    if (series[0].y.some(known)) new Chart(grid, { key, title, x: TIME_AXIS, y, series });
  }
}

function addPart(parent, summary, whole, timeline, { name, ends }) {
  const section = addSection(parent, ends.length > 1 ? `The path ${name}` : `The duct ${name}`);
  section.dataset.scope = name;
  const pieces = ends.map(({ duct, reversed }) => ({
    solution: readSolution(`0-${duct.index}`),
    reversed,
  }));
  if (pieces.some(({ solution }) => !solution)) {
    return addDrawnTrends(section, whole, pluck(ends, "duct"));
  }
  for (const { solution } of pieces) withStandardRates(summary, solution);
  const solution = ends.length > 1 ? joinedSolution(pieces) : pieces[0].solution;
  noteThinning(section, solution);
  addMoving(section, summary, solution, timeline);
  addLine(section, { end_roles: ["inlet", "outlet"] }, solution);
  if (ends.length === 1) addDetails(section, solution, true);
}

function addNetworkRun(page, summary, whole) {
  const graph = graphOf(summary);
  const parts = [
    ...pathsOf(graph),
    ...graph.ducts.map((duct) => ({ name: duct.name, ends: [{ duct, reversed: false }] })),
  ];
  const moving = addSection(page, "The network");
  const timeline = new Timeline(moving, whole.times);
  const valueOf = (trend, duct, row) => whole.fields[trend]?.shown[row][duct.index] ?? NaN;
  const { drawing, controls, show } = addNetworkDrawing(
    moving,
    graph,
    whole.times.length,
    valueOf,
    (clicked) => choose(parts.find(({ start, ends }) => (start ?? ends[0].duct) === clicked)?.name),
  );
  const note = add(moving, "p.note", "The drawing is not to scale. Arrows show the flow. ");
  add(note, "span.hint", "Pick a duct for its charts, or a well for its path to the outlet.");
  const names = selfNamed(pluck(parts, "name"));
  timeline.follow((row) => show(row, `at ${timeLabel(whole.times, row)}`));
  const choice = addChoice(controls, "part", "Charts of", names, () => choose(choice.value));
  const holder = add(moving, "div");
  let discards = [];
  const clear = () => discards.splice(0).forEach((discard) => discard());
  DISCARDS.push(clear);
  function choose(name) {
    const part = parts.find((one) => one.name === name);
    if (!part) return;
    choice.value = name;
    remember("part", name);
    drawing.mark(pluck(part.ends, "duct"));
    clear();
    timeline.followers.length = 1;
    holder.replaceChildren();
    const others = DISCARDS.length;
    addPart(holder, summary, whole, timeline, part);
    addHint(holder);
    discards = DISCARDS.splice(others);
  }
  choose(choice.value);
  addHistories(page, "The network over time", whole, networkTrends(whole));
  addNetworkTables(page, graph, "at the end");
  addEnergy(page, whole, true);
}
