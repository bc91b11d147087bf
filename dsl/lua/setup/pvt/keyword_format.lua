--- PVT tables in the keyword format: a PVTTABLE statement for each fluid, and one for each point.
local lists = require "dsl.lists"
local native = require "dsl.native"
local sources = require "dsl.setup.pvt.source"
local words = require "dsl.words"

local CELSIUS = 273.15

-- The units that a header may give, as this language spells them.
local UNITS = {
  pa = "Pa", kpa = "kPa", mpa = "MPa", bar = "bar", bara = "bar", atm = "atm", psia = "psi",
  psi = "psi", barg = "barg", psig = "psig", c = "degC", k = "K", f = "degF", r = "degR",
  ["kg/m3"] = "kg/m3", ["g/cm3"] = "g/cm3", ["lb/ft3"] = "lb/ft3",
}
local RATIOS = { [""] = 1, ["sm3/sm3"] = 1, ["m3/m3"] = 1, ["scf/stb"] = 0.1781076 }

local function statements_of(source)
  local statements = {}
  for number, line in ipairs(source.lines) do
    local rest = line:match("^%s*[Pp][Vv][Tt][Tt][Aa][Bb][Ll][Ee]%f[^%w_](.*)")
    if rest then
      statements[#statements + 1] = { rest, line = number }
    elseif statements[1] then
      table.insert(statements[#statements], line)
    end
  end
  return statements
end

-- Each key's `text`, the `unit` after it, and its `line`.
local function keys_of(source, statement)
  local text, keys, at, line, counted = table.concat(statement, "\n"), {}, 1, statement.line, 1
  text = text:find("\\", 1, true) and text:gsub("\\", " ") or text
  while true do
    local start, name, from = text:match("()%f[%w_]([%w_]+)%s*=%s*()", at)
    if not start then return keys end
    line, counted = line + select(2, text:sub(counted, start):gsub("\n", "")), start
    local value, after = text:match('^"([^"\n]*)"()', from)
    if text:find("^%(", from) then
      value, after = text:match("^%(([^)=]*)%)()", from)
      if not value then value, after = text:match('^(%b())()', from) end
      if not value or value:find("=", 1, true) then
        source:refuse(line, "the list of %s has no closing bracket; the file may be cut short",
          name)
      end
    elseif not value then
      value, after = text:match("^'([^'\n]*)'()", from)
      if not value then value, after = text:match("^([^%s,]*)()", from) end
    end
    local unit = text:match("^[ \t]*([%w/]+)%s*,", after)
      or text:match("^[ \t]*([%w/]+)%s*$", after)
      or text:match("^[ \t]*([%w/]+)[ \t]*\n%s*[^%s=]", after) or ""
    keys[name:upper()], at = { text = value, unit = unit:lower(), line = line, name = name }, after
  end
end

local function numbers_of(source, key)
  local numbers = {}
  local stray = sources.add_numbers(key.text, numbers)
  if stray then
    source:refuse(key.line, "%s has %s, which is no number", key.name, words.value(stray))
  end
  return numbers
end

-- A function that takes a key's numbers to SI units.
local function converter(source, key, default, wanted)
  local unit = key.unit == "" and default or UNITS[key.unit]
  local zero = unit and native.quantity("0 " .. unit, wanted)
  if not zero then source:refuse(key.line, "%s has the unknown unit '%s'", key.name, key.unit) end
  local step = (native.quantity("1000 " .. unit, wanted) - zero) / 1000
  return function(value) return zero + step * value end
end

local function quantities_of(source, key, default, wanted)
  if not key then return nil end
  local values, convert = numbers_of(source, key), converter(source, key, default, wanted)
  for index, value in ipairs(values) do values[index] = convert(value) end
  return values
end

local function standard_of(source, keys)
  local function density(name)
    local value = (quantities_of(source, keys[name], "kg/m3", "kg/m3") or {})[1]
    return value and value > 0 and value or nil
  end
  local ratio = keys.GOR and RATIOS[keys.GOR.unit] and numbers_of(source, keys.GOR)[1]
  return {
    gas = density "STDGASDENSITY", oil = density "STDOILDENSITY", water = density "STDWATDENSITY",
    gas_oil_ratio = ratio and ratio >= 0 and ratio * RATIOS[keys.GOR.unit] or nil,
  }
end

local function distinct(points, column)
  local values, axis = {}, {}
  for index, point in ipairs(points) do values[index] = point[column] end
  table.sort(values)
  for _, value in ipairs(values) do axis[#axis + 1] = value ~= axis[#axis] and value or nil end
  return axis
end

local function nearest(axis, value)
  local low, high = 1, #axis
  while high - low > 1 do
    local middle = (low + high) // 2
    if axis[middle] <= value then low = middle else high = middle end
  end
  return value - axis[low] <= axis[high] - value and low or high
end

-- The axis in SI units, and the function that gives a point's place on it. The points are in Pa and
-- degrees Celsius, unless their numbers are those of a header in another unit.
local function axis_of(source, fluid, name, column, unit)
  local key, points = fluid.keys[name], fluid.points
  local offset = unit == "K" and CELSIUS or 0
  local function convert(value) return value + offset end
  local axis = key and numbers_of(source, key) or {}
  table.sort(axis)
  if axis[1] then
    local by_header, first = converter(source, key, unit == "K" and "degC" or unit, unit),
      points[1][column]
    if math.abs(axis[nearest(axis, first)] - first) <= 1e-5 * math.abs(first) + 1e-6
      and math.abs(distinct(points, column)[1] - axis[1]) <= 1e-5 * math.abs(axis[1]) + 1e-6 then
      convert = by_header
    end
    for index, value in ipairs(axis) do axis[index] = by_header(value) end
  else
    for index, value in ipairs(distinct(points, column)) do axis[index] = convert(value) end
  end
  return axis, function(point)
    local value = convert(point[column])
    local place = nearest(axis, value)
    if math.abs(axis[place] - value) > 2e-5 * math.abs(value) then
      source:refuse(point.line, "the point's %s of %s is not among those of the header",
        name:lower(), words.number(value, unit))
    end
    return place
  end
end

local function column_numbers(source, fluid)
  local key, numbers, count = fluid.keys.COLUMNS, {}, 0
  if not key then
    source:refuse(fluid.line, "the table has no COLUMNS; the file may be cut short")
  end
  for name in key.text:gmatch("[^%s,\"']+") do
    if numbers[name:upper()] then source:refuse(key.line, "COLUMNS names %s twice", name) end
    count, numbers[name:upper()] = count + 1, count + 1
  end
  for _, name in ipairs { "PT", "TM" } do
    if not numbers[name] then source:refuse(key.line, "COLUMNS lacks %s", name) end
  end
  return numbers, count
end

local function read_points(source, fluid, count)
  if not fluid.points[1] then
    source:refuse(fluid.line, "the table has no POINT; the file may be cut short")
  elseif #fluid.points > sources.MOST_POINTS then
    source:refuse(fluid.line, "the table has %d points; the limit is %d", #fluid.points,
      sources.MOST_POINTS)
  end
  for index, key in ipairs(fluid.points) do
    local point = numbers_of(source, key)
    if #point ~= count then
      source:refuse(key.line, "the point has %d numbers, and COLUMNS names %d", #point, count)
    end
    fluid.points[index], point.line = point, key.line
  end
end

local function place_points(source, fluid, numbers, found)
  local pressure_of, temperature_of
  found.pressures, pressure_of = axis_of(source, fluid, "PRESSURE", numbers.PT, "Pa")
  found.temperatures, temperature_of = axis_of(source, fluid, "TEMPERATURE", numbers.TM, "K")
  local placed, count = {}, #found.pressures
  for _, point in ipairs(fluid.points) do
    local node = (temperature_of(point) - 1) * count + pressure_of(point)
    if placed[node] then
      source:refuse(point.line, "the point has the pressure and the temperature of that on line %d",
        placed[node].line)
    end
    placed[node] = point
  end
  for node = 1, count * #found.temperatures do
    if not placed[node] then
      source:refuse(fluid.points[#fluid.points].line,
        "the table ends after %d of its %d points, with none at %s and %s; the file may be cut "
        .. "short", #fluid.points, count * #found.temperatures,
        words.number(found.pressures[(node - 1) % count + 1], "Pa"),
        words.number(found.temperatures[(node - 1) // count + 1], "K"))
    end
  end
  return placed
end

local function read(source, fluid)
  local keys, numbers, count = fluid.keys, column_numbers(source, fluid)
  read_points(source, fluid, count)
  local found = {
    line = fluid.line, columns_line = keys.COLUMNS.line, columns = {},
    standard = standard_of(source, keys),
    water_fraction = keys.TOTWATERFRACTION and numbers_of(source, keys.TOTWATERFRACTION)[1],
    bubble_pressures = quantities_of(source, keys.BUBBLEPRESSURES, "Pa", "Pa"),
  }
  local placed = place_points(source, fluid, numbers, found)
  for name, number in next, numbers do
    local column = {}
    for node = 1, #fluid.points do column[node] = placed[node][number] end
    found.columns[name] = column
  end
  function found.line_of(_, node) return placed[node].line end
  return found
end

--- The fluids of a file, each with its `label`, its `line` and a function that `read`s it.
---@param source PvtSource
---@return table[]
return function(source)
  local fluids = {}
  for _, statement in ipairs(statements_of(source)) do
    local keys = keys_of(source, statement)
    local label = keys.LABEL and keys.LABEL.text
    local fluid = lists.find(fluids, function(other) return other.label == label end)
    if keys.POINT then
      fluid = fluid or not label and fluids[#fluids]
        or source:refuse(statement.line, "the POINT comes before the LABEL of its table")
      table.insert(fluid.points, keys.POINT)
    elseif fluid then
      source:refuse(statement.line, "the label %s is also that of the table on line %d",
        words.value(label), fluid.line)
    elseif label or keys.COLUMNS and not fluids[1] then
      fluid = { label = label or "", line = statement.line, keys = keys, points = {} }
      fluids[#fluids + 1], fluid.read = fluid, function() return read(source, fluid) end
    elseif fluids[1] and next(keys) and not fluids[#fluids].points[1] then
      for name, key in next, keys do fluids[#fluids].keys[name] = key end
    else
      source:refuse(statement.line,
        "the statement has neither a LABEL nor a POINT; the file may be cut short")
    end
  end
  return fluids
end
