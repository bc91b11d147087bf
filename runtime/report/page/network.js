// The pages of a network: its drawing, the charts of the duct or the path that is chosen, and
// tables.

// `endsOf(read, duct)` gives the values at a duct's two ends, where `read(trend)` gives one of its
// own.
const atBothEnds = (name) => (read) => SIDES.map((side) => read(`${name}_${side}`));
const massFlow = (read) => read("mass_flow_upper_right") + read("mass_flow_lower_right");
const COLOURINGS = [
  { name: "Pressure", unit: "Pa", endsOf: atBothEnds("pressure") },
  { name: "Mass flow", unit: "kg/s", endsOf: (read) => Array(2).fill(Math.abs(massFlow(read))) },
  {
    name: "Hold-up",
    unit: "",
    endsOf: (read, { volume }) => Array(2).fill(read("liquid_inventory") / volume),
  },
  { name: "Temperature", unit: "K", endsOf: atBothEnds("temperature") },
];

// These stay when the page is drawn anew in other units.
const networkChoices = { colouring: "Pressure", part: null };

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
  const stagnant = 1e-6 * (colourings.find(({ name }) => name === "Mass flow")?.range[1] ?? 0);
  let shown = [];
  const show = (row, when) => {
    shown = [row, when];
    const measure = colourings.find(({ name }) => name === choice.value) ?? colourings[0];
    if (!measure) return;
    const flowIn = (duct) => massFlow(reader(duct, row));
    drawing.colour(
      `${measure.name} ${when}`,
      measure,
      (duct) => measure.endsOf(reader(duct, row), duct),
      (duct) => Math.abs(flowIn(duct)) > stagnant && Math.sign(flowIn(duct)),
    );
  };
  const choice = addChoice(controls, "Colour by", selfNamed(pluck(colourings, "name")), () => {
    networkChoices.colouring = choice.value;
    show(...shown);
  });
  choice.value = networkChoices.colouring;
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
  addNetworkDrawing(section, graph, 1, valueOf, () => {}).show(0, "in the steady flow");
  addNetworkTables(page, graph, "in the steady flow");
}

// As lineTrends. Those of the nodes share a chart for each quantity.
function networkTrends({ lines, about }) {
  const ofNodes = (measure, units, ending) => {
    const own = Object.values(about).filter(({ node, name }) => name === `${node}_${ending}`);
    const curves = own.map(({ node, name }) => ({ label: node, y: lines[name] }));
    return own.length > 0 && [`${measure} at the nodes`, measure, units, curves];
  };
  const margin = lines.least_hydrate_margin;
  return [
    ofNodes("Pressure", "Pa", "pressure"),
    ["Liquid content", "Volume", "m³", [{ y: lines.liquid_inventory }]],
    ["Liquid delivered", "Volume", "m³", [{ y: lines.liquid_delivered }]],
    ofNodes("Temperature", "K", "temperature"),
    margin && ["Least hydrate margin", "Hydrate margin", "K", [{ y: margin }]],
  ].filter(Boolean);
}

// For ducts whose own charts the page has no room for.
function addDrawnTrends(parent, whole, ducts) {
  add(parent, "p.note", "This page holds only the ends of these ducts. solution.nc has the rest.");
  const grid = add(parent, "div.charts");
  for (const { name, unit, endsOf } of COLOURINGS) {
    const series = ducts.map((duct, i) => {
      const read = (row) => (trend) => whole.fields[trend]?.shown[row][duct.index];
      const y = Array.from(whole.times, (_, row) => endsOf(read(row), duct)[1]);
      return { label: duct.name, x: whole.times, y, ...lineStyle(i) };
    });
    const [title, y] = [`${name} over time`, { label: `${name} (${unit || "–"})` }];
    if (series[0].y.some(known)) new Chart(grid, { title, x: TIME_AXIS, y, series });
  }
}

function addPart(parent, summary, whole, timeline, { name, ends }) {
  const section = addSection(parent, ends.length > 1 ? `The path ${name}` : `The duct ${name}`);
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
    (clicked) =>
      choose(parts.find(({ start, ends }) => (start ?? ends[0].duct) === clicked)?.name),
  );
  const hint = "Click a duct for its charts, or a well for those of its path to the outlet.";
  add(moving, "p.note", `The drawing is not to scale. Arrows show the flow. ${hint}`);
  timeline.follow((row) => show(row, `at ${timeLabel(whole.times, row)}`));
  const choice = addChoice(controls, "Charts of", selfNamed(pluck(parts, "name")), () =>
    choose(choice.value),
  );
  const holder = add(moving, "div");
  let discards = [];
  const clear = () => discards.splice(0).forEach((discard) => discard());
  DISCARDS.push(clear);
  function choose(name) {
    const part = parts.find((one) => one.name === name);
    if (!part) return;
    choice.value = networkChoices.part = name;
    drawing.mark(pluck(part.ends, "duct"));
    clear();
    timeline.followers.length = 1;
    holder.replaceChildren();
    const others = DISCARDS.length;
    addPart(holder, summary, whole, timeline, part);
    discards = DISCARDS.splice(others);
  }
  choose(networkChoices.part ?? parts[0].name);
  addHistories(addCharts(page, "The network over time"), whole, networkTrends(whole));
  addNetworkTables(page, graph, "at the end");
  addEnergy(page, whole, true);
}
