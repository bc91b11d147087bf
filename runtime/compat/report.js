// What the report must know of the files of releases 1.0 and 1.1, which do not say it themselves.

const END_ROLES_2 = new Map(Object.entries({ inflow: "inlet", outflow: "outlet" }));
const FITTINGS_2 = new Map(Object.entries({ valves: "face", sources: "cell" }));
const COEFFICIENT_UNITS_2 = { roughness: "m" };

const BUDGET_1 = new Map([
  ["boundary_work", { sign: 1, label: "work at the ends" }],
  ["drive_work", { sign: 1, label: "work of the drive" }],
  ["wall_dissipation", { sign: -1, label: "wall friction" }],
  ["interface_dissipation", { sign: -1, label: "interface friction" }],
  ["viscous_dissipation", { sign: -1, label: "axial viscosity" }],
  ["numerical_dissipation", { sign: -1, label: "numerical dissipation" }],
]);

function markBudget1(lines) {
  if (lines.some((line) => line.sign)) return;
  for (const line of lines) Object.assign(line, BUDGET_1.get(line.name));
}

const KEY_UNITS_1 = [
  [/^(time\.(stop|step)|output\.every)$/, "s"],
  [/^length$|(diameter|\.height|\.width|\.offset|\.roughness)$/, "m"],
  [/\.u_(upper|lower)$|\.superficial_velocity\./, "m/s"],
  [/\.mass_flow\./, "kg/s"],
  [/\.volume_flow\./, "m3/s"],
  [/\.pressure$/, "Pa"],
  [/\.density$/, "kg/m3"],
  [/\.viscosity$/, "Pa s"],
  [/\.axial_viscosity$/, "m2/s"],
  [/^surface_tension$/, "N/m"],
  [/^gravity$/, "m/s2"],
  [/^inclination$/, "deg"],
  [/\.wavenumber$/, "rad/m"],
  [/(holdup|cfl|rtol)$/, "1"],
];

const unitOfKey1 = (key) => KEY_UNITS_1.find(([pattern]) => pattern.test(key))?.[1];
