// What every page has: its title, its warnings, the command's own part, and the case.

const PAGES = {
  run: drawRun,
  compare: drawCompare,
  converge: drawConverge,
  steady: (page, summary) =>
    (summary.rows ? drawRows : summary.ducts ? drawSteadyNetwork : drawSteady)(page, summary),
  fit: drawFit,
  fluid: drawFluid,
  stability: (page, summary) =>
    (summary.line ? drawLineModes : summary.discrete ? drawSpectrum : drawStability)(page, summary),
  map: (page, summary) => (summary.axes ? drawLineMap : drawMap)(page, summary),
  linearise: drawLinearise,
  sweep: drawSweep,
  report: drawOverlay,
};

// A run's are ranked, so those that are folded away are the lesser ones.
const MOST_WARNINGS_SHOWN = 3;

function addWarnings(page, warnings) {
  for (const text of warnings.slice(0, MOST_WARNINGS_SHOWN)) addNotice(page, "Warning", text);
  const rest = warnings.slice(MOST_WARNINGS_SHOWN);
  if (rest.length === 0) return;
  const details = add(page, "details", undefined, { open: isOnPaper() });
  add(details, "summary", `${rest.length} more ${rest.length > 1 ? "warnings" : "warning"}`);
  for (const text of rest) addNotice(details, "Warning", text);
}

let switches = [];

function addUnitSwitch(page, summary) {
  const controls = add(page, "div.controls.units");
  const redrawFor = (key) => () => {
    redraw(page, summary);
    page.querySelector(`[name=${key}]`).focus({ preventScroll: true });
  };
  const first = summary.output_units;
  unitSystem = addChoice(controls, "units", "Units", UNIT_SYSTEMS, redrawFor("units"), first).value;
  for (const [key, text] of switches) addSwitch(controls, key, text, redrawFor(key));
}

function addHeading(page, summary) {
  document.title = summary.title || summary.case || "twofluid";
  add(page, "h1", summary.title || summary.case);
  const command = `twofluid ${summary.command} ${summary.case}`.trim();
  const origin = [command, ...(summary.overrides ?? []), `version ${summary.twofluid_version}`];
  add(page, "p.byline", origin.join(" · "));
  addUnitSwitch(page, summary);
  if (hasFailed(summary)) {
    const label = summary.status === "failed" ? "Failed" : "Stopped";
    addNotice(page, label, summary.error ?? "these results end early.", true);
  }
  addWarnings(page, summary.warnings ?? []);
  for (const [key, { total }] of Object.entries(summary.thinned ?? {})) {
    const kept = Array.isArray(summary[key])
      ? `${summary[key].length} of the ${total} entries of "${key}", evenly spread and with ` +
        "each figure's least and greatest"
      : `the beginning of "${key}"`;
    addNotice(page, "Note", `This page holds ${kept}. summary.json has the whole.`);
  }
}

function addCase(page, summary) {
  const section = addSection(page, "The case");
  add(section, "pre", summary.case_text);
  const details = add(section, "details");
  add(details, "summary", "Single values of summary.json");
  const rows = Object.entries(summary)
    .filter(([key, value]) => typeof value !== "object" && key !== "case_text")
    .map(([key, value]) => ({ Key: key, Value: String(value) }));
  addTable(details, rows, selfNamed(["Key", "Value"]));
}

function drawPage(page, summary) {
  addHeading(page, summary);
  try {
    PAGES[summary.command](page, summary);
  } catch (fault) {
    addNotice(page, "This page is incomplete", `summary.json could not be drawn (${fault}).`, true);
    console.error(fault);
  }
  if (summary.command !== "report") addCase(page, summary);
  addHint(page);
}

function redraw(page, summary) {
  const height = scrollY;
  for (const discard of DISCARDS.splice(0)) discard();
  page.replaceChildren();
  drawPage(page, summary);
  scrollTo(0, height);
}

// A chart keeps the size at which it was drawn, so paper gets a drawing of its own.
function redrawForPrinting(page, summary) {
  let height = 0;
  addEventListener("beforeprint", () => {
    height = scrollY;
    document.documentElement.classList.add("paper");
    redraw(page, summary);
  });
  addEventListener("afterprint", () => {
    document.documentElement.classList.remove("paper");
    redraw(page, summary);
    scrollTo(0, height);
  });
}

{
  const [page, summary] = [document.querySelector("main"), readJson("summary")];
  try {
    const runs = runsOf(summary);
    pressureLevel = pressureLevelOf(summary, runs);
    switches = switchesOf(runs);
  } catch (fault) {
    // Drawing the page meets the same fault, and tells the reader.
    console.error(fault);
  }
  drawPage(page, summary);
  redrawForPrinting(page, summary);
}
