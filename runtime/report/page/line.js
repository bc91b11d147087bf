// A run as a pipeline: what it is known by, and the charts that lead its page.

const rolesOf = (summary) =>
  summary.end_roles ?? summary.ends?.map((kind) => END_ROLES_2.get(kind));

// Format 1 does not name its ends, and only an open one does work.
function isOpen(summary, { lines }) {
  const isOpenEnd = (role) => ["inlet", "outlet", "network"].includes(role);
  return rolesOf(summary)?.some(isOpenEnd) ?? Boolean(everNonzero(lines?.boundary_work));
}

function regimesText(shares) {
  const present = Object.entries(shares ?? {}).filter(([, share]) => share > 0);
  if (present.length === 0) return null;
  return present.map(([name, share]) => `${name} ${formatNumber(100 * share, 2)}%`).join(", ");
}

// The drop counts from the inlet.
const downstream = (summary) => (rolesOf(summary)?.[1] === "inlet" ? -1 : 1);

// In m³. Less is the round-off of a line of gas.
const TRACE_OF_LIQUID = 1e-10;

const drainText = (summary) => figureText(summary.drain_rate, "m³/s");

// A failed run's summary has no final figures, and neither has one of format 1.
function lineFacts(summary, { lines }) {
  const last = (name) => summary[name] ?? lines?.[name]?.at(-1);
  const inlet = summary.inlet_pressure ?? lines?.[`pressure_${endOf(summary, "inlet")}`]?.at(-1);
  const surge = summary.surge_rising ? "Surge volume, still rising" : "Surge volume";
  const isDry = last("liquid_inventory") < TRACE_OF_LIQUID && !(summary.drain_rate > 0);
  const ofLiquid = [
    ["Liquid content", figureText(last("liquid_inventory"), "m³")],
    [surge, figureText(summary.surge_volume, "m³")],
    ["Drained at", drainText(summary)],
    ["Regimes, by length", regimesText(summary.regimes)],
  ];
  return [
    ["Inlet pressure", figureText(inlet, "Pa", "pressure", 5)],
    ["Its peak", figureText(summary.peak_inlet_pressure, "Pa", "pressure", 5)],
    ["Pressure drop", figureText(downstream(summary) * last("pressure_drop"), "Pa")],
    ...["upper", "lower"].map((fluid) => [
      `Outflow of the ${fluid} fluid`,
      summary.finds_its_rate ? figureText(summary[`mass_flow_${fluid}`], "kg/s") : null,
    ]),
    ...(isDry && !summary.surge_volume ? [["Liquid content", "none"]] : ofLiquid),
  ];
}

const endOf = (summary, role) => ["left", "right"][rolesOf(summary)?.indexOf(role)];

// Figures at the end say little of a flow that swings or still moves.
function noteUnrest(parent, summary, { lines }) {
  const late = lines.pressure_drop.filter((_, i) => lines.time[i] >= 0.75 * lines.time.at(-1));
  const [least, greatest] = extent(late.map((value) => downstream(summary) * value));
  const [from, to] = extent(lines.pressure_drop);
  if (!(greatest - least > 0.05 * Math.max(-from, to))) return;
  const range = [least, greatest].map((value) => figureText(value, "Pa")).join(" to ");
  const swing = `in the last quarter of the run the pressure drop ranges from ${range}.`;
  const largest = [
    known(summary.peak_inlet_pressure) && "the peak",
    known(summary.surge_volume) && "the surge volume",
  ].filter(Boolean);
  const but = largest.length > 0 ? `, except ${largest.join(" and ")}: the run's largest` : "";
  addNotice(parent, "Not settled", `${swing} The figures above are those at the end${but}.`);
}

// At the frames that the page has. The summary's figure follows every step.
function surgeOf(summary, { lines }) {
  const { drain_rate: rate, surge_volume: volume } = summary;
  const roles = rolesOf(summary);
  const left = (i) =>
    (roles[1] === "outlet" ? lines.liquid_passed_right[i] : 0) -
    (roles[0] === "outlet" ? lines.liquid_passed_left[i] : 0);
  if (volume === 0) return lines.time.map(() => 0);
  let held = 0;
  return lines.time.map((time, i) => {
    const gained = i > 0 ? left(i) - left(i - 1) - rate * (time - lines.time[i - 1]) : 0;
    return (held = Math.max(0, held + gained));
  });
}

const trendOf = (key, title, label, curves) => ({ key, title, y: { label }, curves });

// Nothing, if there are no values.
const singleTrend = (key, title, label, y) => y && trendOf(key, title, label, [{ y }]);

const inventoryTrend = ({ liquid_inventory: volume }) =>
  singleTrend("liquid_inventory", "Liquid content", "Volume (m³)", volume);

const hydrateTrend = ({ least_hydrate_margin: margin }) =>
  singleTrend("hydrate_margin", "Least hydrate margin", "Hydrate margin (K)", margin);

function lineTrends(summary, solution) {
  const { lines } = solution;
  const [inlet, outlet] = [endOf(summary, "inlet"), endOf(summary, "outlet")];
  const sense = downstream(summary);
  const along = (name) => lines[name].map((value) => sense * value);
  const ends = inlet && outlet ? { [inlet]: "inlet", [outlet]: "outlet" } : {};
  const flows = (name) =>
    (sense > 0 ? ["left", "right"] : ["right", "left"]).map((side) => ({
      label: ends[side] ?? `${side} end`,
      y: along(`${name}_${side}`),
    }));
  const flowChart = (fluid, measure) => {
    const [flow, rate] = [`flow_${fluid}`, `standard_rate_${fluid}`];
    const standard = solution.about[`${rate}_left`];
    if (!standard)
      return trendOf(flow, `Flow of the ${fluid} fluid`, `${measure} (m³/s)`, flows(flow));
    const label = withUnit(standard.measure, standard.units);
    return trendOf(rate, `Standard rate of the ${fluid} fluid`, label, flows(rate));
  };
  const [pressure, arrival] = [lines[`pressure_${inlet}`], lines[`temperature_${outlet}`]];
  const surge = known(summary.drain_rate) && {
    ...singleTrend("surge_volume", "Surge volume", "Volume (m³)", surgeOf(summary, solution)),
    note: `What a vessel at the outlet holds, if it is drained at ${drainText(summary)}.`,
  };
  return [
    singleTrend("inlet_pressure", "Inlet pressure", "Pressure (Pa)", pressure),
    singleTrend("pressure_drop", "Pressure drop", "Pressure drop (Pa)", along("pressure_drop")),
    inventoryTrend(lines),
    singleTrend("outlet_temperature", "Outlet temperature", "Temperature (K)", arrival),
    hydrateTrend(lines),
    surge,
    flowChart("lower", "Volume flow"),
    flowChart("upper", "Upper fluid's flow"),
  ].filter(Boolean);
}

const LINE_TRENDS =
  /^(pressure_drop|liquid_inventory|least_hydrate_margin|(flow|standard_rate)_(upper|lower)_left)$/;

// Where a standard rate leads, the actual flow goes among the other trends.
const leadsLine = ({ lines }, name) =>
  LINE_TRENDS.test(name) && !(/^flow/.test(name) && lines[name.replace("flow", "standard_rate")]);

function addHistories(parent, heading, solution, trends) {
  const grid = addCharts(parent, heading);
  for (const trend of trends) addHistory(grid, solution, trend);
}

const addLine = (parent, summary, solution) =>
  addHistories(parent, "The line over time", solution, lineTrends(summary, solution));
