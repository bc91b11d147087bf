--- The laws that a case may give for a density, each as a function with the range where it holds.
local check = require "dsl.check"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local densities = {}

local GAS_CONSTANT = 8.31446261815324
densities.GAS_CONSTANT = GAS_CONSTANT

--- A law is fitted from LEAST to MOST times the reference pressure, in pieces whose ends differ by
--- the factor RATIO. LEAST stands for vacuum.
local LEAST, MOST, RATIO = 5e-5, 1e3, 1.25

--- A user's function must be valid within this factor of the reference pressure. Further out, an
--- invalid value only ends its range.
local NEARBY = 2

--- The fit extends this fraction beyond a law's range, because Newton's method may overshoot it.
local MARGIN = 0.02

---@class DensityLaw
---@field at fun(pressure: number): number
---@field slope number|nil where it is linear
---@field least number|nil with `most`, the pressures for which it is known, where it is not linear
---@field most number|nil
---@field breaks number[]|nil
---@field standard number|nil the density at standard conditions that follows from it
---@field expansion number|nil in 1/K, at the reference temperature

local function linear(density, pressure, slope)
  return { at = function(p) return density + slope * (p - pressure) end, slope = slope }
end

--- A geometric sequence of pressures around the reference. It extends each way while `holds` is
--- true of the next step.
---@param reference number
---@param holds fun(pressure: number, last: number): boolean
---@return number[]
function densities.ladder(reference, holds)
  local breaks = { reference }
  while breaks[1] > LEAST * reference and holds(breaks[1] / RATIO, breaks[1]) do
    table.insert(breaks, 1, breaks[1] / RATIO)
  end
  while breaks[#breaks] < MOST * reference and holds(breaks[#breaks] * RATIO, breaks[#breaks]) do
    breaks[#breaks + 1] = breaks[#breaks] * RATIO
  end
  return breaks
end

local function over_ladder(at, breaks)
  return {
    at = at, breaks = breaks,
    least = breaks[1] * (1 + MARGIN), most = breaks[#breaks] * (1 - MARGIN),
  }
end

local forms = {}

function forms.compressible(_, given, key, reference)
  local law = linear(given.density, given.pressure, 1 / given.sound_speed ^ 2)
  if law.at(reference) > 0 then return law end
  refuse(key, "%s gives no positive density at the case's pressure of %s; check its pressure and "
    .. "its sound_speed", key, number(reference, "Pa"))
end

function forms.ideal_gas(_, given, key, reference)
  local by_mass = given.molar_mass or given.temperature or given.z
  if by_mass and (given.density or given.pressure or given.exponent)
    or not (given.molar_mass and given.temperature or given.density and given.pressure) then
    refuse(key, "%s takes either molar_mass and temperature, with z if need be, or density and "
      .. "pressure, with an exponent if need be", key)
  elseif by_mass then
    local law = linear(0, 0, given.molar_mass / ((given.z or 1) * GAS_CONSTANT * given.temperature))
    law.standard = 101325 * given.molar_mass / (GAS_CONSTANT * 288.15)
    return law
  elseif (given.exponent or 1) == 1 then
    return linear(0, 0, given.density / given.pressure)
  end
  local function at(p) return given.density * (p / given.pressure) ^ (1 / given.exponent) end
  return over_ladder(at, densities.ladder(reference, function() return true end))
end

local function refuse_fall(key, density_at, low, high)
  refuse(key, "%s is %s at %s and %s at %s; a density must rise with the pressure, or sound would "
    .. "have no speed. Give a number for one that is constant", key,
    number(density_at(low), "kg/m3"), number(low, "Pa"), number(density_at(high), "kg/m3"),
    number(high, "Pa"))
end

forms["function"] = function(session, given, key, reference)
  local function value_at(pressure)
    local value = given(pressure)
    if type(value) == "string" then value = check.quantity({ unit = "kg/m3" }, value, key) end
    return type(value) == "number" and value > 0 and value < math.huge and value or nil, value
  end
  local function density_at(pressure)
    session.calling = key
    local density, value = value_at(pressure)
    session.calling = nil
    return density or refuse(key, "%s is %s at a pressure of %s; the function must return a "
      .. "positive number", key, words.value(value), number(pressure, "Pa"))
  end
  local function holds(pressure, last)
    local nearby = math.abs(math.log(pressure / reference)) < math.log(NEARBY)
    for part = 1, 16 do
      local low = last + (pressure - last) * (part - 1) / 16
      local high = last + (pressure - last) * part / 16
      if not nearby and not value_at(high) then return false end
      if high < low then low, high = high, low end
      if density_at(high) <= density_at(low) then
        return nearby and refuse_fall(key, density_at, low, high)
      end
    end
    return true
  end
  return over_ladder(density_at, densities.ladder(reference, holds))
end

function forms.csv(session, given, key, reference)
  local pressures, values, refuse_row = require "dsl.setup.csv.over_pressure" (session, given,
    { key = key, name = "density", unit = "kg/m3" })
  local count = #pressures
  if count < 2 then refuse(key, "%s needs at least two rows of pressure and density", key) end
  for row = 1, count do
    if pressures[row] <= 0 or values[row] <= 0 then
      refuse_row(row, "the pressure and the density must be positive; give absolute pressures")
    elseif row > 1 and pressures[row] <= pressures[row - 1] then
      refuse_row(row, "the pressure of %s does not follow on %s; put the rows in rising order",
        number(pressures[row], "Pa"), number(pressures[row - 1], "Pa"))
    elseif row > 1 and values[row] <= values[row - 1] then
      refuse_row(row, "the density of %s follows on %s; a density must rise with the pressure",
        number(values[row], "kg/m3"), number(values[row - 1], "kg/m3"))
    end
  end
  local law = { least = pressures[1], most = pressures[count] }
  densities.check_range(law, key, reference, "the case's pressure")
  function law.at(pressure)
    local low, high = 1, count
    while high - low > 1 do
      local middle = (low + high) // 2
      if pressures[middle] <= pressure then low = middle else high = middle end
    end
    return values[low] + (values[high] - values[low]) * (pressure - pressures[low])
      / (pressures[high] - pressures[low])
  end
  local first_modulus = values[1] * (pressures[2] - pressures[1]) / (values[2] - values[1])
  local spare = MARGIN * math.min(law.least, first_modulus)
  law.breaks = { law.least - spare, law.most * (1 + MARGIN), reference }
  for row = 2, count - 1 do
    if pressures[row] ~= reference then table.insert(law.breaks, pressures[row]) end
  end
  table.sort(law.breaks)
  return law
end

--- Refuses a pressure for which a law is not known.
---@param law DensityLaw
---@param key string
---@param pressure number
---@param what string names that pressure
function densities.check_range(law, key, pressure, what)
  if law.least and (pressure < law.least or pressure > law.most) then
    refuse(key, "%s is %s, outside the range of %s, which is known from %s to %s", what,
      number(pressure, "Pa"), key, number(law.least, "Pa"), number(law.most, "Pa"))
  end
end

---@param session table
---@param given function|table
---@param key string
---@param reference number a pressure of the case
---@return DensityLaw
function densities.law_of(session, given, key, reference)
  local form = forms[type(given) == "function" and "function" or given.kind]
  return form(session, given, key, reference)
end

return densities
