--- What `twofluid fluid` shows: a case's fluids at a pressure and a temperature, as JSON.
local natural_gas = require "dsl.setup.pvt.natural_gas"
local words = require "dsl.words"

local number = words.number

local properties = {}

local NAMES = { "upper", "lower" }
local MEMBERS = { "density", "viscosity", "heat_capacity", "conductivity", "enthalpy" }

local PRESSURES, ISOTHERMS = 80, 5 -- of the charts
local LEAST_SPAN = 20 -- K, from the coldest isotherm to the hottest
local INTEGRATION_STEPS = 200

local function of_real_fluid(fluid, pressure, temperature)
  local phases = fluid:flash(pressure, temperature)
  local upper, lower, oil = phases.upper, phases.lower, phases.oil
  return {
    upper = upper, lower = lower, tension = phases.tension,
    gas_fraction = upper.mass / (upper.mass + oil.mass),
    enthalpy = upper.mass * upper.enthalpy + lower.mass * lower.enthalpy,
    water_cut = lower.water_cut, density_oil = phases.water and oil.density,
    density_water = phases.water and phases.water.density,
  }
end

local function volume_integral(law, from, to)
  local sum, ratio = 0, (to / from) ^ (1 / INTEGRATION_STEPS)
  for step = 1, INTEGRATION_STEPS do
    local low = from * ratio ^ (step - 1)
    sum = sum + low * (ratio - 1) / law.at(low * (1 + ratio) / 2)
  end
  return sum
end

-- As generator.model.media.separate has it.
local function of_separate_fluid(known, name, pressure, temperature)
  local given, law = known.case[name], known.fluids.density_laws[name]
  local viscosity = type(given.viscosity) == "function" and given.viscosity(pressure, temperature)
    or given.viscosity
  local phase = { density = law and law.at(pressure) or given.density }
  if type(given.density) == "table" and given.density.kind == "natural_gas" then
    phase = natural_gas.isotherm(given.density.gravity, temperature)(pressure)
  elseif temperature then
    local reference, expansion = known.temperatures.reference, law.expansion or 0
    phase.density = phase.density / (1 + expansion * (temperature - reference))
    phase.heat_capacity = given.heat_capacity
    phase.enthalpy = given.heat_capacity and given.heat_capacity * temperature
      + (1 - expansion * reference) * volume_integral(law, known.fluids.pressure, pressure)
  end
  phase.viscosity = viscosity or phase.viscosity
  phase.conductivity = given.conductivity or phase.conductivity
  return phase
end

local function point_at(known, pressure, temperature)
  if known.fluids.real then return of_real_fluid(known.fluids.real, pressure, temperature) end
  return {
    upper = of_separate_fluid(known, "upper", pressure, temperature),
    lower = of_separate_fluid(known, "lower", pressure, temperature),
  }
end

-- With `hides_absent`, a phase that the feed does not have there gets no values.
local function json_of(known, pressure, temperature, hides_absent)
  local point, members = point_at(known, pressure, temperature), {}
  local function add(key, value)
    members[#members + 1] = ('"%s":%s'):format(key,
      type(value) == "number" and math.abs(value) < math.huge and ("%.17e"):format(value) or "null")
  end
  local function is_shown(name) return not hides_absent or (point[name].mass or 1) > 0 end
  add("pressure", pressure)
  add("temperature", temperature)
  add("gas_fraction", point.gas_fraction)
  add("enthalpy", point.enthalpy)
  for _, member in ipairs(MEMBERS) do
    for _, name in ipairs(NAMES) do
      add(member .. "_" .. name, is_shown(name) and point[name][member])
    end
  end
  add("surface_tension", is_shown "upper" and is_shown "lower" and point.tension)
  for _, key in ipairs { "water_cut", "density_oil", "density_water" } do
    add(key, is_shown "lower" and point[key])
  end
  return "{" .. table.concat(members, ",") .. "}"
end

-- The pressures and the temperatures for which both fluids are known.
local function ranges_of(known)
  local pressures, temperatures = { 0, math.huge }, { 0, math.huge }
  local function narrow(range, least, most)
    range[1], range[2] = math.max(range[1], least or 0), math.min(range[2], most or math.huge)
  end
  for _, own in ipairs(known.tables) do
    narrow(pressures, own.pressures[1], own.pressures[#own.pressures])
    narrow(temperatures, own.temperatures[1], own.temperatures[#own.temperatures])
  end
  for _, law in next, known.fluids.density_laws do narrow(pressures, law.least, law.most) end
  return pressures, temperatures
end

local function check_within(name, value, range, unit)
  if value >= range[1] and value <= range[2] then return end
  words.refuse("", "--at has a %s of %s, and the fluid is known from %s to %s", name,
    number(value, unit), number(range[1], unit), number(range[2], unit))
end

--- The object of one point.
---@param known table the session's `fluids`
---@param pressure number
---@param temperature number|nil
---@return string
function properties.at(known, pressure, temperature)
  if temperature and not known.temperatures then
    words.refuse("", "--at has a temperature, and this case's fluids follow none; give the "
      .. "pressure alone")
  elseif known.temperatures and not temperature then
    words.refuse("", '--at needs a temperature too, as in "50 bar,40 degC"')
  end
  local pressures, temperatures = ranges_of(known)
  check_within("pressure", pressure, pressures, "Pa")
  if temperature then check_within("temperature", temperature, temperatures, "K") end
  return json_of(known, pressure, temperature)
end

-- They span the case's own temperatures and those of its surroundings.
local function isotherms_of(known, range)
  local own, list = known.temperatures, {}
  if not own then return { false } end
  local least = math.min(own.least, own.ambient and own.ambient.least or math.huge)
  local most = math.max(own.greatest, own.ambient and own.ambient.greatest or 0)
  local room = math.max(LEAST_SPAN - (most - least), 0) / 2
  least, most = math.max(least - room, range[1]), math.min(most + room, range[2])
  for index = 1, ISOTHERMS do
    list[index] = least + (most - least) * (index - 1) / (ISOTHERMS - 1)
  end
  return list
end

-- Well above the case's own pressure, and above the envelope where the isotherms meet it.
local function highest_pressure(known, isotherms)
  local highest = 4 * (known.fluids.pressure or 1e5)
  for _, curve in next, known.fluids.envelope or {} do
    for index, temperature in ipairs(curve.temperatures) do
      if temperature >= isotherms[1] - LEAST_SPAN and temperature <= isotherms[#isotherms] then
        highest = math.max(highest, 1.25 * curve.pressures[index])
      end
    end
  end
  return highest
end

--- The list of the charts' points, one isotherm after the other.
---@param known table
---@return string
function properties.rows(known)
  local pressures, temperatures = ranges_of(known)
  local isotherms, rows = isotherms_of(known, temperatures), {}
  local most = math.min(highest_pressure(known, isotherms), pressures[2])
  local least = math.max(most / PRESSURES, pressures[1])
  for _, temperature in ipairs(isotherms) do
    for index = 0, PRESSURES - 1 do
      rows[#rows + 1] = json_of(known, least + (most - least) * index / (PRESSURES - 1),
        temperature or nil, true)
    end
  end
  return "[" .. table.concat(rows, ",") .. "]"
end

return properties
