-- A fluid from a table, whose gas leaves and enters the oil: see two_components.lua.

local graph = require "generator.compiler.graph"
local media = require "generator.model.media.medium"
local two_components = require "generator.model.media.two_components"

local max, min = graph.max, graph.min

local tabulated = {}

-- Iterates may lie beyond the table's pressures by these factors.
local BELOW, ABOVE = 0.5, 1.25

local MOST_GROWTH = 4 -- of the pressure in one iteration

local function component(name, density, row)
  row.name = "scaled_mass_" .. name
  return {
    name = name, density = density, row = row,
    share_of = function(phase) return name == "total" and 1 or phase[name] end,
  }
end

--- Takes `water`, which says whether the fluid has any.
---@param duct Duct
---@param given table
---@return Medium
function tabulated.of(duct, given)
  local values, range = media.table(duct.tables, "fluid", two_components.columns(given.water))
  local fluid, reference = { table = values, feed = {} }, duct.reference_pressure
  for _, name in ipairs {
    "lightness", "enthalpy_offset", "water", "liquid_water", "water_offset",
  } do
    fluid.feed[name] = (given.water or not name:find "water")
      and duct.tables:parameter { name = "fluid." .. name } or 0
    duct.tables:mark(fluid.feed[name], "FIXED")
  end
  local medium = {
    changes_phase = true, constant = {}, ranges = { range },
    components = {
      component("total", duct.densities.lower, { traits = { "MASS" }, description = "the fluid" }),
      component("light", duct.densities.upper, { description = "its light component" }),
      given.water and component("water", duct.densities.lower, { description = "its water" })
        or nil,
    },
  }

  --- The masses in a kilogram of a mixture.
  function medium.mixture(lightness, water)
    return { total = 1, light = lightness * (1 - water), water = given.water and water or nil }
  end
  --- As the table counts it, whatever the reference.
  function medium.lightness(masses)
    return duct.tables:parameter { name = "fluid.lightness_unit" }
      * (two_components.lightness(fluid.feed, masses.light, masses.total,
        masses.water and max(masses.total - masses.water, 0)) - fluid.feed.lightness)
  end
  medium.feed_water = fluid.feed.water
  medium.feed = medium.mixture(fluid.feed.lightness, fluid.feed.water)

  local function bounded(pressure)
    return max(BELOW * range.least.pressure, min(pressure, ABOVE * range.most.pressure))
  end

  function medium.flash(conditions, masses)
    return two_components.flash(graph, fluid, {
      pressure = conditions.is_bounded and reference + conditions.gauge
        or bounded(reference + conditions.gauge),
      temperature = conditions.temperature, holdup = conditions.holdup,
    }, masses)
  end

  -- A gas's volume is nearly linear in 1/p, so the step is taken in that.
  function medium.advance(from, by)
    local pressure = reference + from.gauge
    local step = by.gauge / max(1 - by.gauge / pressure, 1 / MOST_GROWTH)
    step = min(step, (MOST_GROWTH - 1) * pressure)
    return max(BELOW * range.least.pressure - reference,
      min(from.gauge + step, ABOVE * range.most.pressure - reference))
  end
  return medium
end

return tabulated
