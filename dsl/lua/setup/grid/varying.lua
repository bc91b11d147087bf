--- A section that varies along the duct: each cell's measures, and the fits that they share.
local native = require "dsl.native"
local sizes = require "dsl.setup.grid.sizes"
local words = require "dsl.words"

local MOST_SHAPES = 1000

--- The distinct shapes, and each cell's index among them from 0.
local function shapes_of(reference, kind, fit, sizes_in, grid)
  local own = kind.shape_key(sizes_in(0))
  local firsts, index_of = {}, {}
  local indices = grid:tabulate(function(cell, s)
    local shape_key = kind.shape_key(sizes_in(cell))
    if not index_of[shape_key] then
      if #firsts == MOST_SHAPES then
        words.refuse("geometry", "geometry takes more than %d different shapes by s = %.6g m, and "
          .. "each needs a fit of its own; let it change in steps, or use fewer cells where it "
          .. "changes", MOST_SHAPES, s)
      end
      index_of[shape_key] = #firsts
      firsts[#firsts + 1] = { cell = cell, s = s, is_own = shape_key == own }
    end
    return index_of[shape_key]
  end)
  local shapes = {}
  for index, first in ipairs(firsts) do
    shapes[index] = first.is_own and reference or fit(sizes_in(first.cell), first.s)
  end
  return shapes, indices
end

--- Adds `varying`, `profiles` and, where more than the scale varies, `shapes` to a section.
---@param result table the section at the reference end
---@param kind table as in dsl.setup.grid.section
---@param fit fun(size: table, s: number): table
---@param sampled table<string, table> the sizes as profiles
---@param grid Grid
return function(result, kind, fit, sampled, grid)
  local size = {}
  -- Cell 0 stands for the reference end.
  local function sizes_in(cell)
    for name, profile in next, sampled do
      size[name] = cell == 0 and profile.reference or sizes.in_cell(profile, cell)
    end
    return size
  end
  local shapes, indices
  if kind.shape_key then shapes, indices = shapes_of(result, kind, fit, sizes_in, grid) end
  local function measures(cell)
    if kind.measures then return kind.measures(sizes_in(cell)) end
    local shape = shapes[native.entry(indices, cell) + 1]
    local height = sizes.in_cell(result.heights, cell)
    local scale = height / shape.height
    return height, shape.area * scale * scale, shape.perimeter * scale
  end
  for index, name in ipairs { "height", "area", "perimeter" } do
    result.profiles[index] = {
      name = "section." .. name,
      values = grid:tabulate(function(cell) return (select(index, measures(cell))) end),
    }
  end
  result.varying = "size"
  if shapes and (shapes[2] or shapes[1] ~= result) then
    result.varying, result.shapes = "shape", shapes
    table.insert(result.profiles, { name = "section.shape", values = indices })
  end
end
