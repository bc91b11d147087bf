// The switches for gauge pressures and standard rates, and the pages that they apply to.

const FLUIDS = ["lower", "upper"];
const SIDES = ["left", "right"];

// With constant densities, only an outlet's pressure above zero gives the pressure a level.
function runHasLevel(summary, solution) {
  if (summary.ducts || solution?.fields.density_upper) return true;
  const [least] = extent(solution?.lines[`pressure_${endOf(summary, "outlet")}`] ?? []);
  return known(least) && least > 0;
}

// These figures do not say which end is the outlet, so the drop is taken to be a loss.
const figuresHaveLevel = ({ inlet_pressure: inlet, pressure_drop: drop }) =>
  known(inlet) && inlet - Math.abs(drop) > 1e-9 * Math.abs(inlet);

// Each run of a page with its solution, or in a network that of the first duct.
function runsOf(summary) {
  const runs = { run: [summary], report: summary.runs }[summary.command] ?? [];
  return runs.map((run, i) => [run, readSolution(`${i}-0`) ?? readSolution(i)]);
}

function pressureLevelOf(summary, runs) {
  const { command, ducts, well, trends, reference_pressure: reference, line } = summary;
  if (known(reference) || command === "fluid" || ducts || well || trends) return "absolute";
  const rows = (summary.runs ?? summary.rows ?? [line ?? {}]).filter((row) =>
    known(row.inlet_pressure),
  );
  const levels =
    runs.length > 0 ? runs.map((run) => runHasLevel(...run)) : rows.map(figuresHaveLevel);
  if (new Set(levels).size === 1) return levels[0] ? "absolute" : "relative";
}

const ratedFluids = (summary, solution) =>
  FLUIDS.filter(
    (fluid) =>
      summary.standard_densities?.[fluid] > 0 &&
      SIDES.some((side) => everNonzero(solution?.lines[`mass_flow_${fluid}_${side}`])),
  );

// As [key, label].
function switchesOf(runs) {
  return [
    pressureLevel === "absolute" && ["gauge", "Gauge pressures"],
    runs.some((run) => ratedFluids(...run).length > 0) && ["standard", "Standard rates"],
  ].filter(Boolean);
}

// While that switch is on, standard_rate_FLUID_SIDE takes the place of mass_flow_FLUID_SIDE. Its
// `measure` tells a gas from a liquid, whose field units differ.
function withStandardRates(summary, solution) {
  for (const fluid of PLACE.get("standard") ? ratedFluids(summary, solution) : []) {
    const { lines, about } = solution;
    const density = summary.standard_densities[fluid];
    const measure = `Standard ${density < HEAVIEST_GAS ? "gas" : "liquid"} rate`;
    for (const side of SIDES) {
      const [mass, name] = [`mass_flow_${fluid}_${side}`, `standard_rate_${fluid}_${side}`];
      lines[name] = lines[mass].map((flow) => (flow * 86400) / density);
      about[name] = { ...about[mass], name, measure, units: "Sm³/d" };
      delete lines[mass];
    }
  }
  return solution;
}
