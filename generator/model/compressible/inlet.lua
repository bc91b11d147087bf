-- An inlet of the compressible model. Its superficial velocities count at the reference pressure,
-- so they prescribe mass flows.

local graph = require "generator.compiler.graph"
local open_end = require "generator.model.open_end"

local inlet = {}
local abs, max, where, less = graph.abs, graph.max, graph.where, graph.less

local function flux_of(state, side, fluid)
  return side.superficial_velocity[fluid.name] / side.at(state.space.face_area_ratio)
end

local function given_fraction(side, fluid)
  local holdup = open_end.given_holdup(side)
  return fluid.name == "lower" and holdup or 1 - holdup
end

-- The inlet's own hold-up counts only where its flows are supercritical at that hold-up.
local function takes_holdup(state, side)
  local sum = 0
  for _, fluid in ipairs(side.holdup and state.fluids or {}) do
    sum = sum + (open_end.critical_fraction(state, side, fluid, abs(flux_of(state, side, fluid)))
      / max(given_fraction(side, fluid), 1e-9)) ^ 3
  end
  return less(1, sum)
end

--- A fluid's velocity, with that on the inlet's face in place.
---@param state State
---@param side Side
---@param fluid Fluid
---@return Node
function inlet.velocity(state, side, fluid)
  local flux = flux_of(state, side, fluid)
  -- Its slope is infinite where a flow that follows the state is zero.
  local least = max(graph.frozen(open_end.least_fraction(state, side, fluid, abs(flux))),
    state.vanished)
  local mass = where(takes_holdup(state, side),
    max(given_fraction(side, fluid), least) * fluid.face_density_ratio,
    max(fluid.face_scaled_mass, least))
  return graph.named("velocity_" .. fluid.name,
    where(side.is_face, side.inward * flux / mass, fluid.velocity))
end

--- The power that enters with a fluid, over its reference density and the reference area. It has
--- the kinetic energy of the first cell's centre.
---@param equations Equations
---@param side Side
---@param fluid Fluid
---@return Node
function inlet.power(equations, side, fluid)
  local balance = equations[fluid.name]
  local through = side.in_cell(equations.space.mean(balance.scaled_mass_flow))
  return side.inward * (side.at(balance.scaled_mass_flow) * side.in_cell(balance.potential)
    + through * side.at(fluid.velocity) * side.at(fluid.velocity, 1) / 2)
end

---@param routine Routine
---@param equations Equations
---@param side Side
function inlet.watch(routine, equations, side)
  local state = equations.state
  open_end.watch_holdup(routine, state, side, where(takes_holdup(state, side), 1, 0))
end

return inlet
