--- Fills the stretches between fixed faces with cells whose lengths change gradually.
---
--- In a stretch, the wanted cell length h(s) rises linearly from `left` and `right` at its ends to
--- at most `longest`, so cells grow by a constant factor. The faces divide the integral of ds / h
--- equally. Where the cells of two stretches meet with too large a jump, the coarser stretch lowers
--- h at that end.
local native = require "dsl.native"

local spacing = {}

-- Cells grow a little slower than allowed. Each lowering of h is then by a finite factor, so the
-- loop in `limit_jumps` ends.
local MARGIN = 0.95
local ROWS_PER_ALLOWANCE = 10000

--- The distance into a stretch at which the integral of ds / h reaches `share`.
local function distance_at(stretch, share, rate)
  if share <= stretch.rising then
    return stretch.left * (math.exp(rate * share) - 1) / rate
  elseif share >= stretch.total - stretch.falling then
    return stretch.length - stretch.right * (math.exp(rate * (stretch.total - share)) - 1) / rate
  end
  return (stretch.peak - stretch.left) / rate + (share - stretch.rising) * stretch.peak
end

--- Sets a stretch's number of `cells`, and the lengths of the `first` and the `last`. `total` is
--- the integral of ds / h, of which `rising` and `falling` are the parts where h changes.
local function lay_out(stretch, rate)
  local length = stretch.length
  local left = math.min(stretch.left, stretch.right + rate * length)
  local right = math.min(stretch.right, left + rate * length)
  local peak = math.min(stretch.longest, (left + right + rate * length) / 2)
  stretch.left, stretch.right, stretch.peak = left, right, peak
  stretch.rising, stretch.falling = math.log(peak / left) / rate, math.log(peak / right) / rate
  stretch.total = stretch.rising + stretch.falling
    + (length - (2 * peak - left - right) / rate) / peak
  stretch.cells = math.max(1, math.ceil(stretch.total * (1 - 1e-12)))
  local share = stretch.total / stretch.cells
  stretch.first = distance_at(stretch, share, rate)
  stretch.last = length - distance_at(stretch, stretch.total - share, rate)
end

local function limit_jumps(stretches, growth, rate)
  local allowed, per_neighbour = growth * (1 - 1e-6), rate / (1 - math.exp(-rate))
  local joint = 1
  while joint < #stretches do
    local before, after = stretches[joint], stretches[joint + 1]
    if before.last > allowed * after.first then
      before.right = per_neighbour * after.first
      lay_out(before, rate)
      joint = math.max(1, joint - 1)
    elseif after.first > allowed * before.last then
      after.left = per_neighbour * before.last
      lay_out(after, rate)
    else
      joint = joint + 1
    end
  end
end

--- The faces, or nil and the number of cells if that is more than `most`.
---@param stretches {from: number, to: number, longest: number}[]
---@param growth number
---@param most integer
---@return number[]?
---@return number?
function spacing.faces(stretches, growth, most)
  local rate, cells = MARGIN * math.log(growth), 0.0
  for _, stretch in ipairs(stretches) do
    stretch.length, stretch.left, stretch.right = stretch.to - stretch.from, stretch.longest,
      stretch.longest
    lay_out(stretch, rate)
    cells = cells + stretch.cells
  end
  if cells > most then return nil, cells end
  limit_jumps(stretches, growth, rate)
  cells = 0.0
  for _, stretch in ipairs(stretches) do cells = cells + stretch.cells end
  if cells > most then return nil, cells end
  local faces = { 0 }
  for _, stretch in ipairs(stretches) do
    for cell = 1, stretch.cells do
      if #faces % ROWS_PER_ALLOWANCE == 0 then native.allow_rows(ROWS_PER_ALLOWANCE) end
      faces[#faces + 1] = cell == stretch.cells and stretch.to
        or stretch.from + distance_at(stretch, stretch.total * cell / stretch.cells, rate)
    end
  end
  return faces
end

return spacing
