-- The initial state of fluids that have a temperature, and the guess of a steady flow's
-- temperature.

local along = require "generator.compiler.along"
local balances = require "generator.model.thermal.balances"
local cells = require "generator.model.thermal.cells"
local common = require "generator.routines.common"
local compressible_state = require "generator.model.compressible.state"
local context = require "generator.context"
local feed = require "generator.model.network.feed"
local graph = require "generator.compiler.graph"
local media = require "generator.model.media.medium"
local streams = require "generator.model.thermal.streams"
local wall = require "generator.model.thermal.wall"

local start = {}
local max, min, where, less, primitive = graph.max, graph.min, graph.where, graph.less,
  common.primitive

local LEAST_FLOW = 1e-20 -- kg/s
local LARGEST_CORRECTION = 50 -- K in one round

local function given_on_cells(duct, name, unit)
  return duct.tables:coefficient { name = "initial." .. name, unit = unit, grid = "cell" }
end

local function first_temperature(duct)
  return duct.thermal.temperature or given_on_cells(duct, "temperature", "K")
end

local function downstream(duct, space, value)
  return feed.choose(duct, space.right(value), space.left(value))
end

local function upstream(duct, space, value)
  return feed.choose(duct, space.left(value), space.right(value))
end

-- On faces, in kg/s away from the feed: what has entered so far of one of `streams.nominal`.
local function entered(duct, name)
  local sources, added = duct.sources, 0
  if sources then
    local flow = streams.nominal(duct, sources.flows)[name]
    added = sources:sum_to_the_left("nominal_" .. name, flow)
      - feed.choose(duct, 0, sources:sum(flow))
  end
  return feed.by_inlet(duct, function() return streams.nominal(duct, duct.inlet.fed)[name] end,
    function() return feed.nominal(duct, name) end) + feed.direction(duct) * added
end

-- In a steady flow, a cell has the composition of all that has entered up to there.
local function composition(duct, space)
  local medium = duct.medium
  if not medium.changes_phase then return medium.feed end
  local masses = medium.mixture(given_on_cells(duct, "lightness", "1"),
    medium.feed.water and given_on_cells(duct, "water_fraction", "1") or 0)
  if not feed.exists(duct) then return masses end
  local total = max(entered(duct, "upper") + entered(duct, "lower"), 0) + LEAST_FLOW
  for _, name in ipairs { "light", masses.water and "water" } do
    masses[name] = where(context.steady_start, downstream(duct, space,
      (entered(duct, name) + LEAST_FLOW * medium.feed[name]) / total), masses[name])
  end
  return masses
end

--- The state that has the primitives' hold-up and pressure. Each of its phases has the `share` of
--- the mass that it would have in a steady flow.
---@param duct Duct
---@param plain Duct the same without the rules of its ends
---@param space Space
---@param given Primitives
---@return State
function start.first_state(duct, plain, space, given)
  given.temperature = first_temperature(duct)
  given.phases = duct.medium.flash(given, composition(duct, space))
  given.scaled_masses = {}
  for name, content in pairs { upper = given.volume_ratio - given.holdup, lower = given.holdup } do
    local phase = given.phases[name]
    phase.share, phase.mass = phase.mass, content * phase.density
    given.scaled_masses[name] = phase.mass / duct.densities[name]
  end
  return compressible_state.of(plain, space, given)
end

--- A fluid's flow of scaled mass in a steady flow that changes phase, over the reference area.
---@param duct Duct
---@param first State
---@param fluid Fluid
---@return Node
function start.flashed_flow(duct, first, fluid)
  return feed.direction(duct) * (entered(duct, "upper") + entered(duct, "lower"))
    * upstream(duct, first.space, fluid.phase.share)
    / (fluid.reference_density * duct.reference.area)
end

-- A ring that the case gives no temperature has that of steady conduction.
local function fill_rings(routine, first)
  local thermal, passed = first.duct.thermal, 0
  if not thermal.rings[1] then return end
  local resistances = wall.resistances(first)
  local flow = wall.conductance(first) * (first.temperature - thermal.heat.ambient)
  for index, ring in ipairs(thermal.rings) do
    passed = passed + resistances[index]
    routine:fill(ring.unknown.value,
      where(less(0, ring.initial), ring.initial, first.temperature - flow * passed), "cells")
  end
end

--- Fills all unknowns but the velocities.
---@param routine Routine
---@param duct Duct
---@param first State
---@param velocities table<string, Node> by fluid
function start.fill(routine, duct, first, velocities)
  local phases = { upper = first.upper.phase, lower = first.lower.phase }
  table.insert(routine.opening, common.ghosts(duct, first.temperature))
  for _, component in ipairs(duct.medium.components) do
    local mass = 0
    for _, name in ipairs { "upper", "lower" } do
      mass = mass + phases[name].mass * component.share_of(phases[name], name)
    end
    routine:fill(component.unknown.value, mass / component.density, "cells")
  end
  for _, kind in ipairs { "guessed", "trusted" } do
    local gauge, temperature = cells.guesses(duct, kind)
    routine:fill(gauge, first.gauge, "cells")
    routine:fill(temperature, first.temperature, "cells")
  end
  if not duct.thermal.energy then return end
  local conditions = {
    gauge = first.gauge, temperature = first.temperature, volume = first.volume_ratio, kinetic = {},
  }
  for _, fluid in ipairs(first.fluids) do
    fluid.velocity = velocities[fluid.name]
    conditions.kinetic[fluid.name] = cells.mechanical_energy(duct, first.space, fluid.velocity)
  end
  routine:fill(duct.thermal.energy.value,
    select(2, cells.contents(duct, first.space, conditions, phases)) / cells.ENERGY_UNIT, "cells")
  fill_rings(routine, first)
end

-- In W: what the guessed flows bring into each cell and take out, as donor cells, and how much more
-- they take out for each kelvin.
local function carried_by_guess(equations)
  local duct, state, space = equations.duct, equations.state, equations.space
  local inlet, flux, capacity = duct.inlet, 0, 0
  for _, fluid in ipairs(state.fluids) do
    local flow, energy = primitive(fluid.name .. "_flow", "face"),
      upstream(duct, space, equations[fluid.name].potential)
    if inlet then
      flow = where(inlet.is_face, inlet.inward * inlet.superficial_velocity[fluid.name], flow)
      energy = feed.by_inlet(duct, function()
        return where(inlet.is_face, streams.records(duct, inlet)[fluid.name].enthalpy
          + streams.mechanical_energy(state, inlet, fluid.name), energy)
      end, function() return energy end)
    end
    flow = duct.reference.area * fluid.reference_density * flow
    flux = flux + flow * energy
    capacity = capacity + graph.abs(flow) * upstream(duct, space, fluid.phase.heat_capacity)
  end
  for _, side in ipairs(duct.network and duct.sides or {}) do
    if side.pressure then
      flux = where(graph.all(side.is_face, less(0, side.inward * context.direction)),
        side.inward * feed.entering(duct, "enthalpy"), flux)
    end
  end
  return -space.jump(flux), capacity
end

--- Adds the routine that corrects the first temperatures, by one sweep along the flow.
---@param routines Routine[]
---@param equations Equations
function start.add_guess(routines, equations)
  local duct, state, space = equations.duct, equations.state, equations.space
  if not (duct.thermal.energy and feed.exists(duct)) then return end
  local routine = common.routine(routines, {
    name = "guess_temperature", purpose = "Brings the first temperatures nearer to steady ones.",
  })
  local gain, capacity = carried_by_guess(equations)
  local conductance = space.cell_length * wall.conductance(state)
  gain = gain + space.cell_length * balances.heating(duct) + balances.pumping(equations)
    - conductance * (state.temperature - (duct.thermal.heat.ambient or 0))
    + (duct.sources and duct.sources:scatter("power", balances.of_sources(equations).enthalpy) or 0)
  local per_capacity = 1 / (downstream(duct, space, capacity) + conductance + LEAST_FLOW)
  local correction = along.carried(
    { duct.tables:scratch("correction", "cell", 0), duct.tables:scratch("shares", "cell", 1) },
    gain * per_capacity, upstream(duct, space, capacity) * per_capacity,
    duct.network and "(ptrdiff_t)" .. context.direction.detail or duct.inlet.inward)
  local temperature = first_temperature(duct)
  local corrected = media.bounded_temperature(duct.medium,
    temperature + max(-LARGEST_CORRECTION, min(correction, LARGEST_CORRECTION)))
  routine:set(common.answer "residual", space.largest(graph.abs(corrected - temperature)))
  routine:fill(temperature, corrected, "cells")
end

return start
