-- What the friction laws share. All their factors are Fanning's.

local graph = require "generator.compiler.graph"
local keys = require "generator.keys"

local law = { math = require("generator.compiler.trace").math }

--- The constructors that a law's `interface` takes. Each has a `factor(flow, state)`.
law.interfaces = {
  require "generator.model.closures.andreussi_persen",
  require "generator.model.closures.andritsos_hanratty",
}

law.drift_flux = require "generator.model.closures.drift_flux"

law.WAVY_FACTOR = 0.014

--- The upper fluid's wall factor, which `flow` gives at the larger of its speed and the slip.
---@param flow table
---@return number
function law.wavy_interface(flow)
  return law.math.max(flow.upper.wall_factor, law.WAVY_FACTOR)
end

---@return table key
function law.roughness()
  return keys.key("roughness",
    keys.profile { unit = "m", least = 0, default = 0, uniform_is_parameter = true },
    "Height of the wall's roughness, at most 5% of the duct's height.")
end

--- A constructor that also takes `interface` and `slugs`. Its `wall` and `interface` are written as
--- a user's would be, and serve where the case gives none. A wall law that needs the state or the
--- law's own keys is `wall_of(state, given)`, which gives such a function. A `tuned_wall` is the
--- same on expressions, in a form that is cheaper to evaluate.
---@param name string
---@param summary string
---@param fields table
---@return table
function law.define(name, summary, fields)
  fields[#fields + 1] = keys.key("interface", keys.either {
    keys.formula { arguments = { "flow" }, role = "interface" }, table.unpack(law.interfaces),
  }, ("Fanning factor of the interface. Without it, `%s`."):format(
    fields.interface == law.wavy_interface and "max(flow.upper.wall_factor, 0.014)"
      or "flow.upper.wall_factor"))
  fields[#fields + 1] = keys.key("slugs", keys.either { law.drift_flux },
    "The drag of slug and annular flow. Without it, the flow is stratified at every slope.")
  fields.built_in = {}
  for _, role in ipairs { "wall", "interface" } do
    if fields[role] then
      table.insert(fields.built_in, { name = role, role = role, action = fields[role] })
    end
  end
  return keys.constructor(name, summary, fields)
end

local function made_by(constructors, given)
  for _, node in ipairs(constructors) do
    if node.constructor == given.kind then return node end
  end
end

---@class FrictionLaw
---@field wall table<string, fun(reynolds: Node, relative_roughness: Node, flow: table): Node>
---@field interface fun(flow: table): Node
---@field roughness Node|nil
---@field slugs table|nil the keys of `drift_flux`

--- A case's law, with a wall factor for each fluid.
---@param laws table[] the constructors
---@param state State
---@param given table
---@return FrictionLaw
function law.bind(laws, state, given)
  local own = made_by(laws, given)
  local wall = given.wall or own.wall_of(state, given)
  if own.tuned_wall then
    function wall(...) return graph.tuned(given.wall(...), own.tuned_wall(...)) end
  end
  local interface = given.interface
  if type(interface) == "table" then
    local factor = made_by(law.interfaces, interface).factor
    interface = function(flow) return factor(flow, state) end
  end
  return {
    wall = type(wall) == "table" and wall or { upper = wall, lower = wall },
    interface = interface, roughness = given.roughness, slugs = given.slugs,
  }
end

return law
