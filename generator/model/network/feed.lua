-- The feed of a duct, as the guess of a steady flow sees it. A single duct has its inlet. In a
-- network the runtime chooses the direction, and says what comes in unless the duct's own inlet
-- does.

local context = require "generator.context"
local exchange = require "generator.model.network.exchange"
local graph = require "generator.compiler.graph"

local feed = {}
local where, less = graph.where, graph.less

--- Whether a steady flow has a side that it comes from.
---@param duct Duct
---@return boolean
function feed.exists(duct) return duct.inlet and true or duct.network ~= nil end

--- 1 for a flow towards rising s, and else -1.
---@param duct Duct
---@return Expression
function feed.direction(duct) return duct.network and context.direction or duct.inlet.inward end

--- One of two values, by the side that the flow comes from.
---@param duct Duct
---@param from_left Expression
---@param from_right Expression
---@return Expression
function feed.choose(duct, from_left, from_right)
  if duct.network then return where(less(context.direction, 0), from_right, from_left) end
  return duct.inlet.inward > 0 and from_left or from_right
end

--- `own` where the duct's inlet feeds it, and else `given`.
---@param duct Duct
---@param own fun(): Expression
---@param given fun(): Expression
---@return Expression
function feed.by_inlet(duct, own, given)
  if not (duct.inlet and duct.network) then return duct.inlet and own() or given() end
  return where(less(0, duct.inlet.inward * context.direction), own(), given())
end

--- How much of an Amount the runtime lets in, in a second.
---@param duct Duct
---@param name string
---@param is_tracer boolean|nil
---@return Expression
function feed.entering(duct, name, is_tracer)
  for index, amount in ipairs(exchange.amounts(duct)) do
    if amount.name == name and not amount.tracer == not is_tracer then
      return context.entering(index)
    end
  end
  return 0
end

--- The same for the two fluids, at the reference pressure and temperature, or for a component.
---@param duct Duct
---@param name string
---@return Expression
function feed.nominal(duct, name)
  if not duct.medium.changes_phase or name ~= "upper" and name ~= "lower" then
    return feed.entering(duct, name)
  end
  local gas = duct.tables:parameter { name = "fluid.gas_share" }
  return feed.entering(duct, "total") * (name == "upper" and gas or 1 - gas)
end

return feed
