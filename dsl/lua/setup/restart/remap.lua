--- Maps values from one grid to another. A grid here is {cells, face, area}, where `face` and
--- `area` are functions of an index. Each result is a function, which must be called with rising
--- indices.
local remap = {}

local function centre(grid, cell)
  return (grid.face(cell) + grid.face(cell + 1)) / 2
end

--- A function that gives the cell in which a distance lies, for rising distances.
---@param grid table
---@return fun(s: number): integer
function remap.finder(grid)
  local cell = 1
  return function(s)
    while cell < grid.cells and grid.face(cell + 1) <= s do cell = cell + 1 end
    return cell
  end
end

-- The minmod slope, which creates no new extreme.
local function limited_slope(grid, value, cell)
  if cell == 1 or cell == grid.cells then return 0 end
  local here, own = centre(grid, cell), value(cell)
  local left = (own - value(cell - 1)) / (here - centre(grid, cell - 1))
  local right = (value(cell + 1) - own) / (centre(grid, cell + 1) - here)
  return left * right <= 0 and 0 or math.abs(left) < math.abs(right) and left or right
end

--- The mean of an old value over each new cell. It is weighted by volume, or with `fraction` by the
--- volume of that fluid. The integral along the duct is conserved to second order in the cell
--- length.
---@param old table
---@param new table
---@param value fun(cell: integer): number
---@param fraction (fun(cell: integer): number)|nil
---@return fun(cell: integer): number
function remap.means(old, new, value, fraction)
  local find, linear = remap.finder(old), fraction or value
  return function(cell)
    local from, to = new.face(cell), new.face(cell + 1)
    local first, sum, volume = find(from), 0, 0
    for part = first, old.cells do
      local left, right = math.max(from, old.face(part)), math.min(to, old.face(part + 1))
      if right <= left then break end
      local share = (right - left) * old.area(part)
      local there = linear(part)
        + limited_slope(old, linear, part) * ((left + right) / 2 - centre(old, part))
      sum = sum + share * there * (fraction and value(part) or 1)
      volume = volume + share * (fraction and there or 1)
    end
    return volume > 0 and sum / volume or value(first)
  end
end

--- A value on the old cells at each new centre, on the line through the two nearest.
---@param old table
---@param new table
---@param value fun(cell: integer): number
---@return fun(cell: integer): number
function remap.at_centres(old, new, value)
  local find = remap.finder(old)
  return function(cell)
    local s = centre(new, cell)
    local first = find(s)
    first = math.min(math.max(s < centre(old, first) and first - 1 or first, 1), old.cells - 1)
    return value(first) + (value(first + 1) - value(first)) * (s - centre(old, first))
      / (centre(old, first + 1) - centre(old, first))
  end
end

-- The area that a fluid has on a face: the mean of its cells', by their lengths.
local function face_area(grid, fraction, face)
  local sum, length = 0, 0
  for cell = math.max(face - 1, 1), math.min(face, grid.cells) do
    local own = grid.face(cell + 1) - grid.face(cell)
    sum, length = sum + own * grid.area(cell) * fraction(cell), length + own
  end
  return sum / length
end

--- A fluid's velocity on each new face. It is the volume flows that are interpolated, so that those
--- of both fluids add up as they did.
---@param old table
---@param new table
---@param velocity fun(face: integer): number
---@param old_fraction fun(cell: integer): number
---@param new_fraction fun(cell: integer): number
---@return fun(face: integer): number
function remap.velocities(old, new, velocity, old_fraction, new_fraction)
  local find = remap.finder(old)
  return function(face)
    local s = new.face(face)
    local cell = find(s)
    local share = (s - old.face(cell)) / (old.face(cell + 1) - old.face(cell))
    local left = (1 - share) * face_area(old, old_fraction, cell)
    local right = share * face_area(old, old_fraction, cell + 1)
    -- Ahead of a front the new face may be almost dry, so the area has a lower bound.
    local area = math.max(face_area(new, new_fraction, face), (left + right) / 2)
    return area > 0 and (left * velocity(cell) + right * velocity(cell + 1)) / area or 0
  end
end

return remap
