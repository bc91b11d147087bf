-- What a controller measures: a trend, or a field at one place. A reading is a state that follows
-- its quantity closely, so a signal may measure what it changes itself.

local context = require "generator.context"
local fittings_of = require "generator.model.fittings"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"

local sensor = {}

-- The units of results, by patterns in their names. The first that matches counts.
local UNITS = {
  { "pressure", "Pa" }, { "temperature", "K" }, { "hydrate_margin", "K" }, { "mass_flow", "kg/s" },
  { "%f[%a]flow_[ul]", "m3/s" }, { "%f[%a]liquid_inventory$", "m3" }, { "liquid_passed", "m3" },
  { "mass_upper", "kg" }, { "mass_lower", "kg" }, { "^u_", "m/s" }, { "^level$", "m" },
  { "^density_", "kg/m3" }, { "^time$", "s" },
}

--- The forms in which a case names a quantity to measure.
---@return table
function sensor.key()
  return keys.either { keys.text {}, keys.record {
    positional = 1,
    keys.required("field", keys.text {}, "Such as `\"pressure\"` or `\"holdup\"`."),
    keys.required("at", keys.quantity { unit = "m", inside = true }, "Distance along the duct."),
    keys.key("duct", keys.text {}, "In a network. Without it, the controller's own."),
  } }
end

--- The name of the trend or field, from the case's own table or a checked one.
---@param measure any
---@return string
function sensor.name_of(measure)
  local name = type(measure) == "table" and (measure.field or measure[1]) or measure
  return type(name) == "string" and name or ""
end

--- The SI unit of a measure, or "1" where its name does not tell.
---@param measure any
---@return string
function sensor.unit_of(measure)
  for _, row in ipairs(UNITS) do
    if sensor.name_of(measure):find(row[1]) then return row[2] end
  end
  return "1"
end

--- The traits of a trend that holds this measure.
---@param measure any
---@return string[]
function sensor.traits_of(measure)
  local name = sensor.name_of(measure):gsub("_left$", ""):gsub("_right$", "")
  return { name:find("%f[%a]pressure$") and "ABSOLUTE" or nil }
end

--- The size that a quantity with this unit may be expected to have.
---@param duct Duct
---@param unit string
---@return Expression
function sensor.typical(duct, unit)
  local area, density = duct.reference.area, duct.densities.lower
  return ({
    Pa = duct.reference_pressure, K = 300, ["kg/s"] = density * area, ["m3/s"] = area,
    m3 = area * context.length, kg = density * area * context.length, m = duct.reference.height,
    ["kg/m3"] = density, ["W/m"] = 100,
  })[unit] or 1
end

-- Linear between the two nearest points. Only the pressure goes on beyond the outermost ones.
local function interpolated(routines, duct, measure, key, field)
  local grid, noun = field.grid or "cell", key:gsub("%W", "_")
  local place = fittings_of(duct, noun, { { name = noun, key = key, value = measure } }, grid, true)
  local offset = grid == "cell" and 0.5 or 0
  local point = graph.max(0, graph.min(context.cells - 1 - 2 * offset,
    graph.floor(context.index_of(measure.at) - offset)))
  local from, to = context.place_of(point + offset), context.place_of(point + offset + 1)
  local part = (measure.at - from) / (to - from)
  local weight = duct.tables:record { name = key .. ".weight", description = "of the next point" }
  routines.prepare:set(place.point, point)
  routines.prepare:set(weight,
    measure.field == "pressure" and part or graph.max(0, graph.min(part, 1)))
  return place:sum((1 - weight) * place:at(field) + weight * place:at(field, 1))
end

local function field_at(measure, key)
  return function(equations, routines)
    local field = routines.observe.fields[measure.field]
    if not field then
      error({ key = key, message = ("%s: this case has no field '%s' to measure; it has %s"):format(
        key, measure.field, table.concat(routines.observe.fields, ", ")) }, 0)
    end
    return interpolated(routines, equations.duct, measure, key, graph.node(field))
  end
end

-- The reading of a sensor elsewhere in the network, which the runtime copies here. The case
-- language has put that wire's name in the place of the measure's `duct`.
local function wire(duct, name, key, guess)
  local unknown = duct:unknown { name = name }
  table.insert(duct.wires, unknown)
  duct:extend("start", function(routine) routine:set(unknown.value, guess) end)
  return duct:measure(function() return unknown.value end, guess, key)
end

--- Adds a sensor.
---@param duct Duct
---@param measure string|{ field: string, at: Node }
---@param key string
---@param guess Expression|nil what it is likely to read
---@return Node reading
---@return Node scale
function sensor.add(duct, measure, key, guess)
  local unit = sensor.unit_of(measure)
  local typical = sensor.typical(duct, unit)
  local scale = graph.max(typical, graph.abs(guess or 0))
  guess = guess or typical
  if type(measure) == "table" and measure.duct then
    return wire(duct, measure.duct, key, guess), scale
  end
  return duct:follow {
    key = key, unit = unit, initial = guess, scale = scale,
    target = duct:measure(type(measure) == "table" and field_at(measure, key) or measure, guess,
      key),
  }, scale
end

return sensor
