-- A PID controller: bias + gain (e + integral of e / integral_time + derivative_time de/dt).

local actuator = require "generator.model.signals.actuator"
local context = require "generator.context"
local controller_keys = require "generator.model.signals.controller_keys"
local declare = require "generator.model.declare"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"
local sensor = require "generator.model.signals.sensor"

local where, less = graph.where, graph.less

-- The derivative is smoothed over this part of its time, or it would amplify sound without bound.
local SMOOTHING = 0.1

-- The search for a steady state moves the output by this gain, between the two typical sizes. The
-- true one would throw it from limit to limit.
local SEEKING_GAIN = 0.01

local function keys_for(unit, range)
  local setpoint = keys.required("setpoint", keys.signal { unit = "1" },
    "In the unit of the measure.")
  local gain = keys.required("gain", keys.quantity { unit = "1" }, "The output's change for each "
    .. "unit by which the measure is below its set point. It is negative where more output lowers "
    .. 'the measure, such as `"-0.5 1/bar"` for a valve that relieves a pressure.')
  function setpoint.node_in(pid) return keys.signal { unit = sensor.unit_of(pid.measure) } end
  function gain.node_in(pid)
    local measured = sensor.unit_of(pid.measure)
    return keys.quantity { unit = measured == "1" and unit
      or (unit == "1" and "1" or "(" .. unit .. ")") .. "/" .. measured:gsub(".*/.*", "(%0)") }
  end
  return controller_keys.after({
    keys.required("measure", sensor.key(), "A trend's name, or a field at a place."),
    setpoint, gain,
    keys.key("integral_time", keys.quantity { unit = "s", above = 0 },
      "Without it, there is no integral action."),
    keys.key("derivative_time", keys.quantity { unit = "s", above = 0 },
      "Without it, there is no derivative action."),
  }, unit, range, "The output without an error.")
end

local function derivative_action(duct, given, key, miss, scale)
  if not given.derivative_time then return 0 end
  local smoothed = duct:follow {
    key = key .. ".smoothed_error", unit = sensor.unit_of(given.measure), initial = 0,
    scale = scale, target = miss, lag = SMOOTHING * given.derivative_time,
  }
  return given.gain * (miss - smoothed) / SMOOTHING
end

-- The integral also gains what the output lacks of the demand, so it cannot wind up at a limit.
-- Before the start it follows that gap closely, which makes the start smooth.
local function integral_action(output, given, direct, proportional)
  if not (given.integral_time or given.start or given.earlier) then return 0 end
  local duct, position = output.duct, output.position
  local integral, state = duct:integrate {
    key = output.key .. ".integral", unit = output.unit, initial = 0, scale = output.scale,
  }
  local gap, lag = position - direct - integral, duct:lag()
  local running = given.integral_time and where(context.seeking_steady,
    (position - given.bias - integral) / lag, (proportional + gap) / given.integral_time) or 0
  state.rate, state.damping = output:once_started(running, gap / lag), 1 / lag
  state.first = (given.start or given.earlier)
    and where(context.steady_start, output:once_started(0, position - direct), position - direct)
  return integral
end

local function value(given, duct, key, unit)
  local setpoint, measured_in = given.setpoint.value, sensor.unit_of(given.measure)
  local reading, scale = sensor.add(duct, given.measure, key .. ".measure", setpoint)
  local output, miss = actuator.add(duct, given, { key = key, unit = unit }), setpoint - reading
  local direct = given.bias + given.gain * miss + derivative_action(duct, given, key, miss, scale)
  local traits = sensor.traits_of(given.measure)
  output:trend("_measurement", measured_in, "what the controller %s measures", reading, traits)
  output:trend("_setpoint", measured_in, "set point of the controller %s", setpoint, traits)
  output:drive(direct + integral_action(output, given, direct, given.gain * miss),
    given.integral_time and output.position
      + where(less(given.gain, 0), -SEEKING_GAIN, SEEKING_GAIN) * output.scale * miss / scale)
  return output.value
end

return declare.signal_kind {
  name = "pid",
  doc = "A controller, which may stand wherever a signal may. With e = setpoint - measure, it "
    .. "gives bias + gain (e + integral of e / integral_time + derivative_time de/dt).",
  keys = keys_for, check = controller_keys.check, value = value,
  measures = function(given) return { given.measure } end,
}
