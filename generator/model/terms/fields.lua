-- The results that a case defines.

local declare = require "generator.model.declare"
local flow_on = require "generator.model.flow"
local keys = require "generator.keys"

local function formula()
  return keys.formula { arguments = { "flow" }, role = "flow" }
end

local fields = keys.key("fields", keys.map { of = keys.either { formula(), keys.record {
  positional = 1,
  keys.required("value", formula(), "The function."),
  keys.key("unit", keys.text {}, "Labels the result."),
} } }, "Results of your own, on cells and at the probes.")
fields.within = "output"

return declare.term {
  name = "fields",
  keys = { fields },
  routines = {
    observe = function(routine, equations, given)
      for _, entry in ipairs(given.fields) do
        local field = type(entry.value) == "table" and entry.value or { value = entry.value }
        local on_faces = equations.duct:keep(field.value(flow_on(equations, "face")))
        routine:field({
          name = entry.name, key = entry.key, unit = field.unit, description = entry.name,
        }, field.value(flow_on(equations, "cell")), on_faces)
      end
    end,
  },
}
