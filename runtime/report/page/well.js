// Where a well flows, on the page of `steady`.

function wellFacts({ dead, operating_points: points, shut_in: shutIn }) {
  const flowing = points.findLast(({ stable }) => stable);
  const pressure = (value) => figureText(value, "Pa", "pressure", 5);
  return [
    ["The well", dead ? "is dead" : "flows"],
    ["Its rate", figureText(flowing?.mass_flow, "kg/s")],
    ["Flowing pressure", pressure(flowing?.pressure)],
    ["Shut in, at the reservoir", pressure(shutIn.sandface_pressure)],
    ["At the outlet, over liquid", pressure(shutIn.outlet_pressure_over_liquid)],
    ["At the outlet, over gas", pressure(shutIn.outlet_pressure_over_gas)],
    ["Still liquid's elevation", figureText(shutIn.liquid_elevation, "m")],
  ];
}

function addWell(page, well) {
  addFacts(page, wellFacts(well), "lead");
  if (well.curves.length === 0) return;
  const curve = (label, key, index) => ({
    label,
    x: pluck(well.curves, "mass_flow"),
    y: well.curves.map((row) => row[key] ?? NaN),
    width: 2,
    ...lineStyle(index),
  });
  const crossings = (label, stable, style) => {
    const points = well.operating_points.filter((point) => point.stable === stable);
    return pointSeries(label, points, "mass_flow", "pressure", style);
  };
  const unsteady = well.curves.filter(({ steady }) => !steady);
  const doubtful = { colour: GREY, marker: MARKERS[4], hollow: true, size: 4 };
  new Chart(addCharts(page, "Operating points"), {
    key: "operating_points",
    title: "Inflow and lift",
    note: "The well flows where the reservoir has just the pressure that the duct needs.",
    shape: "wide.tall",
    x: { label: "Mass flow from the reservoir (kg/s)" },
    y: { label: "Inlet pressure (Pa)" },
    series: [
      curve("lift: what the duct needs", "needed_pressure", 0),
      curve("inflow: what the reservoir has", "available_pressure", 1),
      ...pointSeries("no steady flow found", unsteady, "mass_flow", "needed_pressure", doubtful),
      ...crossings("stable", true),
      ...crossings("unstable", false, { colour: VERMILION, marker: MARKERS[3], hollow: true }),
    ],
  });
}
