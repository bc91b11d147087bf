-- The heat that passes between the fluid and its surroundings. A wall of layers is a few *rings* in
-- each cell. Each has one temperature, and touches only its two neighbours.

local cells = require "generator.model.thermal.cells"
local graph = require "generator.compiler.graph"

local wall = {}
local named, max = graph.named, graph.max

-- Of a laminar flow in a pipe whose wall has one temperature.
local LEAST_NUSSELT = 3.66

-- The difference in density, over the density, that stirs a fluid at rest. A liquid or a dense gas
-- has it when the wall is about 1 K colder.
local BUOYANCY = 1e-3

--- Adds an unknown for each ring's temperature.
---@param duct Duct
---@param given table the keys of `heat`
function wall.declare(duct, given)
  for index, ring in ipairs(given.rings or {}) do
    duct.thermal.rings[index] = {
      capacity = ring.capacity, resistance = ring.resistance, initial = ring.initial,
      unknown = duct:unknown {
        name = "wall_temperature_" .. index, unit = "K", grid = "cell", traits = { "LOCAL" },
        description = "the temperature of a ring of the wall",
      },
    }
  end
end

-- The larger of Colburn's (1933) forced convection, Nu = 0.023 Re^0.8 Pr^(1/3), and McAdams's
-- (1954) natural convection, Nu = 0.13 (Gr Pr)^(1/3).
local function film_of(state, fluid, diameter)
  local duct, phase = state.duct, fluid.phase
  local viscosity = max(phase.viscosity, 1e-7)
  local per_speed = phase.density * diameter / viscosity
  local reynolds_squared = 2 * per_speed * per_speed
    * cells.mechanical_energy(duct, state.space, fluid.velocity)
  local grashof = BUOYANCY * duct.gravity * diameter * per_speed * per_speed
  local stirring = max(0.023 ^ 3 * reynolds_squared * max(reynolds_squared, 1) ^ 0.2,
    0.13 ^ 3 * grashof)
  local conductivity = phase.conductivity
  return named("film_" .. fluid.name, max(stirring * viscosity * phase.heat_capacity
    * conductivity * conductivity, (LEAST_NUSSELT * conductivity) ^ 3) ^ (1 / 3) / diameter)
end

-- In K m/W, from the fluid to the wall's inner face.
local function film_resistance(state, given)
  local section = state.section
  if given.inner_film then return 1 / (given.inner_film * section.perimeter) end
  local diameter = 4 * section.area / section.perimeter
  local wetted = section.wetted(state.bounded_holdup)
  return named("film_resistance", 1 / (wetted * film_of(state, state.lower, diameter)
    + (section.perimeter - wetted) * film_of(state, state.upper, diameter)))
end

--- The resistances in K m/W: from the fluid to the first ring, and from each ring outwards.
---@param state State
---@return Node[]
function wall.resistances(state)
  local given, rings = state.duct.thermal.heat, state.duct.thermal.rings
  local resistances = { film_resistance(state, given) + given.inner_resistance }
  for index, ring in ipairs(rings) do resistances[index + 1] = ring.resistance end
  return resistances
end

--- From the fluid to the surroundings in a steady state, in W/(m K).
---@param state State
---@return Expression
function wall.conductance(state)
  local given, sum = state.duct.thermal.heat, 0
  if not given.rings then return (given.u_value or 0) * state.section.perimeter end
  for _, resistance in ipairs(wall.resistances(state)) do sum = sum + resistance end
  return 1 / sum
end

--- The heat flows in W/m: out of the fluid, and then out of each ring. The last one is lost.
---@param state State
---@return Expression[]
function wall.flows(state)
  local given, rings = state.duct.thermal.heat, state.duct.thermal.rings
  if not given.rings then
    return { given.u_value and wall.conductance(state) * (state.temperature - given.ambient) or 0 }
  end
  local flows = {}
  for index, resistance in ipairs(wall.resistances(state)) do
    local inner = index == 1 and state.temperature or rings[index - 1].unknown.value
    local outer = rings[index] and rings[index].unknown.value or given.ambient
    flows[index] = named("heat_flow_" .. index, (inner - outer) * (index == 1 and 1 / resistance
      or state.space.coefficient("ring_conductance_" .. index, "W/(m K)", 1 / resistance)))
  end
  return flows
end

--- A bound on how fast these flows remove a difference of temperature, on cells.
---@param state State
---@return Node
function wall.damping(state)
  local duct, capacity = state.duct, cells.wall_capacity(state.duct, state.space)
  for _, fluid in ipairs(state.fluids) do
    -- Half of it bounds the heat capacity at a constant volume.
    capacity = capacity + max(fluid.phase.mass, 0) * fluid.phase.heat_capacity / 2
  end
  capacity = capacity * state.section.area
  if not duct.thermal.rings[1] then return wall.conductance(state) / capacity end
  local resistances = wall.resistances(state)
  local rate = 2 / (resistances[1] * capacity)
  for index, ring in ipairs(duct.thermal.rings) do
    rate = max(rate, 2 * (1 / resistances[index] + 1 / resistances[index + 1]) / ring.capacity)
  end
  return rate
end

return wall
