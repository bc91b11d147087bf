-- Puts each measured trend in the place of its placeholder (see Duct:measure), and has the
-- fittings' settings computed. Routines that run before there is a state get the guesses instead.

local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"

local BEFORE_ANY_STATE = { prepare = true, supply = true, start = true, first_settings = true }

local function refuse(measure, format, ...)
  error({ key = measure.key, message = ("%s: " .. format):format(measure.key, ...) }, 0)
end

local function measured_values(duct, trends)
  local measures, values, resolving, computed_first = {}, {}, {}, {}
  for _, measure in ipairs(duct.measures) do measures[measure.node] = measure end
  for _, setting in ipairs(duct.settings) do
    computed_first[setting.record] = graph.uses(setting.value,
      function(node) return measures[node] end)
  end
  local function resolve(measure)
    if not trends[measure.trend] then
      refuse(measure, "this case has no trend '%s' to measure; history.csv names them",
        measure.trend)
    end
    local value, loops = graph.node(trends[measure.trend]()), resolving[measure]
    resolving[measure] = true
    loops = loops or graph.uses(value, function(node)
      for _, member in ipairs(node.members or {}) do
        if computed_first[member] then return true end
      end
    end)
    if loops then
      refuse(measure, "the trend '%s' follows a measuring signal at once, which makes a loop with "
        .. "no state in it; measure another trend", measure.trend)
    end
    values[measure.node] = graph.rewrite({ value }, function(node)
      return values[node] or measures[node] and resolve(measures[node])
    end)[1]
    return values[measure.node]
  end
  for _, measure in ipairs(duct.measures) do
    if not values[measure.node] then resolve(measure) end
  end
  return values
end

---@param routines Routine[]
---@param duct Duct
return function(routines, duct)
  if duct.settings[1] then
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
  local guesses = {}
  for _, measure in ipairs(duct.measures) do guesses[measure.node] = measure.guess end
  for _, own in ipairs(duct.own_states) do
    guesses[own.unknown.value] = own.initial
    routines.start:set(own.unknown.value, own.initial)
    routines.prepare:set(own.unknown.scale, own.scale)
  end
  if not next(guesses) then return end
  local values = measured_values(duct, routines.observe.trends)
  for _, routine in ipairs(routines) do
    routine:substitute(BEFORE_ANY_STATE[routine.name] and guesses or values)
  end
end
