-- A place in the duct at which something is fitted.

local along = require "generator.compiler.along"
local graph = require "generator.compiler.graph"

---@class Fitting
---@field name string
---@field key string
---@field index Node the number of its face, which for a cell is the left one
---@field is_face Node
---@field beyond Node holds on the faces to its right
---@field at fun(value: Expression, offset: integer?): Node

local ROUNDING = 1e-9 -- of a cell

-- Of two cells or faces that are equally near, a fitting takes the one that lies this way. That is
-- downstream where the ends say which way that is, so a mirrored duct takes the mirrored one.
local function preferred_way(duct, position)
  local left, right = duct.sides[1], duct.sides[2]
  if duct.inlet then return duct.inlet.inward end
  if (not left.pressure) ~= (not right.pressure) then return right.pressure and 1 or -1 end
  if duct.periodic then return 1 end
  local inwards = graph.where(graph.less(graph.number "in->length" / 2, position), -1, 1)
  local drop = left.pressure and left:pressure() - right:pressure() or 0
  return graph.where(graph.less(0, drop), 1, graph.where(graph.less(drop, 0), -1, inwards))
end

--- It takes the nearest face, or the cell that it lies in. It keeps off the end cells and the end
--- faces, whose energy the ends account for; "any face" allows that of an outflow.
---@param duct table
---@param entry { name: string, key: string, value: table } with the key `at`
---@param grid "cell"|"face"|"any face"
---@return Fitting
return function(duct, entry, grid)
  local index = duct.tables:record { name = entry.key .. ".face", description = "where it lies" }
  local face = "(ptrdiff_t)" .. index.detail
  local place = { face = face, name = "fitting", swept = duct.swept }
  local fitting = setmetatable({
    name = entry.name, key = entry.key, index = index, face = face, position = entry.value.at,
    is_face = along.is_face(face), beyond = graph.less(index + 0.5, graph.face_index()),
    at = function(value, offset) return along.at(place, value, offset) end,
  }, { __index = entry.value })
  duct.tables:mark(fitting.position, "FIXED", "PLACE")

  --- Adds the statement that finds its face.
  function fitting.locate(routine)
    local function margin(side)
      return duct.periodic and 2 or grid == "any face" and side.pressure and 0 or 1
    end
    local last = graph.number("(double)cells", "cell_count") - margin(duct.sides[2])
      - (grid == "cell" and 1 or 0)
    local nearest = graph.floor(along.call("in->index_of", fitting.position)
      + (grid == "cell" and 0 or 0.5) + ROUNDING * preferred_way(duct, fitting.position))
    routine:set(index.detail, graph.max(margin(duct.sides[1]), graph.min(last, nearest)))
  end
  table.insert(duct.fittings, fitting)
  return fitting
end
