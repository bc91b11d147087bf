--- The keys of `heat`.
local made = require "dsl.schema.constructors"
local types = require "dsl.schema.types"

local key, required = types.key, types.required
local quantity, profile = types.quantity, types.profile
local record, list, either = types.record, types.list, types.either

local function positive(unit) return profile { unit = unit, least = 1e-6, most = 1e12 } end
local function not_negative(unit) return profile { unit = unit, least = 0, most = 1e12 } end

local layer = record {
  required("thickness", profile { unit = "m", least = 0, most = 100 }, "Where it is 0, the layer "
    .. "is absent."),
  required("conductivity", positive "W/m/K", "Thermal conductivity."),
  key("density", positive "kg/m3", "Without this and the next, the layer stores no heat."),
  key("heat_capacity", positive "J/kg/K", "Of a kilogram."),
  key("from", quantity { unit = "m" }, "Where the layer begins. Without it, at the left end."),
  key("to", quantity { unit = "m" }, "Where it ends. Without it, at the right end."),
}

local hydrate_curve = list { fewest = 2, longest = 10000, of = record {
  positional = 2,
  required("pressure", quantity { unit = "Pa", above = 0 }, "Absolute, and rising by row."),
  required("temperature", quantity { unit = "K", above = 0 }, "Below it, hydrates can form."),
} }

return record {
  key("ambient", types.temperatures(), "Temperature of the surroundings."),
  key("u_value", not_negative "W/m2/K", "Overall heat transfer coefficient, on the bore."),
  key("wall_heat_capacity", not_negative "J/m/K",
    "In place of `wall`: what a metre of wall stores, at the fluid's temperature."),
  key("wall", list { of = layer, fewest = 1, longest = 16 },
    "In place of `u_value`: the layers, from the inside."),
  key("inner_film", positive "W/m2/K",
    "Between the fluid and a `wall`. Without it, a correlation."),
  key("outer_film", positive "W/m2/K",
    "Outside a `wall` that is not buried. Without it, the outer face has the ambient temperature."),
  key("burial", record {
    required("depth", not_negative "m", "Of the centre line. Where it is 0, the duct lies open."),
    required("conductivity", positive "W/m/K", "Of the soil."),
  }, "Soil around a `wall`. Its surface has the ambient temperature."),
  key("rings", types.integer { least = 1, most = 40 }, "The number of temperatures across a "
    .. "`wall`. Without it, four more than the layers that store heat."),
  key("power", types.signal { unit = "W/m" }, "Heating along the whole duct."),
  key("hydrate", either { hydrate_curve, made.csv },
    "The hydrate curve, for `hydrate_margin` and `cooldown_time`."),
}
