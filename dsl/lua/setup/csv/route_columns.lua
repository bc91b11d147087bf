--- The columns of a profile's file that give the pipe's diameter and its roughness.
local headings = require "dsl.schema.headings"
local lists = require "dsl.lists"
local sheet = require "dsl.setup.csv.sheet"
local words = require "dsl.words"

local number = words.number

local route_columns = {}

local ROLES = {
  diameter = sheet.choice("m", headings.diameter),
  roughness = sheet.choice("m", headings.roughness),
}

local WIDEST_BARE = 3 -- metres; a larger number without a unit is likely in inches or millimetres
local LONGEST_CONE = 100 -- diameters

--- Drops a column "ID" that has no unit: it numbers the rows, and is no inner diameter.
local function plausible(file, candidates)
  return lists.filter(candidates, function(candidate)
    if candidate.name ~= "id" then return true end
    local read = file:try { file.units:applied(candidate, "diameter") }
    return read and read[1].has_unit
  end)
end

--- Why the case does not take a column, if it does not.
local function objection(file, case, name, heading, has_diameter)
  local geometry, friction = case.geometry, case.friction
  if name == "diameter" then
    if geometry.kind ~= "pipe" then return "the geometry is not a pipe{}" end
    return geometry.diameter and "the case gives geometry.diameter; remove that to take the column"
  elseif not (friction and friction.roughness) then
    return "the case has no friction law that takes a roughness"
  elseif not (friction.defaulted and friction.defaulted.roughness) then
    return "the case gives friction.roughness; remove that to take the column"
  end
  -- Release 1.0 ran such a case with smooth walls, and it must keep its result.
  return not (has_diameter or file.named.roughness) and ("the case does not ask for it, so the "
    .. 'wall is smooth; to take it, write csv{"%s", columns = {roughness = "%s"}}')
    :format(file.file, heading)
end

--- A column with a unit is read alone, or its millimetres would cast doubt on a distance without a
--- unit. A column without a unit is read with the heights, so that it is refused if those are in
--- feet.
local function values_of(file, choice, height, lines)
  local read = file:read { choice }
  if not read[1].has_unit then read = file:read { height, choice } end
  for row = 1, math.max(#lines, #read.lines) do
    if lines[row] ~= read.lines[row] then
      file:refuse(math.min(lines[row] or math.huge, read.lines[row] or math.huge),
        "'%s' needs a value for each point of the route, and none elsewhere", choice.text)
    end
  end
  return read[#read]
end

--- The columns that the case takes, each with its `name`, `choice` and `values`, and the table
--- `holder` that gets its key. Warns of any column that goes unused, and then sets `has_unused`.
---@param file table a sheet
---@param case table
---@param placing table[] the choices for the route itself
---@param lines integer[] of the route's points
---@return table[]
function route_columns.read(file, case, placing, lines)
  local taken, height = {}, placing[2]
  local found = file.line and file:find({ placing[1], height }, ROLES)
  for _, name in ipairs { "diameter", "roughness" } do
    local named = file.named[name]
    local candidates = named and { file:column_headed(named, ROLES[name], height) }
      or plausible(file, found and found[name] or {})
    local heading = candidates[1] and candidates[1].text
    local cause = heading and objection(file, case, name, heading, taken[1] ~= nil)
    if cause then
      words.warn(file.session, "profile", "profile: '%s' in %s is not used, since %s", heading,
        file.path, cause)
      taken.has_unused = true
    elseif heading then
      local choice = file.units:applied(file:pick(candidates, nil,
        { noun = "the " .. name, role = name, from_zero = true }), name)
      taken[#taken + 1] = {
        name = name, path = file.path, choice = choice,
        holder = name == "diameter" and case.geometry or case.friction,
        values = values_of(file, choice, height, lines),
      }
    end
  end
  return taken
end

--- Warns of a wide pipe without a unit, and of a long taper between two constant diameters. A table
--- of pipe sections that lists each size once means a step there, but is interpolated linearly.
local function warn_of_doubts(session, size, points)
  if not size.values.has_unit and points[1].value > WIDEST_BARE then
    words.warn(session, "profile", "profile: '%s' in %s has no unit, so the pipe is %s wide; put "
      .. "the unit in the heading, as in '%s [mm]'", size.choice.text, size.path,
      number(points[1].value, "m"), size.choice.text)
  end
  for index = 2, #points do
    local from, to, before, after = points[index - 1], points[index], points[index - 2],
      points[index + 1]
    local is_lone = (before or after) and (not before or before.value == from.value)
      and (not after or after.value == to.value)
    if is_lone and from.value ~= to.value and to.s - from.s > LONGEST_CONE * to.value then
      return words.warn(session, "profile", "profile: '%s' in %s goes evenly from %s at s = %s to "
        .. "%s at s = %s; for a step, give its point twice, with the diameters before and after",
        size.choice.text, size.path, number(from.value, "m"), number(from.s, "m"),
        number(to.value, "m"), number(to.s, "m"))
    end
  end
end

--- Gives the case each column that it takes, as if it had written an along{}.
---@param session table
---@param rows table what dsl.setup.csv.survey gave
---@param distances number[] of the rows, along the duct
function route_columns.hand_over(session, rows, distances)
  for _, size in ipairs(rows.sizes) do
    local values, points = size.values, { kind = "along", origin = "the profile's column" }
    function points.refuse(point, ...) rows.refuse(point.row, ...) end
    for row, value in ipairs(values) do
      if value ~= values[row - 1] or value ~= values[row + 1] then
        points[#points + 1] = { s = distances[row], value = value, row = row }
      end
    end
    if size.name == "diameter" then warn_of_doubts(session, size, points) end
    size.holder[size.name] = points
  end
end

return route_columns
