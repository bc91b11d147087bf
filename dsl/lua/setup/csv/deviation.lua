--- A well's heights from measured depth, inclination and azimuth, by minimum curvature: between two
--- stations the hole is an arc of a circle (Sawaryn and Thorogood, 2005).
local words = require "dsl.words"

local deviation = {}

local function direction(inclination, azimuth)
  local tilt, bearing = math.rad(inclination), math.rad(azimuth)
  return { math.sin(tilt) * math.cos(bearing), math.sin(tilt) * math.sin(bearing),
    down = math.sin(math.rad(90 - inclination)) }
end

--- The sine of half the angle between two directions.
local function half_turn(from, to)
  return math.sqrt((to[1] - from[1]) ^ 2 + (to[2] - from[2]) ^ 2 + (to.down - from.down) ^ 2) / 2
end

local SHARPEST_TURN = 170 -- degrees; at 180 the plane of the arc is undefined

--- The elevation of each station, from zero at the first.
---@param depths number[] measured, in m
---@param inclinations number[] in degrees from straight down
---@param azimuths number[]? in degrees; without them the well lies in a plane
---@param refuse function ends the load with a message about a station
---@return number[]
function deviation.elevations(depths, inclinations, azimuths, refuse)
  local elevations, before = {}, nil
  for index, inclination in ipairs(inclinations) do
    local azimuth = azimuths and azimuths[index] or 0
    if inclination < 0 or inclination > 180 then
      refuse(index, "the inclination is %s; in a well's survey it counts from straight down, from "
        .. "0 to 180 deg", words.number(inclination, "deg"))
    elseif math.abs(azimuth) > 360 then
      refuse(index, "the azimuth is %s; it must lie within one turn", words.number(azimuth, "deg"))
    end
    local here = direction(inclination, azimuth)
    local half = before and math.asin(math.min(1, half_turn(before, here))) or 0
    if 2 * math.deg(half) > SHARPEST_TURN then
      refuse(index, "the hole turns by %s since the station before; add a station between them",
        words.number(2 * math.deg(half), "deg"))
    end
    -- dz = -ds (cos I1 + cos I2) / 2 * tan(b / 2) / (b / 2), where the hole turns by b.
    elevations[index] = before and elevations[index - 1] - (depths[index] - depths[index - 1])
      * (before.down + here.down) / 2 * (half > 0 and math.tan(half) / half or 1) or 0.0
    before = here
  end
  return elevations
end

return deviation
