--- Refuses earlier results whose route or section is not the case's.
local native = require "dsl.native"
local remap = require "dsl.setup.restart.remap"
local signal_value = require "dsl.setup.signal_value"
local words = require "dsl.words"

local number = words.number

local ROUNDING = 1e-8
local MOST_SAMPLES = 20000

local function refuse(frame, what, format, ...)
  words.refuse("initial.results", "initial.results: %s is of another %s. " .. format, frame.folder,
    what, ...)
end

-- The step of a loop that samples a long grid.
local function step_for(count)
  return 1 + count // MOST_SAMPLES
end

-- Format 1 has only each cell's elevation, which is the mean of its faces'.
local function check_route(frame, line, height)
  if math.abs(frame.length - line.length) > ROUNDING * line.length then
    refuse(frame, "route", "Its length is %s, and this case's is %s", number(frame.length, "m"),
      number(line.length, "m"))
  end
  local on_faces = frame:fixed("face_elevation", frame.cells + 1)
  local stored = on_faces or frame:need(frame:fixed("elevation", frame.cells), "elevation")
  local profile = { times = line.distances, values = line.elevations }
  local worst = { gap = ROUNDING * (line.length + height) }
  local count = on_faces and frame.cells + 1 or frame.cells
  for index = 1, count, step_for(count) do
    local from, to = frame.face(index), frame.face(on_faces and index or index + 1)
    local own = (signal_value(profile, from) + signal_value(profile, to)) / 2
    local gap = math.abs(own - stored(index))
    if gap > worst.gap then worst = { (from + to) / 2, stored(index), own, gap = gap } end
  end
  if worst[1] then
    refuse(frame, "route", "At s = %.6g m its elevation is %s, and this case's is %s", worst[1],
      number(worst[2], "m"), number(worst[3], "m"))
  end
end

local function length_of(grid, cell)
  return grid.face(cell + 1) - grid.face(cell)
end

-- Each grid samples the section at its own cell centres. Where the cells differ, the longer cell's
-- size need only lie within the range of the shorter cells near it, widened each way by that range.
local function disagrees(long, cell, short, under, size)
  local value, least, most = long[size](cell), math.huge, -math.huge
  local same = math.abs(long.face(cell) - short.face(under))
    + math.abs(long.face(cell + 1) - short.face(under + 1)) < ROUNDING * length_of(long, cell)
  local reach = same and 0 or 2
  for near = math.max(under - reach, 1), math.min(under + reach, short.cells) do
    least, most = math.min(least, short[size](near)), math.max(most, short[size](near))
  end
  local slack = most - least + ROUNDING * value
  return length_of(long, cell) >= (1 - ROUNDING) * length_of(short, under)
    and (value < least - slack or value > most + slack)
end

local function check_sizes(frame, old, new)
  for _, pair in ipairs { { old, new }, { new, old } } do
    local long, short = table.unpack(pair)
    local find = remap.finder(short)
    for cell = 1, long.cells, step_for(long.cells) do
      local s = (long.face(cell) + long.face(cell + 1)) / 2
      local cells = { [long] = cell, [short] = find(s) }
      for size, unit in ("height m area m2"):gmatch("(%a+) (%w+)") do
        if disagrees(long, cell, short, cells[short], size) then
          refuse(frame, "section", "At s = %.6g m its %s is %s, and this case's is %s", s, size,
            number(old[size](cells[old]), unit), number(new[size](cells[new]), unit))
        end
      end
    end
  end
end

-- Two shapes of the same height and area still differ in the level at a given hold-up.
local function check_shape(frame, old, section)
  local holdup, level = frame:field "holdup", frame:need(frame:field "level", "level")
  for cell = 1, section.shapes and 0 or old.cells, step_for(old.cells) do
    local fraction = frame:need(holdup, "holdup")(cell)
    local own = native.level_at(section.fit, fraction) / section.height * old.height(cell)
    if math.abs(fraction - 0.5) < 0.49 and math.abs(own - level(cell)) > 1e-5 * old.height(cell)
    then
      refuse(frame, "section", "A hold-up of %.6g stands %.6g m high in it, and %.6g m in this "
        .. "case's", fraction, level(cell), own)
    end
  end
end

---@param frame StoredFrame
---@param old table its grid, as dsl.setup.restart.remap takes one, with each cell's `height`
---@param new table the case's
---@param line table the case's route
---@param section table and its section
return function(frame, old, new, line, section)
  check_route(frame, line, section.height)
  check_sizes(frame, old, new)
  check_shape(frame, old, section)
end
