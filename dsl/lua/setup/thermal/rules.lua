--- Which keys go with a temperature, and which need one.
local model = require "dsl.setup.model"
local words = require "dsl.words"

local refuse = words.refuse

local rules = {}

local NAMES = { "upper", "lower" }

local function is_natural_gas(fluid)
  return type(fluid.density) == "table" and fluid.density.kind == "natural_gas"
end

-- The temperatures of what enters, as {key, signal, is_inflow}. The signal may be nil.
---@param case table
---@return table[]
function rules.entering(case)
  local found = {}
  for _, side in ipairs { "left", "right" } do
    local given, role = model.end_of(case, side)
    found[#found + 1] = {
      key = ("ends.%s.temperature"):format(side), signal = given.temperature,
      is_inflow = role == "inlet" and given.kind ~= "closed",
    }
  end
  for _, source in ipairs(case.sources or {}) do
    found[#found + 1] = {
      key = ("sources.%s.temperature"):format(source.name), signal = source.value.temperature,
      is_inflow = source.value.kind == "reservoir",
    }
  end
  return found
end

local function refuse_without_heat(case)
  local function needs_heat(key, value)
    if value then
      refuse(key, "%s would be ignored, since the case has no heat; add heat = {} or remove it",
        key)
    end
  end
  needs_heat("initial.temperature", case.initial.temperature)
  for _, entry in ipairs(rules.entering(case)) do needs_heat(entry.key, entry.signal) end
  for _, name in ipairs(NAMES) do
    local fluid = case[name]
    needs_heat(name .. ".heat_capacity", fluid.heat_capacity)
    needs_heat(name .. ".conductivity", fluid.conductivity)
    local member = fluid.expansion and "expansion" or is_natural_gas(fluid) and "density"
      or type(fluid.viscosity) == "function" and "viscosity"
    if member and not case.temperature then
      refuse(name .. "." .. member, "%s.%s follows the temperature, and the case has none; give "
        .. 'heat = {...}, or such as temperature = "15 degC"', name, member)
    end
  end
  if case.fluid and not case.temperature then
    refuse("temperature", "temperature is missing, and a fluid without heat needs it; give "
      .. 'heat = {...}, or such as temperature = "60 degC"')
  end
end

local function check_heat(case)
  local heat = case.heat
  if case.temperature then
    refuse("temperature", "temperature would be ignored, since heat finds the temperature; give "
      .. "initial.temperature or heat.ambient instead")
  end
  for _, name in ipairs(heat.wall and { "u_value", "wall_heat_capacity" }
    or { "inner_film", "outer_film", "burial", "rings" }) do
    if heat[name] then
      refuse("heat." .. name, heat.wall and "heat.%s and heat.wall both describe the wall; keep one"
        or "heat.%s needs the layers of heat.wall; a u_value counts all resistances", name)
    end
  end
  if (heat.u_value or heat.wall) and not heat.ambient then
    refuse("heat.ambient", "heat.ambient is missing; give the temperature outside the wall")
  end
  for _, entry in ipairs(rules.entering(case)) do
    if entry.is_inflow and not entry.signal then
      refuse(entry.key, "%s is missing, and heat needs it; give the temperature of what enters, "
        .. 'such as "60 degC"', entry.key)
    end
  end
end

local function check_scheme(case)
  local cause = case.heat and "heat" or case.fluid and "fluid" or "temperature"
  local function excluded(key, is_given, remedy)
    if is_given then refuse(key, "%s cannot go with %s; %s", key, cause, remedy or "remove it") end
  end
  excluded("time.relaxation", case.time.relaxation,
    case.heat and "remove it, since the total energy is kept without it" or nil)
  excluded("manufactured", case.exact and case.exact.manufactured)
  excluded("scheme.order", case.scheme.order > 2)
  excluded("wave", case.wave and case.fluid)
  excluded("scheme.advection", case.fluid and case.scheme.advection == "central",
    'a phase may vanish, which needs "limited" or "upwind"')
  if case.initial.kind == "steady" and case.ends == "periodic" then
    refuse("initial", "initial = steady{} in a periodic duct cannot go with %s; give the initial "
      .. "holdup, velocities and pressure", cause)
  end
end

local function refuse_parts_of_fluid(case)
  local function check(given, owner)
    for _, name in ipairs { "feed", "water" } do
      local key = ("%s.mass_flow.%s"):format(owner, name)
      if (given.mass_flow or {})[name] then
        refuse(key, "%s needs a fluid such as pvt_table{...}; give upper and lower instead", key)
      end
    end
  end
  for _, source in ipairs(case.sources or {}) do check(source.value, "sources." .. source.name) end
  for _, side in ipairs { "left", "right" } do
    local given = model.end_of(case, side)
    if given.kind == "junction" then check(given, "ends." .. side) end
  end
end

--- Gives a case with a `fluid` empty tables for the two that it replaces, and a lone natural gas's
--- temperature to the case.
---@param case table
function rules.complete(case)
  for _, name in ipairs(NAMES) do
    case[name] = case[name] or {}
    local density = is_natural_gas(case[name]) and case[name].density
    if density and density.temperature and not model.is_thermal(case) then
      case.temperature, density.temperature = density.temperature, nil
    end
  end
end

--- Whether a fluid has a viscosity.
---@param case table
---@param name "upper"|"lower"
---@return boolean
function rules.has_viscosity(case, name)
  return (case.fluid or case[name].viscosity) ~= nil or is_natural_gas(case[name])
end

---@param case table
function rules.check(case)
  if case.heat then check_heat(case) else refuse_without_heat(case) end
  if not case.fluid then refuse_parts_of_fluid(case) end
  if model.is_thermal(case) then check_scheme(case) end
end

return rules
