--- A black oil as a PVT table. Its sources:
--- - dissolved gas and volume: Standing (1947), Drilling and Production Practice, API, 275;
--- - compressibility, and viscosity above the bubble point: Vazquez and Beggs (1980), J. Pet.
---   Technol. 32, 968;
--- - viscosity: Beggs and Robinson (1975), J. Pet. Technol. 27, 1140;
--- - surface tension: Baker and Swerdloff (1956), Oil and Gas J. 54(35), 125;
--- - heat capacity and conductivity: Cragoe (1929), Bureau of Standards Misc. Publ. 97.
--- The correlations take psia, degF and scf/stb.
local natural_gas = require "dsl.setup.pvt.natural_gas"
local water = require "dsl.setup.pvt.water"
local words = require "dsl.words"

local black_oil = {}

local PSI, SCF_PER_STB = 6894.757293168, 0.1781076

-- In J/mol. By Clausius and Clapeyron, from how Standing's bubble pressure rises at 330 K.
local HEAT_OF_SOLUTION = 3400

local COLDEST_VISCOSITY = 70 -- degF. Below it, the viscosity's logarithm goes on as a straight line

local PRESSURES, TEMPERATURES = { 2e4, 101325, 2e5, 3.5e5, 6e5, 1e6 }, {}
while PRESSURES[#PRESSURES] < 1e8 do
  local growth = #PRESSURES < 10 and 1.35 or 1.16
  PRESSURES[#PRESSURES + 1] = math.min(PRESSURES[#PRESSURES] * growth, 1e8)
end
for index = 1, 18 do TEMPERATURES[index] = 213.15 + 15 * index end

local function dead_viscosity(api, fahrenheit)
  local function at(own) return 10 ^ (10 ^ (3.0324 - 0.02023 * api) * own ^ -1.163) - 1 end
  if fahrenheit >= COLDEST_VISCOSITY then return at(fahrenheit) end
  local warm = at(COLDEST_VISCOSITY)
  return warm * (warm / at(COLDEST_VISCOSITY + 30)) ^ ((COLDEST_VISCOSITY - fahrenheit) / 30)
end

local function tension_of(api, fahrenheit, psia)
  local warmth = math.max(0, math.min((fahrenheit - 68) / 32, 1))
  return 1e-3 * math.max(1, (39 - 1.5 * warmth - 0.2571 * api) * (1 - 0.024 * psia ^ 0.45))
end

-- The oil at one temperature, as a function of the pressure, and its bubble pressure.
local function isotherm(given, standard, temperature)
  local api, gas_gravity, gravity = given.api, given.gas_gravity, 141.5 / (131.5 + given.api)
  local fahrenheit, celsius = 1.8 * temperature - 459.67, temperature - 273.15
  local solubility, total = 10 ^ (0.0125 * api - 0.00091 * fahrenheit), given.gor / SCF_PER_STB
  local bubble = math.max(18.2 * ((total / gas_gravity) ^ 0.83 / solubility - 1.4), 1)
  local dead = dead_viscosity(api, fahrenheit)
  local gas_capacity, gas_enthalpy = natural_gas.ideal(gas_gravity, temperature)
  gas_enthalpy = gas_enthalpy - HEAT_OF_SOLUTION / (0.0289647 * gas_gravity)
  return function(pressure)
    local psia = pressure / PSI
    local ratio = math.min(total, gas_gravity * ((psia / 18.2 + 1.4) * solubility) ^ (1 / 0.83))
    local swelling = math.max(ratio * math.sqrt(gas_gravity / gravity) + 1.25 * fahrenheit, 10)
    local volume, dissolved = 0.9759 + 0.00012 * swelling ^ 1.2, ratio * SCF_PER_STB * standard.gas
    local expansion = 1.8 * 1.25 * 1.2 * 0.00012 * swelling ^ 0.2 / volume
    -- The compressibility is this over the pressure, which would be endless at a low one.
    local softness = math.max(
      (5 * ratio + 17.2 * fahrenheit - 1180 * gas_gravity + 12.61 * api - 1433) / 1e5, 0.005)
    local stiff_below = math.max(bubble, 1000)
    local density = (standard.oil + dissolved) / volume * math.exp(softness
      * (math.max(math.min(psia, stiff_below) - bubble, 0) / stiff_below
        + math.log(math.max(psia / stiff_below, 1))))
    local viscosity = 10.715 * (ratio + 100) ^ -0.515 * dead ^ (5.44 * (ratio + 150) ^ -0.338)
    if psia > bubble then
      viscosity = viscosity * (psia / math.max(bubble, math.min(psia, 100)))
        ^ (2.6 * psia ^ 1.187 * math.exp(-11.513 - 8.98e-5 * psia))
    end
    local share = dissolved / (standard.oil + dissolved)
    return {
      density = density, by_pressure = density * softness / (math.max(psia, 1000) * PSI),
      by_temperature = -density * expansion, viscosity = viscosity / 1000,
      heat_capacity = (1 - share) * (1685 + 3.39 * celsius) / math.sqrt(gravity)
        + share * gas_capacity,
      enthalpy = (1 - share) * (1685 + 1.695 * celsius) * celsius / math.sqrt(gravity)
        + share * gas_enthalpy + pressure * (1 - temperature * expansion) / density,
      conductivity = 0.1173 * (1 - 0.00054 * celsius) / gravity,
    }, (total - ratio) * SCF_PER_STB * standard.gas, tension_of(api, fahrenheit, psia)
  end, bubble * PSI
end

local function append(phase, values)
  for name, list in next, phase do list[#list + 1] = values[name] end
end

local function empty_phase()
  return { density = {}, by_pressure = {}, by_temperature = {}, viscosity = {}, heat_capacity = {},
    enthalpy = {}, conductivity = {} }
end

---@param given table the keys of black_oil{}
---@return Pvt
function black_oil.table(given)
  local standard = {
    gas = natural_gas.standard_density(given.gas_gravity), gas_oil_ratio = given.gor,
    oil = 141.5 / (131.5 + given.api) * water.STANDARD_DENSITY,
    water = given.water_gravity * water.STANDARD_DENSITY,
  }
  local dry = standard.oil + given.gor * standard.gas
  local wet = standard.water * given.water_cut / (1 - given.water_cut)
  local pvt = {
    pressures = PRESSURES, temperatures = TEMPERATURES, standard = standard, gas = empty_phase(),
    oil = empty_phase(), gas_share = {}, tension = {}, bubble_pressures = {},
    water_fraction = wet / (dry + wet), present = { gas = {}, oil = {}, water = {} },
  }
  for index, temperature in ipairs(TEMPERATURES) do
    local gas_at = natural_gas.isotherm(given.gas_gravity, temperature)
    local oil_at, bubble = isotherm(given, standard, temperature)
    pvt.bubble_pressures[index] = bubble
    for _, pressure in ipairs(PRESSURES) do
      local node, oil, free, tension = #pvt.tension + 1, oil_at(pressure)
      append(pvt.gas, gas_at(pressure))
      append(pvt.oil, oil)
      pvt.gas_share[node], pvt.tension[node] = free / dry, tension
      pvt.present.gas[node], pvt.present.oil[node] = true, true
    end
  end
  return pvt
end

-- The data of Standing, and of Beggs and Robinson.
local RANGES = {
  { "api", 16.5, 58 }, { "gas_gravity", 0.59, 0.95 }, { "gor", 0, 254, "Sm3/Sm3" },
}
local COLDEST, HOTTEST = 294.26, 419.26

--- Warns where the correlations are taken beyond their data.
---@param session table
---@param given table
---@param temperatures { least: number, greatest: number } of the case
---@return table|nil the temperatures of the data, unless it has warned of those
function black_oil.check_range(session, given, temperatures)
  for _, range in ipairs(RANGES) do
    local name, least, most, unit = table.unpack(range)
    if given[name] < least or given[name] > most then
      words.warn(session, "fluid." .. name, "fluid.%s is %s, outside the range of %s to %s for "
        .. "which the correlations of a black oil hold. A PVT table is safer", name,
        words.number(given[name], unit), words.number(least), words.number(most))
    end
  end
  local beyond = temperatures.greatest > HOTTEST and temperatures.greatest
    or temperatures.least < COLDEST and temperatures.least
  if beyond then
    words.warn(session, "fluid", "the case has a temperature of %.5g K, outside the range of "
      .. "%.5g K to %.5g K for which the correlation of a black oil's viscosity holds", beyond,
      COLDEST, HOTTEST)
  end
  return not beyond and { least = COLDEST, most = HOTTEST } or nil
end

return black_oil
