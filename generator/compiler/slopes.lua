-- The slope of one value by another, along all paths between them, and the chain rule for these.
-- A branch that is not taken may hold a NaN, so a slope through a branch remembers that it has one.

local graph = require "generator.compiler.graph"

---@class Slope
---@field value Node
---@field condition Node|nil the slope is `value` where this is `wanted`, and 0 elsewhere
---@field wanted boolean|nil
---@field is_cut boolean|nil `value` is exactly 0 wherever no path is taken

local slopes = {}
local where = graph.where

local function only_where(slope, value)
  if not slope.condition then return value end
  return slope.wanted and where(slope.condition, value, 0) or where(slope.condition, 0, value)
end

---@param slope Slope
---@return Node
function slopes.value(slope) return only_where(slope, slope.value) end

local function has_branch(slope) return slope.condition or slope.is_cut end

--- The slope at another point.
---@param slope Slope
---@param offset integer
---@param grid string
---@return Slope
function slopes.shifted(slope, offset, grid)
  if slope.value.uniform then
    return {
      value = slope.value, wanted = slope.wanted, is_cut = slope.is_cut,
      condition = slope.condition and graph.shift(slope.condition, offset, grid),
    }
  end
  return { value = graph.shift(slopes.value(slope), offset, grid), is_cut = has_branch(slope) }
end

--- The slope along `outer` and then `inner`.
---@param outer Slope
---@param inner Slope
---@return Slope
function slopes.product(outer, inner)
  if not has_branch(outer) then
    return { value = outer.value * inner.value, condition = inner.condition,
      wanted = inner.wanted, is_cut = inner.is_cut }
  end
  local branch = outer
  if not outer.condition then
    if inner.value.op == "constant" then
      return { value = only_where(inner, outer.value * inner.value), is_cut = true }
    end
    branch = { condition = graph.less(0, graph.abs(outer.value)), wanted = true }
  end
  if has_branch(inner) then
    return { value = only_where(branch, outer.value * slopes.value(inner)), is_cut = true }
  end
  return { value = outer.value * inner.value, condition = branch.condition, wanted = branch.wanted }
end

---@param one Slope
---@param other Slope
---@return Slope
function slopes.sum(one, other)
  if not one.condition or one.condition ~= other.condition then
    return {
      value = slopes.value(one) + slopes.value(other),
      is_cut = has_branch(one) and has_branch(other),
    }
  elseif one.wanted == other.wanted then
    return { value = one.value + other.value, condition = one.condition, wanted = one.wanted }
  end
  if other.wanted then one, other = other, one end
  return { value = where(one.condition, one.value, other.value) }
end

--- A slope from an operation's own derivative by one argument.
---@param value Node
---@return Slope
function slopes.of(value)
  local zero = graph.node(0)
  if value.op == "where" and (value[2] == zero or value[3] == zero) then
    return { value = value[value[3] == zero and 2 or 3], condition = value[1],
      wanted = value[3] == zero }
  end
  return { value = value }
end

return slopes
