--- The initial state, and the wave on it.
local check = require "dsl.check"
local holdup = require "dsl.setup.holdup"
local native = require "dsl.native"
local schema = require "dsl.schema.case"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local initial = {}

local FIELDS = schema.fields.initial[1]
local LARGEST = 0x1p1023

local function sample(session, case, name, length)
  local key, quantity = "initial." .. name, FIELDS.fields[name][1]
  local function mend(value, s)
    if type(value) == "string" then value = check.quantity(quantity, value, key) end
    local finite = type(value) == "number" and math.abs(value) <= LARGEST
    if finite and not (name == "holdup" and holdup.fault(case, value)) then return value end
    local where = (" at s = %.6g m"):format(s)
    if finite then holdup.check(case, key, value, where) end
    refuse(key, "%s is %s%s; the function must return a finite number", key, words.value(value),
      where)
  end
  local lowest, highest = -LARGEST, LARGEST
  if name == "holdup" then lowest, highest = holdup.bounds(case) end
  session.calling = key
  local values, fingerprint, least, greatest = native.sample(case.initial[name], length,
    case.cells, quantity.unit == "m/s", lowest, highest, mend)
  session.calling = nil
  session.notes[key] = {
    ("function(s), from %.6g to %.6g%s"):format(least, greatest,
      name == "holdup" and "" or " " .. quantity.unit),
    fingerprint,
  }
  return least == greatest and { constant = least } or { values = values }
end

local function from_fields(session, case, length)
  local given, state = case.initial, {}
  if given.holdup and given.interface_elevation then
    refuse("initial.interface_elevation", "initial.interface_elevation and initial.holdup both "
      .. "place the interface; remove one of them")
  elseif not given.holdup and not given.interface_elevation then
    refuse("initial.holdup", "initial.holdup is missing; give it, or initial.interface_elevation")
  end
  for _, name in ipairs(FIELDS.names) do
    if type(given[name]) == "function" then
      state[name] = sample(session, case, name, length)
    elseif given[name] then
      if name == "holdup" then holdup.check(case, "initial.holdup", given[name], "") end
      state[name] = { constant = given[name] }
    end
  end
  return state
end

local function from_steady(case, has_inflow)
  local steady = case.initial
  if not case.friction then
    refuse("initial", "initial = steady{} needs friction, which is what selects a steady state; "
      .. "add friction = churchill{}, or give the initial fields")
  end
  local state, given = { steady = true, equilibrium = steady.equilibrium }, {}
  for _, name in ipairs { "holdup", "u_upper", "u_lower" } do
    if steady[name] then state[name], given[#given + 1] = { constant = steady[name] }, name end
  end
  if has_inflow then
    if given[1] then
      local key = "initial." .. given[1]
      refuse(key, "%s cannot be given, since the inflow sets the steady state; remove it", key)
    end
  elseif case.ends ~= "periodic" then
    refuse("initial", "initial = steady{} needs periodic ends or an inflow; for fluids at rest, "
      .. "give initial = {interface_elevation = ...}")
  elseif #given ~= 2 then
    refuse("initial", "initial = steady{} in a periodic duct takes exactly two of holdup, u_upper "
      .. "and u_lower; it has %s", given[1] and words.series(given, "and") or "none")
  end
  return state
end

local function wave_of(case, state, line)
  local wave = case.wave
  if not wave then return nil end
  for _, name in ipairs(FIELDS.names) do
    local tilted = name == "interface_elevation" and line.sloped
    if state[name] and (state[name].values or tilted) then
      refuse("wave", "wave needs a uniform initial state, and initial.%s makes it vary along the "
        .. "duct; give a constant %s, or remove the wave", name, tilted and "holdup" or name)
    end
  end
  if not line.straight then
    refuse("wave", "wave needs a uniform initial state, and the profile's slope varies; give a "
      .. "length and an inclination, or remove the wave")
  end
  local mean, swing = state.holdup and state.holdup.constant, math.abs(wave.amplitude)
  if mean and (holdup.fault(case, mean - swing) or holdup.fault(case, mean + swing)) then
    refuse("wave.amplitude", "wave.amplitude is %s, which takes the hold-up of %s out of the range "
      .. "from 0 to 1; make it smaller", number(wave.amplitude), number(mean))
  end
  return { amplitude = wave.amplitude, wavenumber = wave.wavenumber, slow = wave.mode == "slow" }
end

--- A tfm_initial and a tfm_wave. Functions are sampled straight into the loading case's arrays.
---@param session table
---@param case table
---@param line table the route
---@param has_inflow boolean
---@return table state
---@return table? wave
function initial.of(session, case, line, has_inflow)
  local state = case.initial.kind == "steady" and from_steady(case, has_inflow)
    or from_fields(session, case, line.length)
  return state, wave_of(case, state, line)
end

return initial
