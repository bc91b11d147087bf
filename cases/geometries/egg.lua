-- The classical egg-shaped sewer, two units wide and three high, narrow end down. Its wall is three
-- arcs that meet without a corner: the invert of radius r/2, the sides of 3r, and the crown of r.
local r = param("crown_radius", 0.3)

local function half_chord(radius, from_centre)
  return math.sqrt(math.max(0, (radius - from_centre) * (radius + from_centre)))
end

local function width(h)
  if h < r / 5 then return 2 * half_chord(r / 2, h - r / 2) end
  if h < 2 * r then return 2 * (half_chord(3 * r, h - 2 * r) - 2 * r) end
  return 2 * half_chord(r, h - 2 * r)
end

return shape { height = 3 * r, width = width }
