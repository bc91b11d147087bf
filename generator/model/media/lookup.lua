-- Bilinear interpolation in a table over pressure and temperature. Its points lie in one array, the
-- pressure running fastest, and each has all of its columns together. Beyond the table the outer
-- intervals go on as straight lines.

---@class Operations those of generator.compiler.graph, or the same on numbers

---@class Lookup
---@field pressures any an array, as the operations take it
---@field temperatures any
---@field values any
---@field count Expression of the pressures
---@field columns table<string, integer> each one's place in a point, from 0. The list has the names

local lookup = {}

--- Numbers a list of names, for a Lookup's `columns`.
---@param names string[]
---@return table
function lookup.columns(names)
  for index, name in ipairs(names) do names[name] = index - 1 end
  return names
end

local function locate(ops, axis, value)
  local interval = ops.interval(axis, value)
  local low = ops.entry(axis, interval, 0)
  return interval, (value - low) / (ops.entry(axis, interval, 1) - low)
end

---@class Point
---@field value fun(column: string): Expression
---@field where_falls_to fun(column: string, level: Expression): Point the nearest point on the same
--- isotherm, at this pressure or below, at which a column is at most `level`; or else the lowest

---@param ops Operations
---@param table Lookup
---@param pressure Expression
---@param temperature Expression
---@return Point
function lookup.at(ops, table, pressure, temperature)
  local stride, values = #table.columns, table.values
  local across = stride * table.count
  local isotherm, warmer = locate(ops, table.temperatures, temperature)
  local function on_isotherm(index, offset)
    local cold = ops.entry(values, index, offset)
    return cold + warmer * (ops.entry(values, index, offset + across) - cold)
  end
  local function point_at(index, higher)
    local point = {}
    function point.value(column)
      local low = on_isotherm(index, table.columns[column])
      return low + higher * (on_isotherm(index, table.columns[column] + stride) - low)
    end
    function point.where_falls_to(column, level)
      assert(table.columns[column] == 0, "only the first column can be searched")
      local found = ops.step_back(values, index, stride, across, warmer, level)
      local low = on_isotherm(found, 0)
      local part = (level - low) / ops.max(on_isotherm(found, stride) - low, 1e-12)
      part = ops.max(ops.min(higher, 0), ops.min(part, ops.max(higher, 1)))
      local above = ops.less(level, point.value(column))
      return point_at(ops.where(above, found, index), ops.where(above, part, higher))
    end
    return point
  end
  local interval, higher = locate(ops, table.pressures, pressure)
  return point_at(isotherm * across + stride * interval, higher)
end

return lookup
