// The names and SI units of the figures in a run's summary, by their keys and in the order in
// which a page lists them.

const FIGURES = new Map(
  Object.entries({
    inlet_pressure: ["Inlet pressure", "Pa"],
    peak_inlet_pressure: ["Peak inlet pressure", "Pa"],
    pressure_drop: ["Pressure drop", "Pa"],
    pressure_gradient: ["Pressure gradient", "Pa/m"],
    holdup: ["Hold-up", "–"],
    liquid_inventory: ["Liquid content", "m³"],
    liquid_delivered: ["Liquid delivered", "m³"],
    surge_volume: ["Surge volume", "m³"],
    drain_rate: ["Drain rate", "m³/s"],
    outlet_temperature: ["Outlet temperature", "K"],
    lowest_temperature: ["Lowest temperature", "K"],
    lowest_temperature_time: ["Time of the lowest temperature", "s"],
    lowest_temperature_place: ["Distance of the lowest temperature", "m"],
    cooldown_time: ["Cooldown time", "s"],
    cooldown_place: ["Distance that cools first", "m"],
    mass_flow_upper: ["Outflow of the upper fluid", "kg/s"],
    mass_flow_lower: ["Outflow of the lower fluid", "kg/s"],
    growth_rate: ["Growth rate", "1/s"],
    period: ["Period", "s"],
    slip_margin: ["Slip margin", "m/s"],
    least_slip_margin: ["Least slip margin", "m/s"],
    ill_posed_time: ["Time of turning ill-posed", "s"],
    ill_posed_place: ["Distance of turning ill-posed", "m"],
    energy_initial: ["Initial energy", "J"],
    energy_final: ["Final energy", "J"],
    time: ["Time reached", "s"],
    stop: ["Time to stop", "s"],
    step: ["Last step", "s"],
    stable_step: ["Stable step", "s"],
    solve_seconds: ["Solve time", "s"],
    rhs_evaluations: ["Evaluations of the rates"],
  }),
);

// Any other key, such as `mass_error`, is a pure number that its own words name.
function figureOf(key) {
  const words = key.replaceAll("_", " ");
  const [name, unit] = FIGURES.get(key) ?? [words.charAt(0).toUpperCase() + words.slice(1)];
  return { key, name, unit, label: withUnit(name, unit) };
}

const withUnit = (name, unit) => (unit ? `${name} (${unit})` : name);

// As [key, heading], for a table.
const figureColumn = (key) => [key, figureOf(key).label];
