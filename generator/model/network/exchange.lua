-- What ducts and junctions exchange. Each side has its own kernel, so both take the order from
-- here.

local exchange = {}

local NAMES = { "upper", "lower" }
local STORED_SHARES = { light = "lightness", water = "water_fraction" }

local function tracers_of(duct) return duct.given.tracers and duct.given.tracers.tracers or {} end

--- The names of what a kilogram of each fluid carries, besides tracers.
---@param duct Duct
---@return string[]
function exchange.carried(duct)
  return duct.thermal and require("generator.model.thermal.streams").carried(duct) or {}
end

---@class Amount something that a junction holds, and that passes the ducts' ends
---@field name string of a fluid, of a table's component, of a tracer, or "enthalpy" for the energy
---@field fluid string|nil the only one that has any
---@field tracer table|nil its entry among the case's tracers

--- The masses come first, then with `heat` the energy, and then the tracers.
---@param duct Duct
---@return Amount[]
function exchange.amounts(duct)
  local amounts = {}
  for index, component in ipairs(duct.medium.changes_phase and duct.medium.components or NAMES) do
    amounts[index] = component.name and { name = component.name }
      or { name = component, fluid = component }
  end
  if duct.thermal and duct.thermal.heat then table.insert(amounts, { name = "enthalpy" }) end
  for _, entry in ipairs(tracers_of(duct)) do
    table.insert(amounts, { name = entry.name, fluid = entry.value.fluid, tracer = entry })
  end
  return amounts
end

---@class Port a value of a junction that its ducts read
---@field name string
---@field unit string|nil
---@field description string|nil of one that is also a result
---@field carried string|nil with `fluid`: it is the amount of this in a kilogram of that
---@field fluid string|nil
---@field tracer table|nil

--- The pressure and the hold-up come first, as the runtime expects.
---@param duct Duct
---@return Port[]
function exchange.ports(duct)
  local ports = {
    { name = "pressure", unit = "Pa", description = "pressure" },
    { name = "holdup", description = "hold-up" },
    duct.thermal and { name = "temperature", unit = "K", description = "temperature" } or nil,
  }
  -- No duct reads these. They are stored so that a run can start from them.
  for _, component in ipairs(duct.medium.changes_phase and duct.medium.components or {}) do
    local name = STORED_SHARES[component.name]
    ports[#ports + 1] = name and { name = name, description = (name:gsub("_", " ")) }
  end
  for _, fluid in ipairs(NAMES) do
    table.insert(ports, { name = "scaled_mass_" .. fluid, fluid = fluid })
    for _, name in ipairs(exchange.carried(duct)) do
      table.insert(ports, { name = name .. "_" .. fluid, carried = name, fluid = fluid })
    end
  end
  for _, entry in ipairs(tracers_of(duct)) do
    table.insert(ports,
      { name = entry.name, unit = entry.value.unit, description = entry.name, tracer = entry })
  end
  return ports
end

return exchange
