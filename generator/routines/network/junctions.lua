-- The kernel of a network's junctions. They are its cells, and do not touch each other. It gives
-- their ports and those ports' derivatives. The runtime sums their rates from the ducts' counters.

local along = require "generator.compiler.along"
local common = require "generator.routines.common"
local compressible_state = require "generator.model.compressible.state"
local exchange = require "generator.model.network.exchange"
local gradients_of = require "generator.compiler.gradient"
local graph = require "generator.compiler.graph"
local staggered = require "generator.space.staggered"

local max, primitive = graph.max, common.primitive

local NAMES = { "upper", "lower" }

local LEAST_DIVISOR = 1e-15 -- of a tracer, as in a duct

local function cells() return require "generator.model.thermal.cells" end

local function given(duct, name, unit)
  return duct.tables:coefficient { name = name, unit = unit, grid = "cell" }
end

-- The Amounts, each with its `unknown` and the `unit` of that in a cubic metre.
local function declare(duct)
  local amounts = exchange.amounts(duct)
  if duct.thermal then cells().declare(duct) end
  for index, amount in ipairs(amounts) do
    local component = duct.thermal and not amount.tracer and duct.medium.components[index]
    if amount.tracer then
      amount.unknown = duct:unknown { name = amount.name .. "_content", grid = "cell" }
    elseif duct.thermal then
      amount.unknown = component and component.unknown or duct.thermal.energy
    else
      amount.unknown = duct:unknown {
        name = "scaled_mass_" .. amount.name, grid = "cell", traits = { "MASS" },
        description = ("the %s layer"):format(amount.name),
      }
      duct.unknowns["scaled_mass_" .. amount.name] = amount.unknown
    end
    amount.unit = component and component.density or amount.fluid and duct.densities[amount.fluid]
      or cells().ENERGY_UNIT
  end
  duct.unknowns.u_upper, duct.unknowns.u_lower =
    { value = graph.node(0) }, { value = graph.node(0) }
  return amounts
end

local function height_of(duct, space)
  return duct.sloped and duct.gravity * space.elevation() or 0
end

local function port_value(work, port)
  local duct, state, masses = work.duct, work.state, {}
  for _, amount in ipairs(work.amounts) do
    if not amount.tracer then masses[amount.name] = amount.unit * amount.unknown.value end
  end
  if not port.tracer and port.name == "lightness" then return duct.medium.lightness(masses) end
  if not port.tracer and port.name == "water_fraction" then return masses.water / masses.total end
  for _, amount in ipairs(port.tracer and work.amounts or {}) do
    if amount.tracer == port.tracer then
      return amount.unknown.value / max(state.scaled_masses[amount.fluid], LEAST_DIVISOR)
    end
  end
  if port.carried then
    return state.phases[port.fluid][port.carried]
      + (port.carried == "enthalpy" and height_of(duct, work.space) or 0)
  end
  return port.fluid and state.scaled_masses[port.fluid]
    or port.name == "pressure" and duct.reference_pressure + state.gauge or state[port.name]
end

local function add_ports(routines, work)
  local routine = common.routine(routines,
    { name = "ports", purpose = "What the ducts read of each junction.", hot = true })
  for index, port in ipairs(exchange.ports(work.duct)) do
    work.ports[index] = graph.node(port_value(work, port))
    routine:fill(work.duct.tables:field {
      name = port.name, unit = port.unit, description = port.description, grid = "cell",
      key = port.tracer and port.tracer.key, traits = { port.description and "SUMMARISED" },
    }, work.ports[index], "cells")
  end
end

local function partials(number)
  return graph.field("partials_" .. number, "cell", ("in->partials[%d]"):format(number))
end

local function add_port_slopes(routines, work)
  local opening, fields = { "bind(in);" }, {}
  if work.duct.thermal then
    table.insert(routines, require("generator.routines.thermal.flash").slopes(work.duct, "slopes"))
    routines[#routines].inner, opening[2] = true, "slopes(in);"
  end
  local routine = common.routine(routines, {
    name = "port_slopes", purpose = "Each port's derivative by each unknown.", opening = opening,
  })
  for index, amount in ipairs(work.amounts) do fields[amount.unknown.value] = index end
  local gradients = gradients_of {
    fields = fields, numbers = {}, store = function(value) return value end,
  }
  for index, value in ipairs(work.ports) do
    local gradient = gradients:of(value)
    for _, column in ipairs(gradient) do
      routine:fill(partials((index - 1) * #work.amounts + column.quantity - 1), gradient[column],
        "cells")
    end
  end
end

local function add_observe(routines, work)
  local duct, state = work.duct, work.state
  local routine = common.routine(routines,
    { name = "observe", purpose = "What all junctions hold." })
  local function total(name, density)
    routine:set(duct.tables:trend { name = name },
      along.total(given(duct, "junction.volume", "m3") * density, "cells"))
  end
  local internal, weight = -state.gauge, 0
  for _, name in ipairs(NAMES) do
    local mass = state.scaled_masses[name]
    total("mass_" .. name, duct.densities[name] * mass)
    weight = weight + duct.densities[name] * mass * height_of(duct, work.space)
    internal = duct.thermal and 0 or internal + mass * duct.medium[name].enthalpy(state.gauge)
  end
  for _, amount in ipairs(work.amounts) do
    local held = amount.unit * amount.unknown.value
    if amount.tracer then
      total(amount.name .. "_total", held)
    elseif amount.name == "water" then
      total("mass_water", held)
    elseif amount.name == "enthalpy" then
      internal = held - weight
    end
  end
  total("liquid_inventory", state.holdup)
  total("internal_energy", internal)
  total("potential_energy", internal + weight)
  total("energy", internal + weight)
end

local function first_masses(routine, work)
  local duct, holdup = work.duct, primitive("holdup", "cell")
  local gauge = primitive("pressure", "cell") - duct.reference_pressure
  if duct.thermal then
    local start = require "generator.routines.thermal.start"
    local still = { upper = graph.node(0), lower = graph.node(0) }
    local first = start.first_state(duct, duct, work.space,
      { holdup = holdup, gauge = gauge, volume_ratio = 1, velocities = still })
    start.fill(routine, duct, first, still)
    return { upper = first.upper.scaled_mass, lower = first.lower.scaled_mass }
  end
  local masses = {
    upper = (1 - holdup) * duct.medium.upper.ratio(gauge),
    lower = holdup * duct.medium.lower.ratio(gauge),
  }
  for index, name in ipairs(NAMES) do
    routine:fill(work.amounts[index].unknown.value, masses[name], "cells")
  end
  return masses
end

local function first_tracer(duct, amount)
  return given(duct, amount.tracer.key .. ".initial", "1")
end

local function add_start(routines, work)
  local routine = common.routine(routines,
    { name = "start", purpose = "The initial state.", opening = {} })
  local masses = first_masses(routine, work)
  for _, amount in ipairs(work.amounts) do
    if amount.tracer then
      routine:fill(amount.unknown.value, masses[amount.fluid] * first_tracer(work.duct, amount),
        "cells")
    end
  end
end

-- Each fluid's mass and density. With `heat` it takes one step of Newton's method for the
-- temperature.
local function mixed_phases(routine, work, sums)
  local duct, gauge = work.duct, primitive("pressure", "cell") - work.duct.reference_pressure
  if not duct.thermal then
    local phases = {}
    for _, name in ipairs(NAMES) do
      phases[name] = {
        mass = sums[name], density = duct.densities[name] * duct.medium[name].ratio(gauge),
      }
    end
    return phases
  end
  local first = duct.thermal.temperature or given(duct, "initial.temperature", "K")
  sums.enthalpy = sums.enthalpy and sums.enthalpy - height_of(duct, work.space)
  local phases, temperature = require("generator.model.thermal.streams").settled(duct, sums,
    { gauge = gauge, temperature = first }, 1)
  if sums.enthalpy then routine:fill(first, temperature, "cells") end
  if sums.light then
    routine:fill(given(duct, "initial.lightness", "1"),
      sums.light / max(1 - (sums.water or 0), LEAST_DIVISOR), "cells")
  end
  if sums.water then
    routine:fill(given(duct, "initial.water_fraction", "1"), sums.water, "cells")
  end
  return phases
end

local function add_mix(routines, work)
  local routine = common.routine(routines, {
    name = "mix", purpose = "What the first state needs, from a kilogram of each mixture.",
    opening = {},
  })
  local sums = {}
  for index, amount in ipairs(work.amounts) do
    if not amount.tracer then sums[amount.name] = partials(index - 1) end
  end
  local phases = mixed_phases(routine, work, sums)
  local lower = max(phases.lower.mass, 0) / phases.lower.density
  routine:fill(primitive("holdup", "cell"),
    lower / (lower + max(phases.upper.mass, 0) / phases.upper.density), "cells")
  for index, amount in ipairs(work.amounts) do
    if amount.tracer then
      routine:fill(first_tracer(work.duct, amount),
        partials(index - 1) / max(phases[amount.fluid].mass, LEAST_DIVISOR), "cells")
    end
  end
end

local function add_prepare(routines, work)
  local duct = work.duct
  local routine = common.routine(routines,
    { name = "prepare", purpose = "The units of the unknowns.", opening = {} })
  for index, amount in ipairs(work.amounts) do
    routine:set(graph.number(("in->joint->units[%d]"):format(index - 1)), amount.unit)
  end
  for _, array in ipairs(duct.tables.derived) do
    routine:fill(array, duct.tables.derived[array], "cells")
  end
end

---@param duct Duct
---@return Program
return function(duct)
  local work = { duct = duct, amounts = declare(duct), space = staggered(duct), ports = {} }
  local routines = {}
  work.state = compressible_state.primitives(duct, work.space)
  if duct.thermal then require("generator.routines.thermal.flash").add(routines, work, {}) end
  common.routine(routines, {
    name = "bind", purpose = "Each junction's pressure and temperature.", hot = true, inner = true,
    opening = { duct.thermal and "flash(in);" },
  })
  add_ports(routines, work)
  add_port_slopes(routines, work)
  add_observe(routines, work)
  add_start(routines, work)
  add_mix(routines, work)
  if duct.thermal then
    cells().trust(common.routine(routines,
      { name = "check", purpose = "Keeps where the next flash may begin." }), duct)
  end
  add_prepare(routines, work)
  return {
    duct = duct, routines = routines, spare_ghosts = 8,
    facts = {
      { "dissipative", true }, { "changes_phase", duct.medium.changes_phase },
      { "mass_arrays", duct.medium.changes_phase
        and { duct.tables.slots.flashed_upper, duct.tables.slots.flashed_lower } or nil },
      { "end_traits", { { code = "TFM_REFLECTS" }, { code = "TFM_REFLECTS" } } },
    },
  }
end
