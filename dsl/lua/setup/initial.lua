--- The initial state, and the wave on it.
local holdup = require "dsl.setup.holdup"
local keys = require "generator.keys"
local model = require "dsl.setup.model"
local profile_of = require "dsl.setup.grid.profile"
local schema = require "dsl.schema.case"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local initial = {}

local FIELDS = schema.fields.initial[1]

local function profile(session, case, name, grid)
  local about = { key = "initial." .. name, unit = FIELDS.fields[name].unit }
  about.on_faces = about.unit == "m/s"
  if name == "holdup" then
    about.lowest, about.highest = holdup.bounds(case)
    function about.fault(value) return holdup.fault(case, value) end
  end
  return profile_of(session, case.initial[name], about, grid)
end

local function from_fields(session, case, grid)
  local given, state = case.initial, {}
  if given.holdup and given.interface_elevation then
    refuse("initial.interface_elevation", "initial.interface_elevation and initial.holdup both "
      .. "place the interface; remove one of them")
  elseif not given.holdup and not given.interface_elevation then
    refuse("initial.holdup", "initial.holdup is missing; give it, or initial.interface_elevation")
  end
  for _, name in ipairs(FIELDS.names) do
    state[name] = name ~= "pressure" and name ~= "temperature" and given[name]
      and profile(session, case, name, grid) or nil
  end
  return state
end

local function from_steady(case)
  local steady, has_inflow = case.initial, model.has_end(case, "inlet")
  local state = { steady = true, equilibrium = steady.equilibrium, inexact = steady.exact == false }
  if case.is_in_network then return state end
  local given = {}
  for _, name in ipairs { "holdup", "u_upper", "u_lower" } do
    if steady[name] then state[name], given[#given + 1] = { constant = steady[name] }, name end
  end
  if has_inflow and model.has_end(case, "wall") then
    refuse("initial", "initial = steady{} needs an outflow for the inflow to leave by; give the "
      .. "initial holdup and pressure, or shut a valve before an outflow during the run")
  elseif has_inflow then
    given[#given + 1] = steady.pressure and "pressure"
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

--- The profile of initial.pressure, if the case gives it.
---@param session table
---@param case table
---@param grid Grid
---@return table?
function initial.pressure_of(session, case, grid)
  return case.initial.pressure and profile_of(session, case.initial.pressure, {
    key = "initial.pressure", unit = "Pa", lowest = 0x1p-1022, fault = keys.pressure_fault,
  }, grid)
end

--- A tfm_initial and a tfm_wave. Functions are sampled straight into the loading case's arrays.
---@param session table
---@param case table
---@param line table the route
---@param grid Grid
---@param earlier EarlierStart|false
---@return table state
---@return table? wave
function initial.of(session, case, line, grid, earlier)
  local state = earlier or case.initial.kind == "steady" and from_steady(case)
    or from_fields(session, case, grid)
  return state, wave_of(case, state, line)
end

return initial
