--- The cells: a number of equal ones, faces{} or graded{}.
local model = require "dsl.setup.model"
local native = require "dsl.native"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local MOST_CELLS = 20000000
local ROUNDING = 1e-9 -- of the length: as many digits as a message shows of it
local SHORTEST = 1e-12 -- of the length: below that, a cell's length is mostly rounding
local LARGEST = 0x1p1023

---@class Grid
---@field length number
---@field cells integer
---@field faces lightuserdata|nil for unequal cells
---@field reference number the distance of the inflow's end, or 0
local Grid = {}
Grid.__index = Grid

--- An array of a function's values on the cells or on the faces, which count from 1. It gives what
--- native.sample does.
---@param value_at fun(index: integer, s: number): number
---@param on_faces boolean|nil
---@param refuse_value function|nil is called for a value that is not finite
---@return lightuserdata values
---@return integer fingerprint
---@return number least
---@return number greatest
function Grid:tabulate(value_at, on_faces, refuse_value)
  local index = 0
  local function next_value(s)
    index = index + 1
    return value_at(index, s)
  end
  return native.sample(next_value, self.length, self.cells, on_faces, -LARGEST, LARGEST,
    refuse_value or error, self.faces)
end

--- The first cell whose centre lies beyond a distance, or one more than there are.
---@param s number
---@param cell integer none before it does
---@return integer
function Grid:first_centre_beyond(s, cell)
  local faces = self.faces
  if not faces then return math.floor(s / self.length * self.cells + 0.5) + 1 end
  local beyond = self.cells + 1
  while cell < beyond do
    local middle = (cell + beyond) // 2
    if native.entry(faces, middle) + native.entry(faces, middle + 1) > 2 * s then
      beyond = middle
    else
      cell = middle + 1
    end
  end
  return cell
end

local function listed_faces(faces, length)
  local function refuse_face(index, format, ...)
    local key = ("cells[%d]"):format(index)
    refuse(key, "%s is %s" .. format, key, number(faces[index], "m"), ...)
  end
  local last = #faces
  for index = 2, last do
    if faces[index] <= faces[index - 1] then
      refuse_face(index, ", which does not lie beyond the face before it at %s; the faces must "
        .. "rise", number(faces[index - 1], "m"))
    end
  end
  if math.abs(faces[1]) > SHORTEST * length then
    refuse_face(1, "; the first face must be at 0, where the duct begins")
  elseif math.abs(faces[last] - length) > ROUNDING * length then
    refuse_face(last, "; the last face must be at %s, where the duct ends", number(length, "m"))
  end
  faces[1], faces[last] = 0, length
  for index = 2, last do
    if faces[index] - faces[index - 1] < SHORTEST * length then
      refuse_face(index, ", within rounding of the face before it; remove one of them")
    end
  end
  return faces
end

local function are_equal(faces)
  local cells, length = #faces - 1, faces[#faces]
  for index = 1, cells - 1 do
    if math.abs(faces[index + 1] - index / cells * length) > 1e-14 * length then return false end
  end
  return true
end

local function unequal_faces(session, case, line)
  local given = case.cells
  if given.kind == "faces" then
    local faces = listed_faces(given, line.length)
    session.notes.cells = { #faces .. " faces", native.fingerprint(faces) }
    return faces
  end
  local faces = require("dsl.setup.grid.graded")(session, case, line)
  table.insert(given.derived, { "cells.faces", #faces, fingerprint = native.fingerprint(faces) })
  return faces
end

---@param session table
---@param case table
---@param line table the route
---@return Grid
return function(session, case, line)
  local cells, parts, faces = case.cells, case.scheme.split or 1, nil
  if type(cells) == "table" then
    faces = unequal_faces(session, case, line)
    cells = #faces - 1
  end
  if cells * parts > MOST_CELLS then
    refuse("scheme.split", "scheme.split is %d, which makes %d cells; the limit is %d", parts,
      cells * parts, MOST_CELLS)
  end
  local enters_right = select(2, model.end_of(case, "right")) == "inlet"
  local kept = faces and not are_equal(faces) and native.keep(faces) or nil
  return setmetatable({
    length = line.length,
    cells = cells * parts,
    faces = kept and native.split(kept, cells, parts),
    reference = enters_right and line.length or 0,
  }, Grid)
end
