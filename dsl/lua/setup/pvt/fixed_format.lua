--- PVT tables in the fixed format, in which a number's place says what it is.
local sources = require "dsl.setup.pvt.source"
local words = require "dsl.words"

local CELSIUS = 273.15

-- The blocks in their order. Those with WT in their name, and RSW, come with three phases.
local BLOCKS = [[ROG ROHL ROWT DROGDP DROHLDP DROWTDP DROGDT DROHLDT DROWTDT RS RSW VISG VISHL VISWT
  CPG CPHL CPWT HG HHL HWT TCG TCHL TCWT SIGGHL SIGGWT SIGHLWT]]

local Reader = {}
Reader.__index = Reader

function Reader:skip_blank_lines()
  local lines = self.source.lines
  while lines[self.at] and not lines[self.at]:find("%S") do self.at = self.at + 1 end
  return lines[self.at]
end

-- The numbers up to the next line of text, or at most `most` of them, and the line of each.
function Reader:numbers(most)
  local numbers, lines = {}, {}
  while #numbers < most and self:skip_blank_lines() do
    local stray = sources.add_numbers(self.source.lines[self.at], numbers)
    if stray then return numbers, lines, stray end
    for index = #lines + 1, #numbers do lines[index] = self.at end
    self.at = self.at + 1
  end
  return numbers, lines
end

function Reader:line() return math.min(self.at, #self.source.lines) end

local function sizes_in(line)
  local numbers = {}
  if sources.add_numbers(line, numbers) or #numbers < 2 or #numbers > 3 then return nil end
  return numbers[1] % 1 == 0 and numbers[2] % 1 == 0 and numbers or nil
end

-- The lines of text before a fluid's sizes, and those sizes.
function Reader:heading()
  local texts = {}
  while self:skip_blank_lines() do
    local line = self.source.lines[self.at]
    local sizes = texts[1] and sizes_in(line)
    self.at = self.at + 1
    if sizes then return texts, sizes end
    texts[#texts + 1], texts.line = line, texts.line or self.at - 1
    if #texts > 6 then break end
  end
  self.source:refuse(texts.line or 1, "this is no PVT table: neither a PVTTABLE statement nor the "
    .. "numbers of pressures and temperatures follow")
end

function Reader:axes(fluid, pressures, temperatures)
  local line = self:line()
  local numbers = self:numbers(math.huge)
  local listed = #numbers == pressures + 3 * temperatures
    and (fluid.options:find("NONEQ", 1, true) or pressures + temperatures ~= 4)
  if not listed and #numbers ~= 4 + 2 * temperatures then
    self.source:refuse(line, "%d numbers come before the first title, where %d pressures and %d "
      .. "temperatures take %d; the file may be cut short", #numbers, pressures, temperatures,
      fluid.options:find("NONEQ", 1, true) and pressures + 3 * temperatures or 4 + 2 * temperatures)
  end
  fluid.pressures, fluid.temperatures = {}, {}
  for index = 1, pressures do
    fluid.pressures[index] = listed and numbers[index] or numbers[3] + (index - 1) * numbers[1]
  end
  for index = 1, temperatures do
    fluid.temperatures[index] = CELSIUS
      + (listed and numbers[pressures + index] or numbers[4] + (index - 1) * numbers[2])
  end
  fluid.bubble_pressures = table.move(numbers, #numbers - 2 * temperatures + 1,
    #numbers - temperatures, 1, {})
end

-- A title, and a number for each point with the temperature running fastest.
function Reader:block(fluid, name)
  local pressures, temperatures = #fluid.pressures, #fluid.temperatures
  local title = self:skip_blank_lines()
  if title and sources.add_numbers(title, {}) then self.at = self.at + 1 end
  local numbers, lines, stray = self:numbers(pressures * temperatures)
  if #numbers ~= pressures * temperatures then
    local line = lines[#numbers + 1] or #numbers > pressures * temperatures and lines[#numbers]
    self.source:refuse(line or self:line(), "the block of %s has %d numbers and needs %d%s", name,
      #numbers, pressures * temperatures,
      stray and ("; %s is no number"):format(words.value(stray))
        or #numbers < pressures * temperatures and "; the file is cut short" or "")
  end
  local column, own_lines = {}, {}
  for node = 1, #numbers do
    local place = (node - 1) % pressures * temperatures + (node - 1) // pressures + 1
    column[node], own_lines[node] = numbers[place], lines[place]
  end
  fluid.columns[name], fluid.lines[name], fluid.titles[name] = column, own_lines, title or ""
end

-- A block of enthalpies that is left out would shift all later ones, which only the titles show.
local function check_titles(source, fluid)
  local title = fluid.titles.HG:upper()
  if title:find "CONDUC" or title:find "COND%." or title:find "TENSION" or title:find "ENTROP" then
    source:refuse(fluid.lines.HG[1] - 1, "the table has no enthalpies: %s stands in their place",
      words.value(title:match("^%s*(.-)%s*$")))
  end
end

function Reader:blocks(fluid)
  local has_water = fluid.options:find("WATER-OPTION", 1, true)
  for name in BLOCKS:gmatch("%S+") do
    if has_water or not (name:find "WT" or name == "RSW") then self:block(fluid, name) end
    if name == "HG" then check_titles(self.source, fluid) end
  end
  for index = 1, has_water and 3 or 2 do
    local title = self:skip_blank_lines()
    if fluid.options:find("ENTROPY", 1, true) and (title or index > 1)
      or title and title:upper():find "ENTROPY" and not title:find "'" then
      self:block(fluid, "the entropy")
    end
  end
end

function Reader:fluid()
  local texts, sizes = self:heading()
  local options = texts[math.max(#texts - 1, 1)]
  local fluid = {
    line = texts.line, columns_line = texts.line, water_fraction = sizes[3], standard = {},
    options = table.concat(texts, " ", math.max(#texts - 1, 1)):upper(), columns = {}, lines = {},
    titles = {}, announced = texts[3] and tonumber(table.concat(texts, " ", 1, #texts - 2)
      :match("%f[%d](%d+)%s*$") or ""),
  }
  fluid.label = texts[2] and texts[#texts] or options:gsub("WATER%-OPTION", ""):gsub("ENTROPY", "")
    :gsub("NONEQ", "")
  fluid.label = fluid.label:gsub("['\"]", ""):match("^%s*(.-)%s*$")
  if math.min(sizes[1], sizes[2]) < 2 or math.max(sizes[1], sizes[2]) > sources.LONGEST_AXIS
    or sizes[1] * sizes[2] > sources.MOST_POINTS then
    self.source:refuse(self.at - 1, "the table has %.0f pressures and %.0f temperatures; it needs "
      .. "2 to %d of each, and at most %d points", sizes[1], sizes[2], sources.LONGEST_AXIS,
      sources.MOST_POINTS)
  end
  self:axes(fluid, math.tointeger(sizes[1]), math.tointeger(sizes[2]))
  self:blocks(fluid)
  function fluid.line_of(name, node) return (fluid.lines[name] or fluid.lines.RS)[node] end
  function fluid.read() return fluid end
  return fluid
end

-- A file that ends inside its last number still has a number there, but a shorter one.
local function check_last_number(source)
  local last = source.lines[#source.lines]
  local before, final = last:match("(%S+)%s+(%S+)$")
  before = before or source.lines[#source.lines - 1]:match("(%S+)%s*$")
  final = final or last:match("%S+$")
  local function exponent(word) return #(word:match("[EeDd][+-]?%d*$") or "") end
  if not source.ends_line and before and final and exponent(final) < exponent(before) then
    source:refuse(#source.lines, "the last number, %s, is cut short", words.value(final))
  end
end

--- The fluids of a file, each with its `label`, its `line` and a function that `read`s it.
---@param source PvtSource
---@return table[]
return function(source)
  local reader, fluids = setmetatable({ source = source, at = 1 }, Reader), {}
  repeat fluids[#fluids + 1] = reader:fluid() until not reader:skip_blank_lines()
  check_last_number(source)
  if #fluids < (fluids[1].announced or 0) then
    source:refuse(#source.lines, "the file announces %d fluids and has %d; it is cut short",
      fluids[1].announced, #fluids)
  end
  return fluids
end
