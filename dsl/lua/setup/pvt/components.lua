--- From a PVT table to the columns of generator.model.media.two_components.
local absent_phases = require "dsl.setup.pvt.absent_phases"

local components = {}

-- A feed of one phase lies at least this far, in the gas's share, from having a second.
local LEAST_MARGIN = 1e-4

-- What the gap between the phases' lightness keeps of itself from one pressure to the next.
local LEAST_NARROWING = 0.7

local SHORTEST_PART = 0.2 -- of an interval, from which a slope is taken

-- A gas that holds all of its feed's water could hold more.
local SPARE_HUMIDITY = 1.02

local TENSION = { least = 1e-5, without_oil = 0.02 }

-- The gas's share has a kink at the bubble pressure. So at the first node beyond it, the share goes
-- on below zero, to where a straight line from the last node passes zero at that pressure.
local function beyond_bubble_point(pressures, shares, first, index, bubble)
  local last, low, high = shares[first + index - 1], pressures[index - 1], pressures[index]
  local fall = index > 2
    and (shares[first + index - 2] - last) * (high - low) / (low - pressures[index - 2])
  local largest = 5 * math.max(fall or 4 * last, last)
  if bubble and bubble > low and bubble <= high then fall = last * (high - low) / (bubble - low) end
  return math.min(last - math.min(fall or last, largest), -LEAST_MARGIN)
end

local function beyond_dew_point(pressures, shares, first, index)
  local last, low = shares[first + index - 1], pressures[index - 1]
  local rise = index > 2
    and (last - shares[first + index - 2]) * (pressures[index] - low) / (low - pressures[index - 2])
  return math.max(last + math.min(rise or 0, 2 * (1 - last)), 1 + LEAST_MARGIN)
end

-- The gas's share along one isotherm, continued beyond 0 and 1.
local function continued_shares(pvt, isotherm)
  local pressures, shares, continued = pvt.pressures, pvt.gas_share, {}
  local first = (isotherm - 1) * #pressures
  for index = 1, #pressures do
    local share, last = shares[first + index], index > 1 and shares[first + index - 1]
    if share > 0 and share < 1 then
      continued[index] = share
    elseif share == last then
      continued[index] = continued[index - 1]
    elseif not last or last == 1 - share then
      continued[index] = share == 0 and -LEAST_MARGIN or 1 + LEAST_MARGIN
    else
      continued[index] = share == 1 and beyond_dew_point(pressures, shares, first, index)
        or beyond_bubble_point(pressures, shares, first, index,
          pvt.bubble_pressures and pvt.bubble_pressures[isotherm])
    end
  end
  return continued
end

-- An oil must not swell by more than the gas that it takes up, or a pool would expand under
-- pressure. A narrower gap makes it take up more.
local function add_lightness(columns, phases, first, shares)
  local gap = 1
  for index, share in ipairs(shares) do
    local node = first + index
    if index > 1 and share > 0 then
      local oil, gas = 1 / phases.oil.density[node], 1 / phases.gas.density[node]
      local swelling = math.max(oil - 1 / phases.oil.density[node - 1], 0)
      local ratio = shares[index - 1] / (share + 2 * swelling / math.max(gas - oil, 1e-9))
      gap = gap * math.max(LEAST_NARROWING, math.min(ratio, 1))
    end
    columns.oil_lightness[node], columns.lightness_gap[node] = -gap * share, gap
  end
end

-- A property of the oil, as its value at the bubble point and what pressure adds to that.
local function add_parted(columns, name, pvt, first, shares, value_at, slope_at)
  local base, rise, pressures = columns[name], columns[name .. "_rise"], pvt.pressures
  base[first + 1], rise[first + 1] = value_at(first + 1), 0
  for index = 2, #pressures do
    local node, last = first + index, shares[index - 1]
    local step = (slope_at(node - 1) + slope_at(node)) / 2
      * (pressures[index] - pressures[index - 1])
    if last < 0 and shares[index] < 0 then
      local own = value_at(node) - value_at(node - 1)
      base[node] = base[node - 1]
      rise[node] = rise[node - 1] + (name == "oil_density" and math.max(own, 0.1 * step) or own)
    else
      local part = shares[index] < 0 and last / (last - shares[index]) or 1
      local change = value_at(node) - rise[node - 1] - step - base[node - 1]
      base[node] = base[node - 1] + change / math.max(part, SHORTEST_PART)
      -- What too short a part leaves over goes to the rise, so that the node keeps its value.
      local left_over = change * math.max(1 - part / SHORTEST_PART, 0)
      rise[node] = rise[node - 1] + step
        + (name == "oil_density" and math.max(left_over, -0.9 * step) or left_over)
    end
  end
end

local function add_isotherm(columns, pvt, phases, isotherm)
  local oil, temperature = phases.oil, pvt.temperatures[isotherm]
  local first, shares = (isotherm - 1) * #pvt.pressures, continued_shares(pvt, isotherm)
  add_lightness(columns, phases, first, shares)
  add_parted(columns, "oil_density", pvt, first, shares,
    function(node) return oil.density[node] end,
    function(node) return oil.by_pressure[node] end)
  add_parted(columns, "oil_enthalpy", pvt, first, shares,
    function(node) return oil.enthalpy[node] end,
    function(node)
      return absent_phases.enthalpy_slope(oil.density[node], oil.by_temperature[node], temperature)
    end)
  add_parted(columns, "oil_log_viscosity", pvt, first, shares,
    function(node) return math.log(oil.viscosity[node]) end, function() return 0 end)
end

--- A phase's compressibility without loss of heat.
---@param phase table with the members of a PvtPhase, as numbers or with `node` as lists
---@param temperature number
---@param node integer|nil
---@return number
function components.compressibility(phase, temperature, node)
  local function value(name) return node and phase[name][node] or phase[name] end
  local density = value "density"
  local isothermal, expansion = value "by_pressure" / density, value "by_temperature" / density
  local heated = temperature * expansion * expansion / (density * value "heat_capacity")
  return math.max(isothermal - heated, 0.2 * isothermal)
end

local function add_water(columns, pvt, water)
  columns.water_density, columns.water_enthalpy = water.density, water.enthalpy
  columns.water_conductivity, columns.water_heat_capacity = water.conductivity, water.heat_capacity
  columns.water_log_viscosity, columns.vapour = {}, {}
  for node, viscosity in ipairs(water.viscosity) do
    columns.water_log_viscosity[node] = math.log(viscosity)
    columns.vapour[node] = pvt.vapour
      and pvt.vapour[node] * (pvt.present.water[node] and 1 or SPARE_HUMIDITY) or 0
  end
  if not pvt.vapour then return end
  absent_phases.spread(pvt, pvt.present.gas,
    function(node, from) columns.vapour[node] = columns.vapour[from] end)
end

local function add_tension(columns, pvt)
  local has_both = {}
  for node, tension in ipairs(pvt.tension) do
    has_both[node] = pvt.present.gas[node] and pvt.present.oil[node]
    columns.tension[node] = has_both[node] and math.max(tension, TENSION.least)
      or TENSION.without_oil
  end
  absent_phases.spread(pvt, has_both,
    function(node, from) columns.tension[node] = columns.tension[from] end)
end

--- The columns by name. In them the feed's lightness is 0, and the gap is 1 at the least pressure.
---@param pvt Pvt
---@param has_water boolean
---@return table<string, number[]>
function components.columns(pvt, has_water)
  local phases = absent_phases.complete(pvt, has_water)
  local gas, oil = phases.gas, phases.oil
  local columns = {
    gas_density = gas.density, gas_enthalpy = gas.enthalpy, gas_viscosity = gas.viscosity,
    gas_conductivity = gas.conductivity, gas_heat_capacity = gas.heat_capacity,
    oil_conductivity = oil.conductivity, oil_heat_capacity = oil.heat_capacity,
  }
  for name in ([[oil_lightness lightness_gap oil_density oil_density_rise oil_enthalpy
    oil_enthalpy_rise oil_log_viscosity oil_log_viscosity_rise oil_compressibility gas_per_exponent
    tension]]):gmatch("%S+") do
    columns[name] = {}
  end
  for isotherm, temperature in ipairs(pvt.temperatures) do
    add_isotherm(columns, pvt, phases, isotherm)
    for index, pressure in ipairs(pvt.pressures) do
      local node = (isotherm - 1) * #pvt.pressures + index
      columns.oil_compressibility[node] = components.compressibility(oil, temperature, node)
      columns.gas_per_exponent[node] = pressure * components.compressibility(gas, temperature, node)
    end
  end
  add_tension(columns, pvt)
  if has_water then add_water(columns, pvt, phases.water) end
  return columns
end

return components
