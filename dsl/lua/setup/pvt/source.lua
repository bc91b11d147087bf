--- A file of PVT tables while it is read: its lines, its numbers, and how to refuse it.
local native = require "dsl.native"
local words = require "dsl.words"

---@class PvtSource
---@field name string of the file, as the case gives it
---@field key string
---@field lines string[] without their comments
local Source = {}
Source.__index = Source

local source = {
  MOST_POINTS = 40000, -- of one fluid
  LONGEST_AXIS = 1000,
}

local LINES_PER_ALLOWANCE = 5000

--- Ends the load with a line of the file and a cause.
---@param line integer
---@param format string
---@param ... any
function Source:refuse(line, format, ...)
  words.refuse(self.key, "%s", words.printable(("%s: %s:%d: " .. format):format(self.key, self.name,
    line, ...)))
end

local function finite(text)
  local value = not text:find("[xX]") and tonumber(text)
  return value and math.abs(value) < math.huge and value + 0.0
end

-- Fortran writes D for E, leaves the letter out before three digits, and lets a sign touch the
-- number before it.
local function add_fortran(word, numbers)
  local count, at = #numbers, 1
  while at <= #word do
    local mantissa, after = word:match("^([+-]?%d*%.%d*)()", at)
    if not mantissa then return false end
    local exponent, beyond = word:match("^[EeDd]([+-]?%d+)()", after)
    if not exponent then exponent, beyond = word:match("^([+-]%d%d%d)%f[^%d.]()", after) end
    count, at = count + 1, beyond or after
    numbers[count] = finite(mantissa .. "e" .. (exponent or 0))
    if not numbers[count] or not word:find("^[+-]", at) and at <= #word then return false end
  end
  return true
end

--- Adds the numbers of a text to a list. Gives the first word that is none, and then adds nothing.
---@param text string
---@param numbers number[]
---@return string|nil
function source.add_numbers(text, numbers)
  local first, count, is_plain = #numbers, #numbers, not text:find("[xX]")
  for word in text:gmatch("[^%s,]+") do
    local value = is_plain and tonumber(word)
    if value and value < math.huge and value > -math.huge then
      count = count + 1
      numbers[count] = value + 0.0
    elseif add_fortran(word, numbers) then
      count = #numbers
    else
      for index = #numbers, first + 1, -1 do numbers[index] = nil end
      return word
    end
  end
  return nil
end

-- A comment begins at a "!" outside double quotes.
local function without_comment(line)
  local at = line:find("!", 1, true)
  while at and select(2, line:sub(1, at):gsub('"', "")) % 2 == 1 and line:find('"', at, true) do
    at = line:find("!", line:find('"', at, true), true)
  end
  return at and line:sub(1, at - 1) or line
end

---@param text string
---@param name string
---@param key string
---@return PvtSource
function source.of(text, name, key)
  local lines = {}
  if text:find("\r", 1, true) then text = text:gsub("\r\n?", "\n") end
  for line in text:gsub("\26%s*$", ""):gmatch("([^\n]*)\n?") do
    lines[#lines + 1] = without_comment(line)
    if #lines % LINES_PER_ALLOWANCE == 0 then native.allow_rows(LINES_PER_ALLOWANCE) end
  end
  return setmetatable({ name = name, key = key, lines = lines, ends_line = text:find("%s$") },
    Source)
end

return source
