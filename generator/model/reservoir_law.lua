-- What a reservoir gives at the pressure of its sand face, as an end or as a zone.
--
-- Its mass flow is a state that settles on the law as fast as the fluid in half a cell can be
-- moved. So the law may be as steep as it likes, and the search for an operating point can hold the
-- flow. That search sets every reservoir's flow as one `context.well_fraction` of its potential.

local context = require "generator.context"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"

local reservoir_law = {}
local abs, max, min, where, less = graph.abs, graph.max, graph.min, graph.where, graph.less

-- No potential is more than a duct full of liquid at this speed, in m/s.
local FASTEST = 100

-- In kg/s/Pa for each m2 of the duct: the productivity that stands for none, where a number must.
local BOUNDLESS = 1e9

-- While a steady state is sought the flow is this much heavier, so that it does not show the
-- round-off in a stiff liquid's pressure.
local SEEKING_INERTIA = 1e4

-- Vogel (1968), with the productivity as its slope at the reservoir's pressure, and linear above.
local function vogel(given, pressure)
  local ratio = max(pressure, 0) / given.pressure.value
  return given.productivity * given.pressure.value
    * where(less(ratio, 1), (1 - 0.2 * ratio - 0.8 * ratio * ratio) / 1.8, 1 - ratio)
end

--- Whether the reservoir holds its pressure at any flow.
---@param given table
---@return boolean
function reservoir_law.is_boundless(given)
  return given.law == "linear" and not given.productivity
end

--- The mass flow into the duct, whether or not the reservoir takes any back.
---@param duct Duct
---@param given table
---@param pressure Expression
---@return Node
function reservoir_law.offered(duct, given, pressure)
  if type(given.law) == "function" then return graph.node(given.law(pressure)) end
  return given.law == "vogel" and vogel(given, pressure)
    or (given.productivity or BOUNDLESS * duct.reference.area) * (given.pressure.value - pressure)
end

--- How much more it offers for each pascal less. This has no derivative.
---@param duct Duct
---@param given table
---@param pressure Node
---@return Node
function reservoir_law.productivity(duct, given, pressure)
  local variable = graph.number "sandface_pressure"
  return graph.frozen(abs(graph.substitute(
    derivative.partial(reservoir_law.offered(duct, given, variable), variable),
    { [variable] = pressure })))
end

-- What goes back is the mixture in the cell, so that neither fluid is overdrawn.
local function parts_of(duct, given, flow, gas_in_cell)
  local coming, going = max(flow, 0), given.backflow and min(flow, 0) or 0
  local gas, medium = given.gas_fraction or 0, duct.medium
  local liquid = given.gas_fraction and coming * (1 - gas) or 0
  local water = given.gas_fraction and medium.changes_phase and medium.feed.water
    and liquid * medium.feed_water or nil
  return {
    feed = not given.gas_fraction and coming or nil, water = water,
    upper = coming * gas + going * gas_in_cell,
    lower = liquid - (water or 0) + going * (1 - gas_in_cell),
  }
end

local function gas_share(state)
  local upper = state.upper.reference_density * max(state.upper.scaled_mass_in_duct, 0)
  return upper / (upper + state.lower.reference_density * max(state.lower.scaled_mass_in_duct, 0))
end

---@class Sandface where a reservoir meets the duct
---@field pressure fun(state: State): Node
---@field in_cell fun(value: Node): Node
---@field passing (fun(equations: Equations): Node)|nil the mass flow just inside the duct

--- Adds a reservoir that feeds the duct.
---@param duct Duct
---@param given table
---@param key string
---@param sandface Sandface
---@return table<string, Expression> flows as a source has them, in kg/s
function reservoir_law.add(duct, given, key, sandface)
  local function measure(value_of)
    return duct:measure(function(equations) return value_of(equations.state, equations) end, 0, key)
  end
  local area, pressure = duct.reference.area, measure(sandface.pressure)
  local potential = max(0, min(reservoir_law.offered(duct, given, graph.node(0)),
    FASTEST * duct.densities.lower * area))
  local flow, own = duct:integrate {
    key = key .. ".mass_flow", unit = "kg/s", initial = context.well_fraction * potential,
    scale = duct.densities.lower * area,
  }
  local offered, lag = reservoir_law.offered(duct, given, pressure), duct:lag()
  local inertia = measure(function(state) return sandface.in_cell(state.space.cell_length) end)
    / (2 * area) * where(context.seeking_steady, SEEKING_INERTIA, 1)
  local rate = (offered - flow)
    / max(lag, inertia * reservoir_law.productivity(duct, given, pressure))
  own.rate = where(context.holds_well, (own.initial - flow) / lag,
    given.backflow and rate or max(rate, -flow / lag))
  own.damping = 1 / lag
  own.first = where(context.steady_start, flow, reservoir_law.is_boundless(given)
    and measure(function(_, equations) return sandface.passing(equations) end) or offered)
  table.insert(duct.wells, {
    pressure = pressure, potential = potential, flow = given.backflow and flow or max(flow, 0),
    offered = reservoir_law.offered(duct, given, pressure + context.well_shift),
    takes_back = given.backflow,
  })
  return parts_of(duct, given, flow,
    measure(function(state) return sandface.in_cell(gas_share(state)) end))
end

return reservoir_law
