-- Puts each measured value in the place of its placeholder (see Duct:measure), and has the
-- fittings' settings computed. Routines that run before there is a state get the guesses instead.

local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"

local BEFORE_ANY_STATE = { prepare = true, supply = true, start = true, first_settings = true }

local function refuse(measure, format, ...)
  error({ key = measure.key, message = ("%s: " .. format):format(measure.key, ...) }, 0)
end

local function refuse_loop(measure)
  refuse(measure, "the trend '%s' follows a measuring signal at once, which makes a loop with no "
    .. "state in it; measure another trend", measure.trend)
end

local function value_of(measure, routines, equations)
  if type(measure.trend) == "function" then return measure.trend(equations, routines) end
  local trend = routines.observe.trends[measure.trend]
  if trend then return trend() end
  refuse(measure, routines.observe.fields[measure.trend]
    and "'%s' is a field, which needs a place; write {\"%s\", at = ...}"
    or "this case has no trend '%s' to measure; history.csv names them", measure.trend,
    measure.trend)
end

-- The settings are computed together and first, so none of them can read another.
local function refuse_loops_of_settings(duct, measures, values)
  local measuring = {}
  for _, setting in ipairs(duct.settings) do
    for _, node in ipairs(graph.sorted { setting.value }) do
      measuring[setting.record] = measures[node] or measuring[setting.record]
    end
  end
  for _, setting in ipairs(duct.settings) do
    local measure = measuring[setting.record]
    for _, node in ipairs(measure and graph.sorted { values[measure.node] } or {}) do
      for _, member in ipairs(node.members or {}) do
        if measuring[member] then refuse_loop(measure) end
      end
    end
  end
end

local function measured_values(routines, equations)
  local duct, measures, values, resolving = equations.duct, {}, {}, {}
  for _, measure in ipairs(duct.measures) do measures[measure.node] = measure end
  local function resolve(measure)
    if resolving[measure] then refuse_loop(measure) end
    resolving[measure] = true
    values[measure.node] = graph.rewrite({ graph.node(value_of(measure, routines, equations)) },
      function(node) return values[node] or measures[node] and resolve(measures[node]) end)[1]
    return values[measure.node]
  end
  for _, measure in ipairs(duct.measures) do
    if not values[measure.node] then resolve(measure) end
  end
  refuse_loops_of_settings(duct, measures, values)
  return values
end

local function add_settings(routines, duct)
  local first = common.routine({},
    { name = "first_settings", purpose = "The fittings' settings.", opening = {}, inner = true })
  table.insert(routines, 1, first)
  table.insert(routines.start.opening, "first_settings(in);")
  routines.bind.first_setting = #routines.bind.statements + 1
  for _, setting in ipairs(duct.settings) do
    routines.bind:set(setting.record, setting.value)
    first:set(setting.record, setting.value)
  end
end

local function add_own_states(routines, duct)
  for _, own in ipairs(duct.own_states) do
    routines.start:set(own.unknown.value, own.initial)
    routines.prepare:set(own.unknown.scale, own.scale)
    if own.first then
      local sense = routines.sense or common.routine(routines,
        { name = "sense", purpose = "The first values of the states that follow the flow." })
      sense:set(own.unknown.value, own.first)
    end
  end
end

-- One guess may be made of others, as where a controller sets another's set point.
local function guesses_of(duct)
  local given, guesses = {}, {}
  for _, measure in ipairs(duct.measures) do given[measure.node] = measure.guess end
  for _, own in ipairs(duct.own_states) do given[own.unknown.value] = own.initial end
  local function resolved(node)
    guesses[node] = guesses[node]
      or given[node] and graph.rewrite({ graph.node(given[node]) }, resolved)[1]
    return guesses[node]
  end
  for _, measure in ipairs(duct.measures) do resolved(measure.node) end
  for _, own in ipairs(duct.own_states) do resolved(own.unknown.value) end
  return guesses
end

---@param routines Routine[]
---@param equations Equations
return function(routines, equations)
  local duct = equations.duct
  local values = measured_values(routines, equations)
  if duct.settings[1] then add_settings(routines, duct) end
  add_own_states(routines, duct)
  local guesses = guesses_of(duct)
  for _, routine in ipairs(next(guesses) and routines or {}) do
    routine:substitute(BEFORE_ANY_STATE[routine.name] and guesses or values)
  end
end
