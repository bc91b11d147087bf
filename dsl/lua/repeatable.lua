--- Repeatable replacements for the parts of Lua that differ between processes. In plain Lua the
--- order of a table's keys follows a random hash, `tostring` shows addresses, and a long sort takes
--- its pivots from the clock.
local native = require "dsl.native"

local precedes, format, sort = native.precedes, string.format, table.sort

local repeatable = {}

local function expect_table(value, name)
  if type(value) ~= "table" then
    error(format("bad argument #1 to '%s' (table expected, got %s)", name, type(value)), 3)
  end
end

--- A table's keys in a fixed order: numbers rising, strings by their bytes, false and true, and
--- then tables and functions in the order of their creation.
---@param map table
---@return any[]
function repeatable.keys(map)
  local keys, count, ordered = {}, 0, true
  for key in next, map do
    ordered = ordered and (count == 0 or precedes(keys[count], key))
    count = count + 1
    keys[count] = key
  end
  if not ordered then sort(keys, precedes) end
  return keys
end

--- A `walk` is the list of a table's keys, with the index `at` of the last one visited. This gives
--- the next key whose value has not been removed meanwhile.
local function advance(walk, map)
  for at = walk.at + 1, #walk do
    local value = rawget(map, walk[at])
    if value ~= nil then
      walk.at = at
      return walk[at], value
    end
  end
  return nil
end

local function walk_from(map, key)
  local walk, at = repeatable.keys(map), 0
  while key ~= nil and walk[at + 1] ~= nil and not precedes(key, walk[at + 1]) do at = at + 1 end
  walk.at = at
  return walk
end

local walks = setmetatable({}, { __mode = "k" })

--- `next`, in the order of `keys`.
---@param map table
---@param key any
---@return any key
---@return any value
function repeatable.next(map, key)
  expect_table(map, "next")
  local walk = walks[map]
  walks[map] = nil
  if key == nil then return native.first_entry(map) end
  if not (walk and rawequal(walk[walk.at], key)) then walk = walk_from(map, key) end
  local following, value = advance(walk, map)
  if following == nil then return nil end
  walks[map] = walk
  return following, value
end

--- `pairs`, in the order of `keys`.
---@param map table
---@return function, table, any
function repeatable.pairs(map)
  local metatable = debug.getmetatable(map)
  if metatable and rawget(metatable, "__pairs") then return pairs(map) end
  expect_table(map, "pairs")
  local walk = walk_from(map, nil)
  return function(other, key)
    if rawequal(other, map) and rawequal(walk[walk.at], key) then return advance(walk, map) end
    return repeatable.next(other, key)
  end, map, nil
end

local numbers, numbered

--- Resets the counts that stand for addresses, and the seed of math.random.
function repeatable.restart()
  numbers, numbered = setmetatable({}, { __mode = "k" }), 0
  repeatable.randomseed()
end

--- `math.randomseed`, which would take the time for a seed that is left out.
---@param seed number?
function repeatable.randomseed(seed)
  math.randomseed(seed or 1)
end

local HAS_ADDRESS = { table = true, ["function"] = true }

local function address_of(value)
  if not numbers[value] then numbers[value], numbered = numbered + 1, numbered + 1 end
  return format("0x%08x", numbers[value])
end

--- `tostring`, with a count in place of an address.
---@param ... any
---@return string
function repeatable.tostring(...)
  local value, text = ..., tostring(...)
  if not HAS_ADDRESS[type(value)] then return text end
  local metatable = debug.getmetatable(value)
  if metatable and rawget(metatable, "__tostring") then return text end
  return text:match("^.*: ") .. address_of(value)
end

local function any_has_address(...)
  for index = 1, select("#", ...) do
    if HAS_ADDRESS[type((select(index, ...)))] then return true end
  end
  return false
end

--- `string.format`, with a count in place of an address.
---@param pattern string
---@param ... any
---@return string
function repeatable.format(pattern, ...)
  if type(pattern) ~= "string" or not (any_has_address(...) or pattern:find("%%[-%d.]*p")) then
    return format(pattern, ...)
  end
  local values, index = table.pack(...), 0
  pattern = pattern:gsub("(%%[-+ #%d.]*)(.)", function(flags, letter)
    if letter ~= "%" then index = index + 1 end
    local value = values[index]
    local has_address = HAS_ADDRESS[type(value)]
    if letter == "p" and (has_address or type(value) == "string") then
      values[index] = address_of(value)
      return flags .. "s"
    end
    if letter == "s" and has_address then values[index] = repeatable.tostring(value) end
    return nil
  end)
  return format(pattern, table.unpack(values, 1, values.n))
end

local LONGEST_UNRANDOMISED = 128

local function less_than(a, b)
  return a < b
end

local function merge(from, to, first, middle, last, less)
  local left, right = first, middle + 1
  for at = first, last do
    if right <= last and (left > middle or less(from[right], from[left])) then
      to[at], right = from[right], right + 1
    else
      to[at], left = from[left], left + 1
    end
  end
end

--- `table.sort`. A long list is merged, which keeps equal entries in their order.
---@param list any[]
---@param less function?
function repeatable.sort(list, less)
  expect_table(list, "sort")
  local count = #list
  if count <= LONGEST_UNRANDOMISED then return sort(list, less) end
  local from, to, width = table.move(list, 1, count, 1, {}), {}, 1
  while width < count do
    for first = 1, count, 2 * width do
      merge(from, to, first, math.min(first + width - 1, count),
        math.min(first + 2 * width - 1, count), less or less_than)
    end
    from, to, width = to, from, 2 * width
  end
  table.move(from, 1, count, 1, list)
end

return repeatable
