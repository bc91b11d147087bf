-- The sources of mass along the duct that a case defines.

local declare = require "generator.model.declare"
local flow_on = require "generator.model.flow"
local keys = require "generator.keys"

return declare.term {
  name = "mass_sources",
  keys = {
    keys.key("mass_sources", keys.map { of = keys.formula {
      arguments = { "flow" }, role = "flow", members = { "upper", "lower" },
    } }, "Sources of mass along the duct, which select the compressible model. Each returns "
      .. "`{upper = ..., lower = ...}` in kg/s a metre, and adds the trends `NAME_mass_upper`, "
      .. "`NAME_mass_lower`, `NAME_work` and `NAME_dissipation`."),
  },
  mass_sources = function(given)
    local sources = {}
    for index, entry in ipairs(given.mass_sources) do
      sources[index] = {
        name = entry.name, key = entry.key,
        of = function(equations) return entry.value(flow_on(equations, "cell")) end,
      }
    end
    return sources
  end,
}
