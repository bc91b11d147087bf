--- One CSV file: which of its columns could fill a role, and reading those that were chosen.
---
--- A role is what a column is for, such as "elevation". A choice describes a wanted column to
--- native.read_columns: a list of names, with `qualifiers` and `unit`. A candidate is a choice that
--- was found in the file. It also has its `position`, its heading's `text`, and the matched `name`.
local files = require "dsl.files"
local given_units = require "dsl.setup.csv.given_units"
local headings = require "dsl.schema.headings"
local lists = require "dsl.lists"
local native = require "dsl.native"
local words = require "dsl.words"

local sheet = {}
sheet.__index = sheet

--- Two columns that differ by less than this share of their range hold one quantity, rounded.
local ROUNDING = 2e-3

--- Reads the file of a csv{}.
---@param session table
---@param source table a csv{}
---@param key string
---@param roles string[] the keys of `source.columns` that mean something here
---@return table
function sheet.open(session, source, key, roles)
  local named = source.columns or {}
  for _, role in ipairs(words.sorted_keys(named)) do
    if not lists.find(roles, function(known) return known == role end) then
      local stray = key .. ".columns." .. role
      words.refuse(stray, "%s would be ignored; here columns takes %s", stray,
        words.series(roles, "and"))
    end
  end
  local path = files.path(session, source.file)
  local text = words.checked(key, native.read_table(path))
  return setmetatable({
    session = session, key = key, file = source.file, path = path, text = text, named = named,
    units = given_units.of(source, key),
  }, sheet)
end

--- A choice that takes the names of any of the roles.
---@param unit string
---@param ... table roles, as in dsl.schema.headings
---@return table
function sheet.choice(unit, ...)
  local choice, seen = { unit = unit, qualifiers = {} }, {}
  for _, role in ipairs { ... } do
    table.move(role, 1, #role, #choice + 1, choice)
    for _, word in ipairs(role.qualifiers or {}) do
      if not seen[word] then choice.qualifiers[#choice.qualifiers + 1], seen[word] = word, true end
    end
  end
  return choice
end

--- The words of a heading in lower case, as a set.
---@param text string
---@return table<string, boolean>
function sheet.words_of(text)
  local found = {}
  for word in text:gsub("(%l)(%u)", "%1 %2"):lower():gmatch("%w+") do found[word] = true end
  return found
end

--- Whether a heading has one of the words of a list.
---@param text string
---@param list string[]
---@return boolean
function sheet.mentions(text, list)
  local said = sheet.words_of(text)
  return lists.find(list, function(word) return said[word] end) ~= nil
end

--- Ends the load with a message about a line of the file.
---@param line integer
---@param format string
---@param ... any
function sheet:refuse(line, format, ...)
  words.refuse(self.key, "%s: %s:%d: " .. format, self.key, self.path, line, ...)
end

local function by_preference(one, other)
  if one.is_qualified ~= other.is_qualified then return other.is_qualified end
  if one.matched ~= other.matched then return one.matched < other.matched end
  return one.position < other.position
end

--- Finds the row of headings that has all of `required`, and keeps its `line`.
---@param required table[] choices
---@param roles table<string, table> choices
---@return table<string, table[]>? candidates for each role, best first; nil without such a row
function sheet:find(required, roles)
  local names, choices = words.sorted_keys(roles), { table.unpack(required) }
  local found = {}
  for _, name in ipairs(names) do choices[#choices + 1], found[name] = roles[name], {} end
  local candidates =
    words.checked(self.key, native.find_columns(self.text, self.path, choices, #required))
  if not candidates.line then return nil end
  self.line = candidates.line
  table.sort(candidates, by_preference)
  for _, candidate in ipairs(candidates) do
    local role, choice = names[candidate.column - #required], choices[candidate.column]
    if role then
      candidate.role, candidate.name = role, choice[candidate.matched]
      candidate[1], candidate.qualifiers, candidate.unit = candidate.name, choice.qualifiers,
        choice.unit
      candidate.bare_unit = headings.bare_units[candidate.name]
      table.insert(found[role], candidate)
    end
  end
  return found
end

--- The headings that are no candidate for any role, each as a choice.
---@param found table what sheet:find gave, where the role `any` had no names
---@return table[]
function sheet.unknown(found)
  local is_known = {}
  for role, candidates in pairs(found) do
    for _, candidate in ipairs(role ~= "any" and candidates or {}) do
      is_known[candidate.position] = true
    end
  end
  for _, heading in ipairs(found.any) do heading[1] = heading.text:lower() end
  return lists.filter(found.any, function(heading) return not is_known[heading.position] end)
end

--- The one column with a heading that the case gives, with or without its unit.
---@param heading string
---@param role table lends its qualifiers, and its unit as a choice
---@param beside table a choice that the row of headings has too
---@return table choice
function sheet:column_headed(heading, role, beside)
  local wanted = { heading:lower(), unit = role.unit }
  local found = self:find({ wanted, beside }, { wanted = wanted })
  if not found then
    self:read { beside, wanted }
    self:refuse(1, "the case names the column '%s', but the file has no headings", heading)
  elseif found.wanted[2] then
    self:refuse(self.line, "'%s' could be %s; give the whole heading, or rename one", heading,
      sheet.list(found.wanted, "or"))
  end
  -- The given heading may end in a unit. So the choice's names are its leading words, shortest
  -- first, and then the whole of it.
  local choice = found.wanted[1]
  choice[1], choice.qualifiers, choice.is_named = nil, role.qualifiers, true
  for gap in choice.name:gmatch("[^%s_,/(%[]()[%s_,/(%[]") do
    if #choice < 20 then choice[#choice + 1] = choice.name:sub(1, gap - 1) end
  end
  choice[#choice + 1] = choice.name
  return choice
end

--- Orders choices as the file does.
---@param one table
---@param other table
---@return boolean
function sheet.by_position(one, other)
  return one.position < other.position
end

--- The headings of some candidates for a message, as in "'Oil' and 'Water'".
---@param choices table[]
---@param conjunction string
---@return string
function sheet.list(choices, conjunction)
  local sorted, quoted = { table.unpack(choices) }, {}
  table.sort(sorted, sheet.by_position)
  for index, choice in ipairs(sorted) do quoted[index] = "'" .. choice.text .. "'" end
  return words.series(quoted, conjunction)
end

--- The values of each choice, with the rows' `lines`; or nil and the cause.
---@param choices table[]
---@return table?
---@return string?
function sheet:try(choices)
  return native.read_columns(self.text, self.path, choices)
end

--- The same, but it refuses the file where `try` gives nil.
---@param choices table[]
---@return table
function sheet:read(choices)
  return words.checked(self.key, self:try(choices))
end

--- A function that refuses a row by its index.
---@param lines integer[]
---@return function
function sheet:row_refuser(lines)
  return function(index, ...) self:refuse(lines[index], ...) end
end

--- Whether two columns hold the same values, but for rounding.
---@param values number[]
---@param others number[]
---@param from_zero boolean? whether their range counts from zero
---@return boolean
function sheet.agree(values, others, from_zero)
  local least, most, gap = from_zero and 0 or math.huge, from_zero and 0 or -math.huge, 0
  if #values ~= #others then return false end
  for index, value in ipairs(values) do
    least, most = math.min(least, value), math.max(most, value)
    gap = math.max(gap, math.abs(value - others[index]))
  end
  return gap <= ROUNDING * (most > least and most - least or math.abs(most))
end

--- Refuses a file in which several columns could fill one role.
---@param rivals table[]
---@param noun string such as "the elevation"
---@param role string the key of `columns` that would settle it
---@param further string? another way out
function sheet:refuse_rivals(rivals, noun, role, further)
  self:refuse(self.line, '%s could each be %s; name the one that is meant, as in csv{"%s", '
    .. 'columns = {%s = "%s"}}%s', sheet.list(rivals, "and"), noun, self.file, role,
    rivals[1].text, further or "")
end

--- The best of a role's candidates. Refuses the file if another candidate can be read and holds
--- different values.
---@param candidates table[]
---@param beside table? the choice of another column, to read them with
---@param about {noun: string, role: string, agree: function?, from_zero: boolean?}
---@return table?
function sheet:pick(candidates, beside, about)
  local fitting = lists.filter(candidates, function(candidate) return candidate.unit_fits end)
  if not fitting[2] then return fitting[1] or candidates[1] end
  local agree = about.agree or sheet.agree
  local rivals, values = { fitting[1] }, self:read({ fitting[1], beside })[1]
  for index = 2, #fitting do
    local other = self:try { fitting[index], beside }
    if other and not agree(values, other[1], about.from_zero) then
      rivals[#rivals + 1] = fitting[index]
    end
  end
  if rivals[2] then self:refuse_rivals(rivals, about.noun, about.role) end
  return fitting[1]
end

return sheet
