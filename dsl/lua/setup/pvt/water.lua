--- Water for a fluid whose table has none. It expands with the temperature as McCain (1991), SPE
--- Reservoir Eng. 6, 266, gives it, and has the viscosity of fresh water by Vogel's equation.
local water = { STANDARD_DENSITY = 999.1 }

local COMPRESSIBILITY, HEAT_CAPACITY, CONDUCTIVITY = 4.5e-10, 4186, 0.6

local function swelling(temperature)
  local fahrenheit = 1.8 * temperature - 459.67
  return 1 - 1.0001e-2 + 1.33391e-4 * fahrenheit + 5.50654e-7 * fahrenheit * fahrenheit,
    1.8 * (1.33391e-4 + 2 * 5.50654e-7 * fahrenheit)
end

---@param pvt Pvt for its grid
---@param standard_density number
---@param enthalpy number at 0 degC and no pressure
---@return PvtPhase
function water.phase(pvt, standard_density, enthalpy)
  local phase, node = {
    density = {}, by_pressure = {}, by_temperature = {}, viscosity = {}, heat_capacity = {},
    enthalpy = {}, conductivity = {},
  }, 0
  for _, temperature in ipairs(pvt.temperatures) do
    local volume, slope = swelling(math.max(temperature, 230))
    local viscosity = 2.414e-5 * 10 ^ (247.8 / (math.max(temperature, 250) - 140))
    for _, pressure in ipairs(pvt.pressures) do
      local density = standard_density * swelling(288.15) / volume
        * (1 + COMPRESSIBILITY * (pressure - 101325))
      node = node + 1
      phase.density[node], phase.by_pressure[node] = density, COMPRESSIBILITY * density
      phase.by_temperature[node], phase.viscosity[node] = -density * slope / volume, viscosity
      phase.heat_capacity[node], phase.conductivity[node] = HEAT_CAPACITY, CONDUCTIVITY
      phase.enthalpy[node] = enthalpy + HEAT_CAPACITY * (temperature - 273.15)
        + pressure * (1 - temperature * slope / volume) / density
    end
  end
  return phase
end

return water
