--- The bends of a route that matter to a grid, by the method of Douglas and Peucker.
local native = require "dsl.native"

local bends = {}
bends.__index = bends

local FEWEST_FOR_NOISE = 200 -- points
local SAMPLES = 2000
-- Normal noise in a million points keeps within this many medians of a point's distance from its
-- neighbours' chord, even from a chord between two unlucky points.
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

--- Noise is as large between near neighbours as between far ones. The shape of the land is not.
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

--- How far a survey's points may be off, if they lie closer than `spacing`; or 0.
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

--- A bend that was found from a long chord may lie beside its corner, which its own chords show.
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

--- The distances of at most `most` bends, and the tolerance that they keep. It is the one asked
--- for, doubled as often as that number demands.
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
