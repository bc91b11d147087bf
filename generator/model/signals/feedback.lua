-- A controller whose law is the case's own function of the time and of what it measures.

local actuator = require "generator.model.signals.actuator"
local controller_keys = require "generator.model.signals.controller_keys"
local declare = require "generator.model.declare"
local keys = require "generator.keys"
local sensor = require "generator.model.signals.sensor"

local MOST_MEASURES = 8

local function keys_for(unit, range)
  local function formula(units)
    return keys.formula { arguments = { "t", "..." }, unit = unit, role = "feedback",
      units = units }
  end
  local law = keys.required("law", formula {},
    "Takes the time and each measure in SI units, and gives the output.")
  function law.node_in(feedback)
    local units = {}
    for index, measure in ipairs(feedback.measure) do units[index] = sensor.unit_of(measure) end
    return formula(units)
  end
  return controller_keys.after({
    keys.required("measure", keys.list { of = sensor.key(), fewest = 1, longest = MOST_MEASURES },
      "Trends' names, or fields at places."),
    law,
  }, unit, range, "The output before `start`, and the first guess of a steady start.")
end

local function check(given, key, refuse)
  controller_keys.check(given, key, refuse)
  if given.start and not given.stroke_time then
    refuse(key .. ".start", "%s would jump from its bias to its law at the start; give a "
      .. "stroke_time too", key)
  end
end

local function value(given, duct, key, unit)
  local readings, output = {}, actuator.add(duct, given, { key = key, unit = unit })
  for index, measure in ipairs(given.measure) do
    readings[index] = sensor.add(duct, measure, ("%s.measure[%d]"):format(key, index))
    output:trend("_measurement" .. (index > 1 and "_" .. index or ""), sensor.unit_of(measure),
      "what the controller %s measures", readings[index], sensor.traits_of(measure))
  end
  output:drive(given.law(duct.unknowns.time.value, table.unpack(readings)))
  return output.value
end

return declare.signal_kind {
  name = "feedback",
  doc = "A controller with a law of its own, which may stand wherever a signal may.",
  keys = keys_for, check = check, value = value,
  measures = function(given) return given.measure end,
}
