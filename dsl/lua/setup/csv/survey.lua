--- The points of a route in a CSV file: a profile, plan coordinates or a well survey.
local deviation = require "dsl.setup.csv.deviation"
local headings = require "dsl.schema.headings"
local lists = require "dsl.lists"
local route_columns = require "dsl.setup.csv.route_columns"
local sheet = require "dsl.setup.csv.sheet"
local words = require "dsl.words"

local survey = {}

local function lengths(...)
  local roles = {}
  for index, name in ipairs { ... } do roles[index] = headings[name] end
  return sheet.choice("m", table.unpack(roles))
end

local ROLES = {}
for _, name in ipairs { "distance", "chainage", "station", "horizontal", "east", "north",
  "elevation", "depth", "other_depth", "terrain", "y" } do
  ROLES[name] = lengths(name)
end
ROLES.any = { unit = "m" }

local WELL_ROLES = {
  inclination = sheet.choice("deg", headings.inclination),
  azimuth = sheet.choice("deg", headings.azimuth),
  distance = ROLES.distance,
  depth = lengths "other_depth",
  height = lengths("elevation", "depth", "terrain"),
}

-- The commonest names come first, since a refusal lists only the first few.
local ANY_PLACE = sheet.choice("m", { "distance", "length", "md", "chainage", "kp", "station", "x",
  "easting" }, lengths("distance", "horizontal", "chainage", "station", "east"))
local ANY_HEIGHT = sheet.choice("m", { "elevation", "z", "height", "altitude", "elev", "y", "tvd",
  "depth" }, lengths("elevation", "y", "depth", "other_depth", "terrain"))

local HIGHEST_GROUND = 9000

local function steps_of(values)
  local steps = {}
  for index = 2, #values do steps[index - 1] = values[index] - values[index - 1] end
  return steps
end

local function differ_by_datum(values, others)
  return sheet.agree(steps_of(values), steps_of(others), true)
end

--- Whether a second column says the same as a distance: it has another origin, or holds the lengths
--- of the pieces.
local function same_distance(values, others)
  local steps = steps_of(values)
  return differ_by_datum(values, others)
    or sheet.agree(steps, table.move(others, 2, #others, 1, {}), true)
    or sheet.agree(steps, table.move(others, 1, #others - 1, 1, {}), true)
end

local DISTANCE = { noun = "the distance along the duct", role = "distance", agree = same_distance }
local X = { noun = "the horizontal distance or the x coordinate", role = "x" }
local Y = { noun = "the y coordinate", role = "y" }
local ELEVATION = { noun = "the elevation", role = "elevation" }
local INCLINATION = { noun = "the inclination", role = "inclination" }
local AZIMUTH = { noun = "the azimuth", role = "azimuth" }
local DEPTH = { noun = "the depth", role = "depth", agree = differ_by_datum }

local function check_named(file)
  local named = file.named
  for one, other in ([[elevation depth  distance x  distance y  elevation inclination
    depth inclination  x inclination  elevation azimuth  depth azimuth  x azimuth]])
    :gmatch("(%a+) (%a+)") do
    if named[one] and named[other] then
      words.refuse("profile.columns", "profile.columns gives both %s and %s; keep one", one, other)
    end
  end
  if named.y and not named.x then
    words.refuse("profile.columns", "profile.columns gives y without x; give both plan coordinates")
  end
end

--- Before y is taken as the elevation: refuses or warns if an unknown column may hold the heights,
--- since x and y would then be plan coordinates.
local function check_lone_y(file, found)
  local y = found.y[1]
  for _, other in ipairs(sheet.unknown(found)) do
    if not sheet.mentions(other.text, headings.unlike_height) and file:try { other, y } then
      if sheet.mentions(other.text, headings.like_height) then
        file:refuse_rivals({ other, y }, ELEVATION.noun, ELEVATION.role)
      end
      return words.warn(file.session, "profile", "profile: '%s' in %s is taken as the elevation; "
        .. "if it is a plan coordinate, name the column of heights, as in columns = {elevation = "
        .. '"%s"}', y.text, file.path, other.text)
    end
  end
end

--- Before x is taken as the horizontal distance: refuses if an unknown column may be a northing.
local function check_lone_x(file, found, x)
  for _, other in ipairs(sheet.unknown(found)) do
    if sheet.mentions(other.text, headings.like_north) and file:try { other, x } then
      file:refuse(file.line, "'%s' and '%s' may be plan coordinates; say so with columns = {x = "
        .. '"%s", y = "%s"}, or name x alone', x.text, other.text, x.text, other.text)
    end
  end
  return x
end

--- The column of heights, and whether it counts downward.
local function height_of(file, found, any_place)
  local named = file.named
  if named.elevation then return file:column_headed(named.elevation, ROLES.elevation, any_place) end
  if named.depth then return file:column_headed(named.depth, ROLES.depth, any_place), true end
  local has_plan = found.east[1] and found.north[1]
  if found.elevation[1] then return file:pick(found.elevation, any_place, ELEVATION) end
  if found.depth[1] then return file:pick(found.depth, any_place, DEPTH), true end
  if found.y[1] and not has_plan then return file:pick(found.y, any_place, ELEVATION) end
  if found.terrain[1] then return file:pick(found.terrain, any_place, ELEVATION) end
  if found.other_depth[1] then return file:pick(found.other_depth, any_place, DEPTH), true end
  if has_plan then check_lone_y(file, found) end
  return file:pick(found.y, any_place, ELEVATION)
end

local function without(candidates, taken)
  return lists.filter(candidates, function(one) return one.position ~= taken.position end)
end

--- The column of distances, whether they are horizontal, and the second coordinate of a plan.
local function place_of(file, found, height)
  local named = file.named
  if named.distance then return file:column_headed(named.distance, ROLES.distance, height) end
  if named.x then
    return file:column_headed(named.x, ROLES.east, height), true,
      named.y and file:column_headed(named.y, ROLES.north, height)
  end
  local north = without(found.north, height)
  -- Next to a column "x", a column "n" numbers the points and is no northing.
  if north[1] and north[1].name == "n" and found.east[1] and found.east[1].name == "x" then
    north = {}
  end
  local has_plan = found.east[1] and north[1]
  if found.distance[1] then return file:pick(found.distance, height, DISTANCE) end
  if found.horizontal[1] and not has_plan then
    return check_lone_x(file, found, file:pick(found.horizontal, height, X)), true
  end
  if found.chainage[1] then return file:pick(found.chainage, height, DISTANCE) end
  if has_plan then return file:pick(found.east, height, X), true, file:pick(north, height, Y) end
  if found.station[1] then return file:pick(found.station, height, DISTANCE) end
  file:refuse(file.line, "'%s' is one plan coordinate, and no column is headed 'northing' or 'y' "
    .. "beside the elevation; add the other, or a distance", found.east[1].text)
end

local function elevations_of(file, height, values, is_depth)
  local least, most = math.huge, -math.huge
  for index, value in ipairs(values) do
    least, most = math.min(least, value), math.max(most, value)
    if is_depth then values[index] = 0 - value end
  end
  if is_depth and not file.named.depth and least < 0 and most <= 0 then
    file:refuse(file.line, "'%s' has no positive value, so it may count upward; say which, as in "
      .. 'csv{"%s", columns = {elevation = "%s"}}, or with depth = for downward', height.text,
      file.file, height.text)
  elseif height.role == "y" and most > HIGHEST_GROUND then
    file:refuse(file.line, "'%s' rises above %s, which looks like a plan coordinate; add a "
      .. 'column of elevations, or write csv{"%s", columns = {elevation = "%s"}}', height.text,
      words.number(HIGHEST_GROUND, "m"), file.file, height.text)
  end
  return values
end

--- A choice that finds the row of headings: the heading that the case names, or else `otherwise`.
local function anchor(heading, otherwise)
  return heading and { heading:lower(), unit = otherwise.unit } or otherwise
end

--- The columns of measured depth, inclination and azimuth, if those define the route. The headings
--- must show that this is a well, because a pipeline's inclination counts from the horizontal.
local function well_choices(file)
  local named = file.named
  if named.elevation or named.depth or named.x then return nil end
  local any_depth = anchor(named.distance, lengths("distance", "other_depth"))
  local any_angle = anchor(named.inclination, WELL_ROLES.inclination)
  local found, is_asked = file:find({ any_depth, any_angle }, WELL_ROLES),
    named.inclination or named.azimuth
  if not found and is_asked then
    file:read { any_depth, any_angle }
    file:refuse(1, "the case names columns, but the file has no headings")
  end
  if not found then return nil end
  local function column(about, beside)
    local heading, role = named[about.role], WELL_ROLES[about.role]
    return heading and file:column_headed(heading, role, beside)
      or file:pick(found[about.role], beside, about)
  end
  local depth = column(DISTANCE, any_angle) or found.depth[1]
  local has_heights = found.height[1] or without(found.depth, depth)[1]
  local is_well = found.azimuth[1] or depth.name == "md" or depth.name == "measured depth"
  if not is_asked and (has_heights or not is_well) then return nil end
  local azimuth = column(AZIMUTH, any_depth)
  return { file.units:applied(depth, "distance"),
    file.units:applied(column(INCLINATION, any_depth), "inclination"),
    azimuth and file.units:applied(azimuth, "azimuth") }
end

local function choices_of(file)
  local named, units = file.named, file.units
  local any_place = anchor(named.distance or named.x, ANY_PLACE)
  local any_height = anchor(named.elevation or named.depth, ANY_HEIGHT)
  local found = file:find({ any_place, any_height }, ROLES)
  if not found then
    if next(named) and file:read { any_place, any_height } then
      file:refuse(1, "the case names columns, but the file has no headings")
    end
    return { units:applied(any_place, "distance"), units:applied(any_height, "elevation") }
  end
  local height, is_depth = height_of(file, found, any_place)
  local place, is_horizontal, north = place_of(file, found, height)
  return { units:applied(place, is_horizontal and "x" or "distance"),
    units:applied(height, is_depth and "depth" or "elevation"),
    north and units:applied(north, "y") }, is_horizontal, is_depth
end

--- The points of a route. With `northings`, the distances are the other plan coordinate. `sizes`
--- lists the columns of the pipe's own sizes that the case takes.
---@param session table
---@param case table
---@param source table a csv{}
---@return {distances: number[], northings: number[]?, elevations: number[], horizontal: boolean?,
---  sizes: table[], refuse: function}
function survey.points(session, case, source)
  if source.column then
    words.refuse("profile.column", "profile.column would be ignored: it picks the column for one "
      .. 'value of an inflow; write columns = {elevation = "..."}')
  end
  local file = sheet.open(session, source, "profile",
    { "distance", "x", "y", "elevation", "depth", "inclination", "azimuth", "diameter",
      "roughness" })
  check_named(file)
  local of_well = well_choices(file)
  local choices, is_horizontal, is_depth = of_well, nil, nil
  if not of_well then choices, is_horizontal, is_depth = choices_of(file) end
  local columns = file:read(choices)
  if #columns.lines < 2 then
    words.refuse("profile", "profile: %s needs at least two points", file.path)
  end
  local points = { distances = columns[1], refuse = file:row_refuser(columns.lines) }
  if of_well then
    points.elevations = deviation.elevations(columns[1], columns[2], columns[3], points.refuse)
    choices = { choices[2], choices[1] }
  else
    points.elevations = elevations_of(file, choices[2], columns[2], is_depth)
    points.northings, points.horizontal = columns[3], is_horizontal
  end
  points.sizes = route_columns.read(file, case, choices, columns.lines)
  file.units:check_used()
  return points
end

return survey
