-- The forces that a case defines.

local declare = require "generator.model.declare"
local flow_on = require "generator.model.flow"
local keys = require "generator.keys"

return declare.term {
  name = "forces",
  stiff = true,
  keys = {
    keys.key("forces", keys.map { of = keys.formula {
      arguments = { "flow" }, role = "flow", members = { "upper", "lower" },
    } }, "Forces of your own. Each returns `{upper = ..., lower = ...}` in N/m, where one left out "
      .. "is zero, and adds the trend `NAME_work`."),
  },
  forces = function(_, given)
    local forces = {}
    for index, entry in ipairs(given.forces) do
      forces[index] = {
        key = entry.key, name = entry.name, work = "work of the force " .. entry.name,
        on = function(equations) return entry.value(flow_on(equations, "face")) end,
      }
    end
    return forces
  end,
}
