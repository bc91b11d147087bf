-- An end that opens into a reservoir. It feeds the duct, or takes the flow if it faces another
-- feed.

local context = require "generator.context"
local declare = require "generator.model.declare"
local entering = require "generator.model.entering"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"

local function law() return require "generator.model.reservoir_law" end

local function side_of(duct, key) return duct.sides[key == "ends.left" and 1 or 2] end

local function entering_flow(equations, side, depth)
  local flow = 0
  for _, fluid in ipairs(equations.state.fluids) do
    flow = flow + fluid.reference_density * side.at(equations[fluid.name].scaled_mass_flow, depth)
  end
  return side.inward * equations.duct.reference.area * flow
end

local function as_inlet(given, duct, key)
  local flows = law().add(duct, given, key, {
    pressure = function(state)
      return require("generator.model.compressible.outlet").end_pressure(state, side_of(duct, key))
    end,
    in_cell = function(value) return side_of(duct, key).in_cell(value) end,
    passing = function(equations) return entering_flow(equations, side_of(duct, key), 1) end,
  })
  return { [duct.medium.changes_phase and "fed" or "mass_flow"] = flows, answers = true }
end

-- The sand face's pressure is a state. It has the storage that makes it no faster than a lag.
local function sandface_pressure(given, duct, key)
  if law().is_boundless(given) then return given.pressure.value end
  local pressure, own = duct:integrate {
    key = key .. ".sandface_pressure", unit = "Pa", initial = given.pressure.value,
    scale = duct.reference_pressure,
  }
  local taken = duct:measure(function(equations)
    return entering_flow(equations, side_of(duct, key), 0)
  end, 0, key)
  local lag, productivity = duct:lag(), law().productivity(duct, given, pressure)
  local excess = law().offered(duct, given, pressure) - taken
  own.rate = excess
    / (lag * graph.max(productivity, lag * 2 * duct.reference.area / context.shortest_cell))
  own.first, own.damping = pressure + excess / graph.max(productivity, 1e-30), 1 / lag
  table.insert(duct.guessed_losses, function()
    return graph.where(side_of(duct, key).is_face, pressure - duct.reference_pressure, 0)
  end)
  return pressure
end

return declare.end_kind {
  name = "reservoir",
  role = "inlet",
  needs_pressure = true,
  doc = "Gives a flow that follows the pressure in the duct. It is an end, or with `at` one of the "
    .. "`sources`.",
  keys = {
    keys.key("at", keys.quantity { unit = "m" }, "Distance along the duct, of a zone."),
    keys.key("pressure", keys.signal { unit = "Pa", fault = keys.pressure_fault },
      "At which it gives no flow. A function as its `law` needs none."),
    keys.key("productivity", keys.quantity { unit = "kg/s/Pa", above = 0, or_of_liquid = true },
      'The flow for each unit of drawdown, by mass or as liquid, such as `"20 Sm3/d/bar"`. Without '
      .. "it, an end holds its pressure."),
    keys.key("law", keys.either {
      keys.word { "linear", "vogel" }, default = "linear",
      keys.formula { arguments = { "p" }, role = "sandface", unit = "kg/s" },
    }, "A function gives the mass flow into the duct at the pressure there."),
    keys.key("gas_fraction", keys.quantity { unit = "1", least = 0, most = 1 },
      "The upper fluid's share of the mass that enters. Without it 0, or a `fluid`'s feed."),
    keys.key("backflow", keys.boolean { default = true },
      "Whether it takes fluid back where the duct's pressure is above its own."),
    keys.key("temperature", keys.signal { unit = "K", above = 0 }, "Of what enters, with `heat`."),
    entering.tracers_key(),
  },
  prescribe = function(given, duct, key)
    local side = given.role == "outlet"
      and { pressure = sandface_pressure(given, duct, key), backflow = given.gives_back }
      or as_inlet(given, duct, key)
    side.temperature, side.tracers = given.temperature and given.temperature.value, given.tracers
    return side
  end,
}
