-- What enters a duct whose fluids have a temperature, through an end or a source, and what leaves.

local cells = require "generator.model.thermal.cells"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"
local media = require "generator.model.media.medium"
local open_end = require "generator.model.open_end"
local upwinding = require "generator.model.upwinding"

local streams = {}
local max, min = graph.max, graph.min

local NAMES = { "upper", "lower" }

local LEAST_FLOW = 1e-30 -- kg/s

--- The names of what a kilogram of a fluid carries, besides its mass.
---@param duct Duct
---@return string[]
function streams.carried(duct)
  local names = { duct.thermal.heat and "enthalpy" or nil }
  for index = 2, duct.medium.changes_phase and #duct.medium.components or 0 do
    names[#names + 1] = duct.medium.components[index].name
  end
  return names
end

-- A fluid's part of the feed, with more of one phase by itself.
local function joined(duct, parts)
  local stream, weight = { flow = 0 }, 0
  for index, part in ipairs(parts) do
    part.weight = max(part.flow, index == 1 and LEAST_FLOW or 0)
    stream.flow, weight = stream.flow + part.flow, weight + part.weight
  end
  for _, name in ipairs(streams.carried(duct)) do
    stream[name] = parts[1].phase[name]
    for index = 2, #parts do
      local own = parts[index].phase[name] or name == parts[index].pure and 1 or 0
      stream[name] = stream[name] + parts[index].weight / weight * (own - parts[1].phase[name])
    end
  end
  return stream
end

---@class Stream one fluid's `flow` in kg/s, and each of `streams.carried` in a kilogram of it

--- The fluids that given mass flows make at a pressure and a temperature.
---@param duct Duct
---@param flows table<string, Expression> `upper` and `lower`; of a table also `feed` and `water`
---@param conditions Conditions
---@return { upper: Stream, lower: Stream }
function streams.of(duct, flows, conditions)
  local phases, made = duct.medium.flash(conditions, duct.medium.feed), {}
  for _, name in ipairs(NAMES) do
    local parts = { { phase = phases[name], flow = flows[name] or 0 } }
    if duct.medium.changes_phase then
      local alone = name == "upper" and phases.gas or phases.oil
      parts[1].flow = (flows.feed or 0) * phases[name].mass
      parts[2] = flows[name] and { phase = alone, flow = flows[name] }
      parts[#parts + 1] = name == "lower" and flows.water
        and { phase = phases.water, flow = flows.water, pure = "water" } or nil
    end
    made[name] = joined(duct, parts)
  end
  return made
end

local function mixed(phases, name)
  return (phases.upper.mass * phases.upper[name] + phases.lower.mass * phases.lower[name])
    / (phases.upper.mass + phases.lower.mass)
end

--- How much of each of `streams.carried` a source adds in a second. What it takes out is as its
--- cell has it.
---@param duct Duct
---@param flows table<string, Expression> as for `streams.of`
---@param entering Phases
---@param own Phases of its cell
---@return table<string, Node>
function streams.through_source(duct, flows, entering, own)
  local added = {}
  for _, name in ipairs(streams.carried(duct)) do
    local function add(flow, coming, going)
      added[name] = (added[name] or 0) + max(flow, 0) * coming + min(flow, 0) * going
    end
    add(flows.upper, (entering.gas or entering.upper)[name] or 0, own.upper[name])
    add(flows.lower, (entering.oil or entering.lower)[name] or 0, own.lower[name])
    if flows.feed then add(flows.feed, mixed(entering, name), mixed(own, name)) end
    if flows.water then
      add(flows.water, entering.water[name] or name == "water" and 1 or 0, own.lower[name])
    end
  end
  return added
end

--- The flows of the two fluids and of a table's components at the reference pressure and
--- temperature, which need no state.
---@param duct Duct
---@param flows table<string, Expression> as for `streams.of`
---@return table<string, Expression>
function streams.nominal(duct, flows)
  if not duct.medium.changes_phase then return flows end
  local feed, upper, water = flows.feed or 0, flows.upper or 0, flows.water or 0
  local gas = feed * duct.tables:parameter { name = "fluid.gas_share" }
  return {
    upper = gas + upper, lower = feed - gas + (flows.lower or 0) + water,
    light = feed * duct.medium.feed.light + upper, water = feed * duct.medium.feed_water + water,
  }
end

--- A value of the cells on an end's face. A valve or a front nearby does not count.
---@param state State
---@param side Side
---@param value Node
---@return Node
function streams.continued(state, side, value)
  local gradient = state.space.gradient(value)
  return side.in_cell(value) - side.inward * side.in_cell(state.space.cell_length) / 2
    * upwinding.minmod(side.at(gradient, 1), side.at(gradient, 2))
end

--- What an end lets in at a pressure, or nil for an outlet that gives no temperature.
---@param duct Duct
---@param side Side
---@param gauge Expression
---@param temperature Expression which counts unless the end gives one
---@return { upper: Stream, lower: Stream }|nil
function streams.at_end(duct, side, gauge, temperature)
  if side.role ~= "inlet" and not side.temperature then return nil end
  return streams.of(duct, side.fed or {},
    { gauge = gauge, temperature = side.temperature or temperature })
end

--- The same, as records that `bind` sets. Each depends on the state through one pressure alone,
--- which keeps its derivatives short.
---@param duct Duct
---@param side Side
---@return { upper: Stream, lower: Stream }|nil
function streams.records(duct, side)
  if side.role ~= "inlet" and not side.temperature then return nil end
  local records = {}
  for _, name in ipairs(NAMES) do
    records[name] = {}
    local members = streams.carried(duct)
    members[#members + 1] = side.fed and "flow" or nil
    for index, member in ipairs(members) do
      records[name][index], records[name][member] = member, duct.tables:record {
        name = ("%s.%s_%s"):format(side.key, member, name), description = "of what enters",
      }
    end
  end
  return records
end

--- Sets those records.
---@param routine Routine
---@param state State
---@param side Side
function streams.bind(routine, state, side)
  local duct, placeholder = state.duct, graph.number "end_gauge"
  local made = streams.at_end(duct, side, placeholder, side.in_cell(state.temperature))
  if not made then return end
  local gauge = side.pressure and side.pressure - duct.reference_pressure
    or streams.continued(state, side, state.gauge)
  local function at_gauge(value)
    return graph.frozen(graph.substitute(graph.node(value), { [placeholder] = gauge }))
  end
  for _, name in ipairs(NAMES) do
    local records = streams.records(duct, side)[name]
    for _, member in ipairs(records) do
      local value = made[name][member]
      -- A controller may set the flows and the temperature too.
      local direct = graph.substitute(graph.node(value), { [placeholder] = graph.frozen(gauge) })
      routine:set(records[member],
        graph.linearised(direct, graph.node(1), direct,
          at_gauge(derivative.partial(value, placeholder)), gauge))
    end
  end
end

--- The energy of a kilogram on an end's face, besides its enthalpy.
---@param state State
---@param side Side
---@param name "upper"|"lower"
---@return Node
function streams.mechanical_energy(state, side, name)
  local duct, space = state.duct, state.space
  local kinetic = cells.mechanical_energy(duct, space, duct.unknowns["u_" .. name].value)
  return (side.pressure and side.at(state[name].velocity) ^ 2 / 2 or side.in_cell(kinetic))
    + open_end.potential(state, side)
end

--- What passes an end, brought to equilibrium at the pressure on its face. An outlet's last cell
--- lies half of its length upstream, and may lie before a valve.
---@param duct Duct
---@param flows table<string, Node> of each component, and with `heat` of the `enthalpy`
---@param conditions Conditions whose temperature is the first guess
---@param steps integer of Newton's method for the temperature
---@return Phases in one kilogram
---@return Node temperature
function streams.settled(duct, flows, conditions, steps)
  local masses, total, placeholder = {}, flows.total or flows.upper + flows.lower,
    graph.number "end_temperature"
  for _, component in ipairs(duct.medium.components) do
    masses[component.name] = flows[component.name] / total
  end
  local temperature = conditions.temperature
  for _ = 1, flows.enthalpy and steps or 0 do
    local phases = duct.medium.flash({ gauge = conditions.gauge, temperature = placeholder },
      masses)
    local excess = phases.upper.mass * phases.upper.enthalpy
      + phases.lower.mass * phases.lower.enthalpy - flows.enthalpy / total
    local step = graph.substitute(excess / derivative.partial(excess, placeholder),
      { [placeholder] = temperature })
    temperature = media.bounded_temperature(duct.medium, temperature - max(-100, min(step, 100)))
  end
  return duct.medium.flash({ gauge = conditions.gauge, temperature = temperature }, masses),
    temperature
end

return streams
