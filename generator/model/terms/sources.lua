-- Sources: fluid that enters or leaves through the wall of one cell. This file has their keys and
-- checks. source_law.lua has what both models share of their physics, and each model has a
-- sources.lua with the rest.

local declare = require "generator.model.declare"
local entering = require "generator.model.entering"
local keys = require "generator.keys"
local reservoir = require "generator.model.ends.reservoir"
local valve_law = require "generator.model.valve_law"

local declaration = keys.record {
  keys.required("at", keys.quantity { unit = "m" }, "Distance along the duct."),
  keys.required("mass_flow", entering.mass_flows(),
    "Into the duct. A negative one takes fluid out."),
  keys.key("temperature", keys.signal { unit = "K", above = 0 },
    "Of what enters, with `heat`. Without it, that of its cell."),
  entering.tracers_key(),
}

local leak = keys.constructor("leak", "A hole in the wall, as one of the `sources`. The mixture in "
  .. "its cell leaves as through a valve, so a gas chokes. Nothing comes in.", {
  keys.required("at", keys.quantity { unit = "m" }, "Distance along the duct."),
  keys.required("bore", keys.quantity { unit = "m", above = 0 }, "Diameter of the hole."),
  keys.key("discharge", keys.quantity {
    unit = "1", above = 0, most = 1, default = valve_law.DISCHARGE,
  }, "Discharge coefficient."),
  keys.key("x_t", keys.quantity {
    unit = "1", above = 0, most = 1, default = valve_law.X_T_OF_BORE,
  }, "The drop over the pressure inside at which a gas chokes."),
  keys.key("pressure", keys.signal {
    unit = "Pa", default = 101325, fault = keys.pressure_fault,
  }, "Outside the duct."),
  keys.key("opening", valve_law.opening_key(), "The part of the hole's area that is open."),
})
leak.needs_pressure = true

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
    keys.key("sources", keys.map { of = keys.either { declaration, leak, reservoir.constructor } },
      "Side inflows. One may also be a `leak{...}`, or a `reservoir{...}` as the zone of a well. "
      .. "Each adds the trends `NAME_mass_flow`, `NAME_mass_upper`, `NAME_mass_lower`, "
      .. "`NAME_work` and `NAME_dissipation`."),
  },
  constructors = { leak },
  check = check,
  incompressible = "generator.model.incompressible.sources",
  compressible = "generator.model.compressible.sources",
}
