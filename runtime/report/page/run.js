// The page of a run.

function noteThinning(parent, { cells, frames, lines, times }) {
  const thinned = [
    lines.s_cell.length < cells && `${cells} cells to ${lines.s_cell.length} points`,
    times.length < frames && `${frames} frames to ${times.length}`,
  ].filter(Boolean);
  if (thinned.length === 0) return;
  add(
    parent,
    "p.note",
    `This page thins ${thinned.join(" and ")}, keeping the least and greatest ` +
      "values of each stretch. solution.nc has them all.",
  );
}

const conservationFacts = (summary) => [
  ["Energy drift", summary.energy_drift],
  ["Budget error", summary.energy_budget_error],
  ["Mass error", summary.mass_error],
];

const heatFacts = (summary) => [
  ["Outlet temperature", figureText(summary.outlet_temperature, "K")],
  ["Lowest temperature", figureText(summary.lowest_temperature, "K")],
  ["Cooldown time", timeText(summary.cooldown_time, 4)],
  ["Cools first at", figureText(summary.cooldown_place, "m", "s")],
  ["In the duct", summary.cooldown_duct],
];

const leadFacts = (summary, solution) => [
  ...(isOpen(summary, solution) ? lineFacts(summary, solution) : conservationFacts(summary)),
  ...heatFacts(summary),
];

function timeText(time, digits) {
  const hours = unitSystem === "si" && time >= 7200 ? ` (${formatNumber(time / 3600)} h)` : "";
  return known(time) ? figureText(time, "s", "time", digits) + hours : null;
}

const timeReached = ({ time }) => timeText(time, 6);

const runFacts = (summary) => [
  ["Status", summary.status],
  ["Time reached", timeReached(summary)],
  ["Cells", summary.cells],
  ["Method", summary.method],
  [summary.stepping === "fixed" ? "Step" : "Last step", quantity(summary.step, "s", 3)],
  ["Steps", summary.steps],
  ["Solve time", quantity(summary.solve_seconds, "s", 2)],
];

function addVerification(page, summary) {
  const { cells, figures, error } = summary.verification;
  if (!figures) return addNotice(page, "Not verified", `the run on halved cells failed: ${error}`);
  const rows = [...FIGURES.keys()]
    .filter((key) => figures[key])
    .map((key) => {
      const { name: title, unit } = figureOf(key);
      const sign = key === "pressure_drop" ? downstream(summary) : 1;
      const text = (name, digits) =>
        figureText(sign * figures[key][name], unit, name === "change" ? "" : key, digits);
      return {
        title,
        value: text("value", 5),
        halved: text("on_halved_cells", 5),
        change: text("change", 2),
        share: percent(figures[key].relative_change),
      };
    });
  addTable(addSection(page, "On halved cells"), rows, [
    ["title", "Figure"],
    ["value", `${summary.cells} cells`],
    ["halved", `${cells} cells`],
    ["change", "Moves by"],
    ["share", "As a share"],
  ]);
}

// The slider stays in sight for as long as anything that it moves does, so they share `moving`.
function addMoving(moving, summary, solution, timeline) {
  addSideView(add(moving, "div.charts"), solution, timeline);
  addProfiles(moving, solution, timeline);
  addPhasePath(moving, summary, solution, timeline);
  if (solution.frames < 2) return;
  const maps = addCharts(moving, "Waves");
  addWaveMap(maps, solution, timeline);
  addRegimeMap(maps, solution, timeline);
}

function addDetails(page, solution, open) {
  addControllers(page, solution);
  addTrends(page, solution, "The case's own parts", otherTrends(solution, true));
  const rest = TRENDS.filter(([, , [[name]]]) => !(open && leadsLine(solution, name)));
  addTrends(page, solution, "Trends", [...rest, ...otherTrends(solution, false)]);
  addProbes(page, solution);
  addDuct(page, solution);
}

// A page leads with the line's figures where an end is open, and else with conservation.
function drawRun(page, summary) {
  const solution = withStandardRates(summary, readSolution()) ?? {};
  const open = isOpen(summary, solution);
  addFacts(page, leadFacts(summary, solution), "lead");
  addFacts(page, [...runFacts(summary), ...(open ? conservationFacts(summary).slice(1) : [])]);
  if (summary.start) add(page, "p.note", `Start: ${summary.start}.`);
  if (open && solution.frames && !summary.ducts) noteUnrest(page, summary, solution);
  if (summary.verification) addVerification(page, summary);
  addSensitivities(page, summary);
  if (!solution.frames) {
    add(page, "p", "The run wrote no frames, so there is nothing to draw.");
    return;
  }
  if (summary.ducts) return addNetworkRun(page, summary, solution);
  noteThinning(page, solution);
  if (open) addLine(page, summary, solution);
  const moving = add(open ? addSection(page, "Along the line") : page, "div");
  addMoving(moving, summary, solution, new Timeline(moving, solution.times));
  if (!open) addEnergy(page, solution, open);
  addDetails(page, solution, open);
  if (open) addEnergy(page, solution, open);
}
