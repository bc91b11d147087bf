--- The Operations of generator.model.media.lookup, on numbers and on Lua's lists.
local on_numbers = { min = math.min, max = math.max, exp = math.exp }

---@param one number
---@param other number
---@return boolean
function on_numbers.less(one, other) return one < other end

---@param condition boolean
---@param if_so number
---@param if_not number
---@return number
function on_numbers.where(condition, if_so, if_not) return condition and if_so or if_not end

---@param values number[]
---@param index integer from 0
---@param offset integer
---@return number
function on_numbers.entry(values, index, offset) return values[index + offset + 1] end

---@param axis number[]
---@param value number
---@return integer interval from 0
function on_numbers.interval(axis, value)
  local low, high = 1, #axis
  while high - low > 1 do
    local middle = (low + high) // 2
    if axis[middle] <= value then low = middle else high = middle end
  end
  return low - 1
end

--- As in twofluid/lanes_table.h.
---@param values number[]
---@param index integer
---@param stride integer
---@param across integer
---@param part number
---@param level number
---@return integer
function on_numbers.step_back(values, index, stride, across, part, level)
  while index % across > 0
    and level < values[index + 1] + part * (values[index + across + 1] - values[index + 1]) do
    index = index - stride
  end
  return index
end

return on_numbers
