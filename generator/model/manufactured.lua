-- The sources that make a case's `exact` fields a solution. The model is read on the continuum,
-- with the case's own section and terms, and what its rates lack of the fields' is added on the
-- grid.

local add_compressible_momentum = require "generator.model.compressible.momentum"
local add_incompressible_momentum = require "generator.model.incompressible.momentum"
local compressible_state = require "generator.model.compressible.state"
local context = require "generator.context"
local continuum = require "generator.space.continuum"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"
local incompressible_state = require "generator.model.incompressible.state"
local record = require "generator.record"
local source_law = require "generator.model.source_law"

local manufactured = {}

-- Every scheme tends to the same differential equations.
local function smooth_duct(duct)
  return record.copy(duct, {
    given = setmetatable({ exact = false }, { __index = duct.given }), inlet = false, sides = {},
    donor_limits = {}, advection = "central", dissipative = false, conserve = "energy",
    stiff_weight = 1,
  })
end

local function require_continuum(equations)
  local fault = equations.nonuniform
  if not fault then return equations end
  error({ key = fault.key, message = ("%s %s, so the sources of a manufactured solution cannot be "
    .. "derived for it"):format(fault.key, fault.cause) }, 0)
end

-- Gives the function that puts these fields, with their derivatives, in place of the variables.
local function inserting(space, fields)
  local values = {}
  for _, name in ipairs(space.variables) do
    local lower = name:match "^(.*_s*)s$"
    values[space[name]] = fields[name]
      or space.gradient(values[space[(lower:gsub("_$", ""))]])
  end
  return function(value) return graph.substitute(graph.node(value), values) end
end

local function rate_of(space, value) return derivative.partial(value, space.time()) end

-- Without an exact pressure, it passes linearly from one end's to the other's.
local function pressure_gradient(duct, space, exact)
  if exact.pressure then return space.gradient(exact.pressure) end
  local left, right = duct.sides[1].pressure, duct.sides[2].pressure
  return duct.periodic and duct.drive or left and right and (right - left) / context.length or 0
end

-- Each of these gives the space, each fluid's gain of scaled mass, and the force on each.
local function of_incompressible(duct, real, fields_on)
  local space = continuum.of_whole_duct(real, { "holdup", "flux" })
  local exact, total = fields_on(space), graph.field "total"
  local flux = space.face_area_ratio * exact.holdup * exact.u_lower
  local exact_total = flux + space.face_area_ratio * (1 - exact.holdup) * exact.u_upper
  local equations = require_continuum(add_incompressible_momentum(
    incompressible_state(smooth_duct(duct), space, total), rate_of(space, exact_total)))
  local insert = inserting(space, { holdup = exact.holdup, flux = flux })
  local function of_exact(value)
    return graph.substitute(insert(value), { [total] = exact_total })
  end
  local gain = rate_of(space, exact.holdup) - of_exact(equations.holdup_rate)
  local by_flux = space.per_face_area(rate_of(space, flux)) - of_exact(equations.flux_rate)
  local by_pressure = pressure_gradient(duct, space, exact) - of_exact(equations.pressure_gradient)
  return space, { upper = -gain, lower = gain }, {
    upper = (1 - exact.holdup) * by_pressure - duct.densities.upper * by_flux,
    lower = exact.holdup * by_pressure + duct.densities.lower * by_flux,
  }
end

local function of_compressible(duct, real, fields_on)
  local space = continuum.of_whole_duct(real, { "holdup", "pressure", "u_upper", "u_lower" })
  local exact = fields_on(space)
  local state = compressible_state.of(smooth_duct(duct), space, {
    holdup = space.holdup, gauge = space.pressure,
    velocities = { upper = space.u_upper, lower = space.u_lower },
  })
  local equations = require_continuum(add_compressible_momentum(state))
  -- The exact pressure is the interface's, and the variable is the one that sets the densities.
  local at_interface = exact.pressure - duct.reference_pressure
  exact.pressure = at_interface
  for _ = 1, 4 do
    exact.pressure = at_interface - graph.substitute(state.to_interface,
      { [space.holdup] = exact.holdup, [space.pressure] = exact.pressure })
  end
  local of_exact, gains, forces = inserting(space, exact), {}, {}
  for _, fluid in ipairs(state.fluids) do
    local name, mass = fluid.name, of_exact(fluid.scaled_mass)
    gains[name] = rate_of(space, mass) - of_exact(equations[name].scaled_mass_rate)
    forces[name] = fluid.reference_density * mass
      * (rate_of(space, exact["u_" .. name]) - of_exact(equations[name].acceleration))
  end
  return space, gains, forces
end

-- The energy that the gains of mass bring in a second, at the state's own velocities or fluxes.
local function power_of(equations, gains)
  local duct, state, space = equations.duct, equations.state, equations.space
  local on_cells, on_faces = 0, 0
  for _, fluid in ipairs(state.fluids) do
    local mass = fluid.reference_density * gains[fluid.name]
    on_cells = on_cells + mass * (duct.compressible and equations[fluid.name].potential or 0)
    on_faces = on_faces + (duct.compressible and 1 or -1) * space.mean_fraction(mass)
      * fluid.velocity * fluid.velocity / 2
  end
  if duct.compressible then
    return duct:integral(space, on_cells)
      + duct:integral(space, on_faces, duct.inlet and duct.inlet.is_face)
  end
  on_cells = gains.lower * equations.exchange_potential
  local power = duct:integral(space, on_cells) + duct:integral(space, on_faces)
  -- The work of an open end has all that its own half cell gains.
  for _, side in ipairs(duct.has_outlet and duct.sides or {}) do
    if side.role ~= "wall" then
      power = power - (side.in_cell(on_cells) + side.at(on_faces))
        * side.in_cell(state.section.area * space.cell_length) / 2
    end
  end
  return power
end

--- The sources, as one line of the energy budget.
---@param duct Duct
---@param fields_on fun(space: Space): table<string, Node> the exact fields
---@return Force
function manufactured.force(duct, fields_on)
  local gains = {}
  local function on(equations)
    local real = equations.space
    local space, own_gains, forces =
      (duct.compressible and of_compressible or of_incompressible)(duct, real, fields_on)
    for _, name in ipairs { "upper", "lower" } do
      gains[name] = graph.named("manufactured_gain_" .. name, space.on("cell", own_gains[name]))
      local flow = gains[name] * real.volume "cell"
      equations[name].source = equations[name].source + flow
      table.insert(equations.counters, {
        row = source_law.mass_added(name, "manufactured"), fluid = name,
        rate = duct.densities[name] * duct:integral(real, gains[name]),
      })
    end
    return graph.named("manufactured_force_upper", space.on("face", forces.upper)),
      graph.named("manufactured_force_lower", space.on("face", forces.lower))
  end
  return {
    name = "manufactured", work = "work of the manufactured solution's sources", on = on,
    per_volume = true, bounded = true,
    power = function(equations) return power_of(equations, gains) end,
  }
end

return manufactured
