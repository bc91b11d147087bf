// The page of several runs, laid over each other.

function addRunTable(parent, runs, solutions) {
  const facts = runs.map((run, i) => [
    ["Run", run.label],
    ["Overrides", run.overrides],
    ["Status", run.status],
    ...leadFacts(run, solutions[i]),
    ["Time reached", timeReached(run)],
    ["Cells", run.cells],
    ["Method", run.method],
    ["Steps", run.steps],
  ]);
  const rows = facts.map((list, i) => ({ ...Object.fromEntries(list), status: runs[i].status }));
  addTable(parent, rows, selfNamed(pluck(facts.flat(), 0)));
}

// `trendsOf(run, solution)` gives a run's trends. Those of one key become one chart, which takes
// the last curve of each, since that is the outlet's where there are two.
function addOverlaidTrends(grid, runs, solutions, trendsOf) {
  const trends = runs.flatMap((run, i) => {
    const { frames, lines } = solutions[i];
    if (!frames) return [];
    return trendsOf(run, solutions[i]).map(({ curves, ...trend }) => ({
      ...trend,
      title: curves.length > 1 ? `${trend.title}, ${curves.at(-1).label}` : trend.title,
      curve: { label: run.label, x: lines.time, y: curves.at(-1).y, ...lineStyle(i) },
    }));
  });
  for (const [key, group] of groupBy(trends, (trend) => trend.key)) {
    const [{ title, y, note }] = group;
    const own = key === "surge_volume" && differentDrains(runs);
    new Chart(grid, {
      key,
      title,
      note: own || note,
      x: TIME_AXIS,
      y,
      series: pluck(group, "curve"),
    });
  }
}

// A sentence if the runs' vessels are drained at different rates.
function differentDrains(runs) {
  const drained = runs.filter((run) => known(run.drain_rate));
  const [lowest, highest] = extent(pluck(drained, "drain_rate"));
  if (!(highest - lowest > 1e-3 * highest)) return null;
  const rates = drained.map((run) => `${drainText(run)} in ${run.label}`).join(", ");
  return `The drain rates differ: ${rates}.`;
}

// As lineTrends, for variables of the solution.
function namedTrends({ lines, about }, variables) {
  return variables
    .filter(([name]) => lines[name])
    .map(([name, title, measure]) =>
      singleTrend(`trend.${name}`, title, withUnit(measure, about[name].units), lines[name]),
    );
}

const CONSERVED = [
  ["energy_drift", "Energy drift", "E / E₀ − 1"],
  ["energy_budget_error", "Error of the energy budget", "Relative error"],
  ["kinetic_energy", "Kinetic energy", "Energy"],
  ["potential_energy", "Potential energy", "Energy"],
];

function ownTrends({ about }) {
  return Object.values(about)
    .filter(({ along, key, sign }) => along === "time" && key && !sign)
    .map(({ name, label, absolute }) => [name, label, absolute ? "Pressure" : name]);
}

// Each run shows its frame nearest to the slider's time, until that is past its end.
function addOverlaidProfiles(parent, runs, solutions) {
  const drawn = solutions.filter(({ frames, fields }) => frames > 0 && fields.holdup);
  if (drawn.length === 0) return;
  const longest = drawn.reduce((a, b) => (b.times.at(-1) > a.times.at(-1) ? b : a));
  const section = addSection(parent, "Profiles");
  const thinning = "This page holds only some of each run's frames, and shows the nearest.";
  if (drawn.some(({ stride }) => stride > 1)) add(section, "p.note", thinning);
  const firstEnd = Math.min(...drawn.map(({ times }) => times.at(-1)));
  const timeline = new Timeline(section, longest.times, firstEnd);
  const grid = add(section, "div.charts");
  const fields = groupBy(drawn.flatMap(profileCharts), ([name]) => name);
  for (const [name, [[, title, measure]]] of fields) {
    const having = drawn.filter((solution) => solution.fields[name]);
    const range = padded(extent(...having.map((solution) => solution.fields[name].range)), 0.06);
    const chart = new Chart(grid, {
      key: `profile.${name}`,
      title,
      x: distanceAxis({ length: Math.max(...pluck(having, "length")) }),
      y: { range, ...fieldAxis(having[0], name, measure) },
    });
    const curveAt = (solution, time) => {
      const [i, row] = [solutions.indexOf(solution), nearest(solution.times, time)];
      const label = `${runs[i].label}, ${timeLabel(solution.times, row)}`;
      const x = solution.lines[solution.about[name].along];
      return { label, x, y: solution.fields[name].shown[row], ...lineStyle(i) };
    };
    timeline.follow((row) => {
      const time = longest.times[row];
      const going = having.filter(({ times }) => time <= times.at(-1) * (1 + 1e-9));
      chart.update({ series: going.map((solution) => curveAt(solution, time)) });
    });
  }
}

// Each node of a network has a chart of its own here.
function leadingTrends(run, solution) {
  if (!run.ducts) {
    return isOpen(run, solution) ? lineTrends(run, solution) : namedTrends(solution, CONSERVED);
  }
  return networkTrends(solution).flatMap(({ key, title, y: { label }, curves }) =>
    curves.map(({ label: node, y }) =>
      node
        ? singleTrend(`${key}.${node}`, `${splitLabel(label)[0]} at ${node}`, label, y)
        : singleTrend(key, title, label, y),
    ),
  );
}

function noteMixedPressures(page, runs, solutions) {
  const levels = runs.map((run, i) => runHasLevel(run, solutions[i]));
  const labels = (level) =>
    pluck(
      runs.filter((_, i) => levels[i] === level),
      "label",
    ).join(", ");
  addNotice(
    page,
    "Note",
    `Pressures are absolute in ${labels(true)}, and relative in ${labels(false)}.`,
  );
}

function drawOverlay(page, { runs }) {
  const solutions = runs.map((run, i) => withStandardRates(run, readSolution(i)));
  noteFailures(page, runs);
  for (const { label, warnings } of runs.filter((run) => run.warnings?.length > 0)) {
    const more = warnings.length > 1 ? ` (and ${warnings.length - 1} more in its own report)` : "";
    addNotice(page, `Warning in ${label}`, isOnPaper() ? warnings.join("\n") : warnings[0] + more);
  }
  if (!pressureLevel) noteMixedPressures(page, runs, solutions);
  const drains = differentDrains(runs);
  if (drains) {
    const advice = "Give each run the same output.drain_rate to compare their surge volumes.";
    addNotice(page, "Note", `${drains} ${advice}`);
  }
  addRunTable(addSection(page, "Runs"), runs, solutions);
  addOverlaidTrends(addCharts(page, "Over time"), runs, solutions, (run, solution) => [
    ...leadingTrends(run, solution),
    ...namedTrends(solution, ownTrends(solution)),
  ]);
  addOverlaidProfiles(page, runs, solutions);
}
