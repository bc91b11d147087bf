-- What all controllers share: an output that keeps within limits, moves no faster than its stroke
-- allows, and stays at its bias until the controller starts.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local sensor = require "generator.model.signals.sensor"

local actuator = {}
local abs, max, min, where, less = graph.abs, graph.max, graph.min, graph.where, graph.less

local Actuator = {}
Actuator.__index = Actuator

-- An actuator eases into its target within this part of its stroke.
local EASING = 1 / 50

--- The name with which a controller's trends begin.
---@param key string of the signal that it sets
---@return string
function actuator.name_of(key)
  return (key:gsub("^[^.]*%.", ""):gsub("%W", "_"))
end

---@param value Expression
---@return Expression
function Actuator:limited(value)
  local limits = self.given.limits
  value = limits.least and max(value, limits.least) or value
  return limits.most and min(value, limits.most) or value
end

--- One of two values, by whether the controller has started.
---@param if_started Expression
---@param before Expression
---@return Expression
function Actuator:once_started(if_started, before)
  local start = self.given.start
  return start and where(less(0.5, start.value), if_started, before) or if_started
end

--- Adds a trend of the controller. The "%s" in the description is its key.
---@param suffix string
---@param unit string
---@param description string
---@param value Expression
---@param traits string[]|nil
function Actuator:trend(suffix, unit, description, value, traits)
  self.duct:extend("observe", function(routine)
    routine:trend({
      name = actuator.name_of(self.key) .. suffix, key = self.key,
      unit = unit:gsub("/(%a+)(%d?)", function(name, power)
        return (" %s-%s"):format(name, power == "" and 1 or power)
      end), description = description:format(self.key), traits = traits,
    }, value)
  end)
end

local function warn_at_limit(self, demand)
  self.duct:extend("check", function(routine, equations)
    local now, excess = equations.space.time(), abs(demand - self:limited(demand))
    local free = self.duct.tables:record {
      name = self.key .. ".free_at", unit = "s", description = "when it was last off its limits",
      traits = { "SAVED" },
    }
    local held = graph.all(less(1e-9 * self.scale, self:once_started(excess, 0)),
      context.in_a_run())
    routine:warn(graph.all(held, less(self.given.patience, now - free)), self.key, self.key
      .. " has been on its limit of %.6g since t = %.6g s, so it is not in control. Check that "
      .. "what it aims at can be reached, and the sign of its answer", self:limited(demand), free)
    routine:set(free, where(held, free, now))
  end)
end

--- Sets the output in motion.
---@param demand Expression what the controller asks for
---@param when_seeking Expression|nil what it asks for while a steady state is sought
function Actuator:drive(demand, when_seeking)
  local given, lag, position = self.given, self.duct:lag(), self.position
  local function target_of(wanted) return self:limited(self:once_started(wanted, given.bias)) end
  local target = target_of(when_seeking and where(context.seeking_steady, when_seeking, demand)
    or demand)
  local rate = (target - position) / lag
  if given.stroke_time then
    local fastest = self.scale / given.stroke_time
    rate = where(context.seeking_steady, rate, max(-fastest,
      min((target - position) / max(lag, EASING * given.stroke_time), fastest)))
  end
  self.state.rate, self.state.damping = rate, 1 / lag
  self.state.first = not (given.stroke_time or given.earlier)
    and where(context.steady_start, position, target_of(demand)) or nil
  self:trend("_output", self.unit, "output of the controller %s", self.value)
  if given.limits.least or given.limits.most then warn_at_limit(self, demand) end
end

-- A guess of a steady flow that lay on a limit, such as a shut valve, would leave nothing to
-- adjust.
local function first_position(self)
  local given, limits = self.given, self.given.limits
  local bias = self:limited(given.earlier or given.bias)
  local inside = limits.least and limits.most and (limits.least + limits.most) / 2
    or limits.least and limits.least + self.scale or bias
  local is_poor = limits.least and graph.at_most(bias, limits.least) or 0
  return where(graph.all(context.steady_start, is_poor), self:once_started(inside, bias), bias)
end

--- Its `value` is the signal's. Call `drive` once the demand is known.
---@param duct Duct
---@param given table with the keys of `keys`
---@param signal { key: string, unit: string }
---@return table
function actuator.add(duct, given, signal)
  local limits = given.limits
  local self = setmetatable({ duct = duct, given = given, key = signal.key, unit = signal.unit },
    Actuator)
  self.scale = limits.least and limits.most and limits.most - limits.least
    or max(abs(given.bias), sensor.typical(duct, signal.unit))
  self.position, self.state = duct:integrate {
    key = signal.key, unit = signal.unit, initial = first_position(self), scale = self.scale,
  }
  self.value = self:limited(self.position)
  return self
end

return actuator
