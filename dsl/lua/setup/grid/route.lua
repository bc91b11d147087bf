--- The centre line, from a length and an inclination or from a profile.
local native = require "dsl.native"
local rounding = require "dsl.setup.csv.rounding"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local route = {}

--- The fraction by which round-off may make a vertical stretch rise more than its length.
local ROUNDING = 1e-9

local function straight(_, case)
  if not case.length then
    refuse("length", "length is missing; give the duct's length in m, or a profile")
  end
  case.inclination = case.inclination or 0
  local rise = case.length * math.sin(math.rad(case.inclination))
  return { 0, case.length }, { 0, rise }
end

local function listed_points(profile)
  local points = { distances = {}, elevations = {}, horizontal = profile[1].x ~= nil }
  function points.refuse(index, format, ...)
    local key = ("profile[%d]"):format(index)
    refuse(key, "%s: " .. format, key, ...)
  end
  for index, point in ipairs(profile) do
    if (point.x == nil) == (point.distance == nil) or (point.x ~= nil) ~= points.horizontal then
      points.refuse(index, "give every point as {distance, elevation}, or every point as "
        .. "{x = ..., elevation = ...}")
    end
    points.distances[index], points.elevations[index] = point.x or point.distance, point.elevation
  end
  return points
end

--- Whether a repeated point marks a step in the diameter or the roughness, which is allowed.
local function is_step(points, index)
  for _, size in ipairs(points.sizes or {}) do
    if size.values[index] ~= size.values[index - 1] then return true end
  end
  return points.sizes and points.sizes.has_unused
end

local function without_repeats(distances, elevations)
  local kept, heights = {}, {}
  for index, distance in ipairs(distances) do
    if distance ~= distances[index - 1] then
      kept[#kept + 1], heights[#heights + 1] = distance, elevations[index]
    end
  end
  return kept, heights
end

local function along_the_duct(points)
  local given, elevations, distances = points.distances, points.elevations, { 0 }
  for index = 2, #given do
    local run, rise = given[index] - given[index - 1], elevations[index] - elevations[index - 1]
    if points.northings then
      local across = points.northings[index] - points.northings[index - 1]
      run = math.sqrt(run * run + across * across)
    end
    if run == 0 and rise == 0 and is_step(points, index) then
      distances[index] = distances[index - 1]
    elseif points.northings and run == 0 and rise == 0 then
      points.refuse(index, "the point is the same as the one before it; give each once")
    elseif run < 0 or (run == 0 and rise == 0) then
      points.refuse(index, "the distance %s does not lie beyond the one before it, %s; put the "
        .. "points in order, each once", number(given[index], "m"), number(given[index - 1], "m"))
    elseif points.horizontal then
      distances[index] = distances[index - 1] + math.sqrt(run * run + rise * rise)
    elseif math.abs(rise) > run * (1 + ROUNDING) then
      points.refuse(index, "the elevation changes by %s over a distance of %s, which is steeper "
        .. "than vertical; distance is measured along the pipe, so if yours is horizontal, name it "
        .. "x", number(rise, "m"), number(run, "m"))
    else
      distances[index] = given[index] - given[1]
    end
  end
  return distances
end

local function profiled(session, case)
  for _, key in ipairs { "length", "inclination" } do
    if case[key] then
      refuse(key, "%s cannot be given with a profile, which sets it; remove one of them", key)
    end
  end
  local profile = case.profile
  local points = profile.kind == "csv"
    and require("dsl.setup.csv.survey").points(session, case, profile) or listed_points(profile)
  local moved, is_doubtful = 0, false
  if not points.horizontal then
    moved, is_doubtful = rounding.make_vertical(points.distances, points.elevations)
  end
  local distances, elevations = along_the_duct(points), points.elevations
  if is_doubtful then
    words.warn(session, "profile", "profile is steeper than vertical by up to %s, which is taken "
      .. "for rounding; those stretches are made vertical", number(moved, "m"))
  end
  if points.sizes and (points.sizes[1] or points.sizes.has_unused) then
    require("dsl.setup.csv.route_columns").hand_over(session, points, distances)
    distances, elevations = without_repeats(distances, elevations)
  end
  local length = distances[#distances]
  if length < 1e-6 or length > 1e9 then
    refuse("profile", "profile is %s long; it must be between 1e-06 and 1e+09 m",
      number(length, "m"))
  end
  session.notes.profile = { #distances .. " points", native.fingerprint(distances, elevations) }
  profile.derived = {
    { "profile.length", length, unit = "m" },
    { "profile.rise", elevations[#elevations] - elevations[1], unit = "m" },
    moved > 0 and { "profile.moved_to_vertical", moved, unit = "m" } or nil,
  }
  return distances, elevations
end

--- The route, with its `length`, and whether it is `sloped` and whether it is `straight`.
---@param session table
---@param case table
---@return table
function route.of(session, case)
  local distances, elevations = (case.profile and profiled or straight)(session, case)
  local length = distances[#distances]
  local slope = (elevations[#elevations] - elevations[1]) / length
  local line = {
    distances = distances, elevations = elevations, length = length,
    sloped = false, straight = true,
  }
  for index, elevation in ipairs(elevations) do
    local rise = elevation - elevations[1]
    if rise ~= 0 then line.sloped = true end
    if math.abs(rise - slope * distances[index]) > 1e-12 * length then line.straight = false end
  end
  return line
end

--- Refuses a distance that lies outside the duct.
---@param key string
---@param place number
---@param length number
function route.check_inside(key, place, length)
  -- The far end may be missed by the rounding of a unit.
  if place < 0 or place > length * (1 + 1e-12) then
    words.refuse(key, "%s is %s, outside the duct; it must lie between 0 and %s", key,
      words.number(place, "m"), words.number(length, "m"))
  end
end

return route
