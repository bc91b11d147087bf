--- A natural gas from its gravity. Its z is that of Dranchuk and Abou-Kassem (1975), J. Can. Pet.
--- Technol. 14(3), 34, at the pseudo-critical point of Sutton (1985), SPE 14265. Its enthalpy and
--- heat capacity follow from that z. Its viscosity is that of Lee, Gonzalez and Eakin (1966), J.
--- Pet. Technol. 18, 997, and its conductivity follows from that by Eucken's rule.
local words = require "dsl.words"

local natural_gas = {}

local GAS_CONSTANT, AIR, PSI = 8.31446261815324, 0.0289647, 6894.757293168

local A = { 0.3265, -1.0700, -0.5339, 0.01569, -0.05165, 0.5475, -0.7361, 0.1844, 0.1056, 0.6134,
  0.7210 }

-- The factors of z's four terms in the density, each as pairs of a number and its power of 1/Tr.
local FACTORS = {
  { A[1], 0, A[2], 1, A[3], 3, A[4], 4, A[5], 5 }, { A[6], 0, A[7], 1, A[8], 2 },
  { -A[9] * A[7], 1, -A[9] * A[8], 2 }, { A[10], 3 },
}

-- Below this reduced temperature the fit has a liquid's root. A colder gas keeps its departure from
-- an ideal one.
local COLDEST = 1.05

-- The factors, and each one's first and second derivative times that power of Tr.
local function factors_at(reduced)
  local values, slopes, curvatures = {}, {}, {}
  for index, terms in ipairs(FACTORS) do
    local value, slope, curvature = 0, 0, 0
    for at = 1, #terms, 2 do
      local power, term = terms[at + 1], terms[at] / reduced ^ terms[at + 1]
      value, slope = value + term, slope - power * term
      curvature = curvature + power * (power + 1) * term
    end
    values[index], slopes[index], curvatures[index] = value, slope, curvature
  end
  return values, slopes, curvatures
end

-- z - 1 with these factors, the density times its slope, and its integral over the logarithm of the
-- density, which is the Helmholtz energy's departure.
local function departures(c, density)
  local square = density * density
  local scaled, fifth = A[11] * square, square * square * density
  local decay = math.exp(-scaled)
  return c[1] * density + c[2] * square + c[3] * fifth + c[4] * (1 + scaled) * square * decay,
    c[1] * density + 2 * c[2] * square + 5 * c[3] * fifth
      + 2 * c[4] * (1 + scaled - scaled * scaled) * square * decay,
    c[1] * density + c[2] * square / 2 + c[3] * fifth / 5
      + c[4] * (1 - decay * (1 + scaled / 2)) / A[11]
end

local function reduced_density(factors, ideal)
  local low, high, density = 0, 4, math.min(ideal, 2)
  for _ = 1, 100 do
    local excess, slope = departures(factors, density)
    local miss = density * (1 + excess) - ideal
    if miss > 0 then high = density else low = density end
    local step = miss / (1 + excess + slope)
    if math.abs(step) < 1e-9 * density then return density - step end
    density = density - step > low and density - step < high and density - step or (low + high) / 2
  end
  return density
end

--- The pseudo-critical temperature and pressure.
---@param gravity number
---@return number
---@return number
function natural_gas.critical_point(gravity)
  return (169.2 + 349.5 * gravity - 74 * gravity * gravity) / 1.8,
    (756.8 - 131 * gravity - 3.6 * gravity * gravity) * PSI
end

--- The heat capacity and the enthalpy of the ideal gas. They are linear in the temperature and in
--- the molar mass, through methane's and ethane's at 300 and 400 K in the NIST Chemistry WebBook.
---@param gravity number
---@param temperature number
---@return number
---@return number
function natural_gas.ideal(gravity, temperature)
  local molar_mass = gravity * AIR
  local heavier, warmer = (molar_mass - 0.016043) / 0.014027, temperature - 300
  local base = (35.76 + 16.95 * heavier) / molar_mass
  local slope = (0.0487 + 0.0788 * heavier) / molar_mass
  return base + slope * warmer, base * temperature + slope * warmer * warmer / 2
end

local function viscosity_of(molar_mass, temperature, density)
  local grams, rankine = 1000 * molar_mass, 1.8 * temperature
  local x = 3.5 + 986 / rankine + 0.01 * grams
  return 1e-7 * (9.4 + 0.02 * grams) * rankine ^ 1.5 / (209 + 19 * grams + rankine)
    * math.exp(x * (density / 1000) ^ (2.4 - 0.2 * x))
end

--- The gas at one temperature, as a function of the pressure. That gives the members of a PvtPhase,
--- and `z`.
---@param gravity number
---@param temperature number
---@return fun(pressure: number): table<string, number>
function natural_gas.isotherm(gravity, temperature)
  local critical_temperature, critical_pressure = natural_gas.critical_point(gravity)
  local reduced = math.max(temperature / critical_temperature, COLDEST)
  local constant, is_held = GAS_CONSTANT / (gravity * AIR), reduced == COLDEST
  local factors, slopes, curvatures = factors_at(reduced)
  local heat_capacity, enthalpy = natural_gas.ideal(gravity, temperature)
  return function(pressure)
    local packing = reduced_density(factors, 0.27 * pressure / (critical_pressure * reduced))
    local excess, by_density = departures(factors, packing)
    local by_heating, _, energy = departures(slopes, packing)
    local z, curvature = 1 + excess, select(3, departures(curvatures, packing))
    local density, stiffness = pressure / (z * constant * temperature), z + by_density
    local pushing = is_held and stiffness or z + by_heating
    local viscosity = viscosity_of(gravity * AIR, temperature, density)
    return {
      z = z, density = density, by_pressure = 1 / (constant * temperature * stiffness),
      by_temperature = -density / temperature * pushing / stiffness, viscosity = viscosity,
      enthalpy = enthalpy + constant * reduced * critical_temperature * (excess - energy),
      heat_capacity = heat_capacity + (is_held and 0
        or constant * (pushing * pushing / stiffness - 1 - 2 * energy - curvature)),
      conductivity = viscosity * (heat_capacity + 1.25 * constant),
    }
  end
end

--- The density at 15 degC and 1.01325 bar.
---@param gravity number
---@return number
function natural_gas.standard_density(gravity)
  return natural_gas.isotherm(gravity, 288.15)(101325).density
end

--- Warns where the correlations are taken beyond their data.
---@param session table
---@param key string of the gravity
---@param gravity number
---@param temperatures { least: number, greatest: number } of the case
---@return table|nil the temperatures of the data, unless it has warned of those
function natural_gas.check_range(session, key, gravity, temperatures)
  if gravity < 0.55 or gravity > 1.68 then
    words.warn(session, key, "%s is %s, outside the range of 0.55 to 1.68 for which the "
      .. "correlations of a natural gas hold", key, words.number(gravity))
  end
  local critical = natural_gas.critical_point(gravity)
  for _, temperature in ipairs { temperatures.least, temperatures.greatest } do
    if temperature < COLDEST * critical or temperature > 3 * critical then
      words.warn(session, key, "the case has a temperature of %.5g K, outside the range of "
        .. "%.4g K to %.4g K for which the correlation of z holds at this %s", temperature,
        COLDEST * critical, 3 * critical, key)
      return nil
    end
  end
  return { least = COLDEST * critical, most = 3 * critical }
end

return natural_gas
