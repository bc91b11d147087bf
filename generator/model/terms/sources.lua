-- Sources: fluid that enters or leaves through the wall of one cell. This file has their keys and
-- checks. source_law.lua has what both models share of their physics, and each model has a
-- sources.lua with the rest.

local declare = require "generator.model.declare"
local keys = require "generator.keys"

local declaration = keys.record {
  keys.required("at", keys.quantity { unit = "m" }, "Distance along the duct."),
  keys.required("mass_flow", keys.record {
    keys.key("upper", keys.signal { unit = "kg/s", default = 0 }, "Of the upper fluid."),
    keys.key("lower", keys.signal { unit = "kg/s", default = 0 }, "Of the lower fluid."),
    keys.key("feed", keys.signal { unit = "kg/s" }, "Of a `fluid`, as its table describes it."),
    keys.key("water", keys.signal { unit = "kg/s" }, "Of water, with a `fluid`."),
  }, "Into the duct. A negative one takes fluid out."),
  keys.key("temperature", keys.signal { unit = "K", above = 0 },
    "Of what enters, with `heat`. Without it, that of its cell."),
}

local function check(case, duct)
  for _, entry in ipairs(case.sources) do
    local key = "sources." .. entry.name
    duct.check_inside(key .. ".at", entry.value.at)
    if not (duct.open or duct.compressible) then
      duct.refuse(key, "%s needs an outflow at one end, since the fluids are incompressible", key)
    end
  end
end

return declare.term {
  name = "sources",
  keys = {
    keys.key("sources", keys.map { of = declaration }, "Side inflows and leaks. Each adds the "
      .. "trends `NAME_mass_flow`, `NAME_mass_upper`, `NAME_mass_lower`, `NAME_work` and "
      .. "`NAME_dissipation`."),
  },
  check = check,
  incompressible = "generator.model.incompressible.sources",
  compressible = "generator.model.compressible.sources",
}
