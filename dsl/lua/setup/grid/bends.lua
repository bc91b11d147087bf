--- The bends of a route that matter to a grid, by the method of Douglas and Peucker.
local native = require "dsl.native"

local bends = {}
bends.__index = bends

local FEWEST_FOR_NOISE = 200 -- points
local SAMPLES = 2000
-- Measure each point's distance from the chord of its two neighbours. With Gaussian noise, none of
-- a million points lies further than this many medians of that from any chord.
local MEDIANS_OF_NOISE = 12
local FEWEST_STAIRS = 50

local function median(count, from, value_at)
  local values = {}
  for index = from, count - from + 1, math.max(1, count // SAMPLES) | 1 do
    values[#values + 1] = value_at(index)
  end
  table.sort(values)
  return values[(#values + 1) // 2]
end

--- A bound on the survey's noise, or 0. Noise leaves a point as far from the chord of near
--- neighbours as from that of far ones, whereas real terrain departs more from a longer chord.
local function noise_of(line)
  local s, z = line.distances, line.elevations
  local function roughness(stride)
    return median(#s, stride + 1, function(index)
      local before, after = index - stride, index + stride
      return math.abs(z[index] - z[before]
        - (z[after] - z[before]) * (s[index] - s[before]) / (s[after] - s[before]))
    end)
  end
  local near = roughness(1)
  return roughness(5) < 1.6 * near and MEDIANS_OF_NOISE * near or 0
end

--- Elevations that were rounded turn a slope into stairs. This is their height, or 0.
local function stairs_of(line)
  local z, least, count = line.elevations, math.huge, 0
  for index = 2, #z - 1 do
    local change = math.abs(z[index + 1] - 2 * z[index] + z[index - 1])
    if change > 1e-6 then least, count = math.min(least, change), count + 1 end
  end
  if count < FEWEST_STAIRS then return 0 end
  for index = 2, #z do
    local stairs = (z[index] - z[index - 1]) / least
    if math.abs(stairs - math.floor(stairs + 0.5)) > 1e-3 then return 0 end
  end
  return 1.01 * least
end

--- The error of a survey's elevations from noise or rounding. 0 unless there are many points, and
--- they lie closer than `spacing`.
---@param line table the route
---@param spacing number
---@return number
function bends.scatter(line, spacing)
  local s = line.distances
  if #s < FEWEST_FOR_NOISE
    or median(#s, 2, function(index) return s[index] - s[index - 1] end) >= spacing then
    return 0
  end
  return math.max(noise_of(line), stairs_of(line))
end

--- A route in the form that the searches take.
---@param line table
---@return table
function bends.of(line)
  return setmetatable({
    distances = native.keep(line.distances), elevations = native.keep(line.elevations),
    count = #line.distances, length = line.length,
  }, bends)
end

--- How far the route leaves its chord between two distances, and where.
---@param from number
---@param to number
---@return number gap
---@return number s
function bends:farthest(from, to)
  return native.farthest(self.distances, self.elevations, self.count, from, to)
end

--- Splits chords until the route is within `tolerance` of them; nil if that takes too many.
local function refined(route, chords, tolerance, most)
  local done, pending = {}, {}
  for index = #chords, 1, -1 do pending[#pending + 1] = chords[index] end
  while pending[1] do
    local chord = table.remove(pending)
    if not chord.gap then chord.gap, chord.at = route:farthest(chord.from, chord.to) end
    if chord.gap <= tolerance then
      done[#done + 1] = chord
    elseif #done + #pending + 1 > most then
      return nil
    else
      pending[#pending + 1] = { from = chord.at, to = chord.to }
      pending[#pending + 1] = { from = chord.from, to = chord.at }
    end
  end
  return done
end

--- Moves each bend onto a neighbouring point if that brings the route closer to its two chords. A
--- bend that was found from a long chord may lie beside the true corner.
local function sharpen(route, places, tolerance)
  for index, s in ipairs(places) do
    local before, after = places[index - 1] or 0, places[index + 1] or route.length
    local function gaps_with(place)
      local one, left = route:farthest(before, place)
      local other, right = route:farthest(place, after)
      return math.max(one, other) <= tolerance and one + other or math.huge, { left, right }
    end
    local least, corners = gaps_with(s)
    for _, corner in ipairs(corners) do
      local gaps = corner > before and gaps_with(corner) or least
      if gaps < least then least, places[index] = gaps, corner end
    end
  end
  return places
end

--- The distances of at most `most` bends, and the tolerance that they meet. That is `tolerance`,
--- doubled until `most` bends are enough.
---@param tolerance number
---@param most integer
---@return number[]
---@return number
function bends:find(tolerance, most)
  local chords, kept = { { from = 0, to = self.length } }, tolerance
  local gap = self:farthest(0, self.length)
  while kept < gap do kept = 2 * kept end
  while kept > tolerance do
    local finer = refined(self, chords, kept / 2, most)
    if not finer then break end
    chords, kept = finer, kept / 2
  end
  local places = {}
  for index = 2, #chords do places[index - 1] = chords[index].from end
  return sharpen(self, places, kept), kept
end

return bends
