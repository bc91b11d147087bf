-- All fittings of one kind in a duct, such as its valves. A kind's law is written once, for "the
-- fitting at hand", and the generated code loops over them. `each` gives that fitting's own
-- numbers, and `at` reads the flow where it lies. `scatter` and `sum` take a value back to the
-- whole duct.

local along = require "generator.compiler.along"
local context = require "generator.context"
local graph = require "generator.compiler.graph"
local instances = require "generator.compiler.instances"

local where, less = graph.where, graph.less

local ROUNDING = 1e-9 -- of a cell

---@class Fittings
---@field entries { name: string, key: string, value: table }[] as the case gives them
---@field key Text
---@field position Node its distance along the duct
---@field forward 1|-1 away from the inlet, or without one towards rising s
---@field point Node the number of its face or cell
local Fittings = {}
Fittings.__index = Fittings

--- A number that each fitting has of its own.
---@param name string
---@param number_of fun(given: table, entry: table): Expression
---@return Node
function Fittings:each(name, number_of)
  local members, alike, duct = {}, true, self.duct
  for index, entry in ipairs(self.entries) do
    members[index] = graph.node(number_of(entry.value, entry))
    alike = alike and members[index] == members[1]
  end
  local number = alike and members[1].op == "constant" and members[1]
    or instances.number(self.instance, name, members)
  if number then return number end
  for index, entry in ipairs(self.entries) do
    local kept = duct.tables:record { name = entry.key .. "." .. name, description = "derived" }
    table.insert(duct.settings, { record = kept, value = members[index] })
    members[index] = kept
  end
  return instances.number(self.instance, name, members)
end

--- Each one's key in the case, with a suffix such as ".opening".
---@param suffix string
---@return Text
function Fittings:keys(suffix)
  local texts = {}
  for index, entry in ipairs(self.entries) do texts[index] = entry.key .. suffix end
  return instances.text(self.instance, texts)
end

--- The row of one fitting's own quantity. Its name follows the fitting's, and the "%s" in its
--- description is the fitting's name.
---@param entry table
---@param row Quantity
---@return Quantity
function Fittings.row_of(entry, row)
  return {
    name = entry.name .. row.name, unit = row.unit, key = entry.key, value = row.value,
    is_tally = row.is_tally,
    description = row.description:format(entry.name),
  }
end

--- An unknown for each fitting.
---@param row Quantity|fun(entry: table): Quantity see `row_of`
---@return Unknown
function Fittings:unknown(row)
  local parts, rows = {}, {}
  for index, entry in ipairs(self.entries) do
    parts[entry] = self.duct:unknown(type(row) == "table" and self.row_of(entry, row) or row(entry))
    rows[index] = parts[entry].index
  end
  local unknown = { index = instances.item(self.instance, "row", "int", rows) }
  for _, part in ipairs { "value", "rate", "earlier" } do
    unknown[part] = self:each("row", function(_, entry) return parts[entry][part] end)
  end
  return unknown
end

--- A value on the fitting's face or in its cell, or `offset` places further along.
---@param value Expression
---@param offset integer|nil
---@return Node
function Fittings:at(value, offset) return along.at(self.place, value, offset) end

--- A field that has each fitting's value on its own face or cell, and is zero elsewhere.
---@param name string
---@param value Expression
---@return Node
function Fittings:scatter(name, value)
  return instances.scatter(self.duct.tables:scratch(self.noun .. "_" .. name, self.grid), value,
    self.point)
end

--- On each face, the sum of a value over the fittings to its left.
---@param name string
---@param value Expression
---@return Node
function Fittings:sum_to_the_left(name, value)
  return instances.scatter(self.duct.tables:scratch(self.noun .. "_" .. name, "face"), value,
    self.point, true)
end

--- A condition on the grid: that a fitting lies there for which `condition` holds.
---@param name string
---@param condition Expression
---@return Node
function Fittings:any_at(name, condition)
  return less(0.5, self:scatter(name, where(condition, 1, 0)))
end

---@param value Expression
---@return Node
function Fittings:sum(value) return instances.sum(self.instance, value) end

---@param value Expression
---@return Node which has no derivative
function Fittings:largest(value) return instances.largest(self.instance, value) end

--- The value that one of the fittings has.
---@param number integer from 1
---@param value Expression
---@return Node
function Fittings:of_number(number, value)
  return self:sum(where(less(graph.abs(self.instance + 1 - number), 0.5), value, 0))
end

--- The condition that the fitting at hand is the first for which `condition` holds.
---@param condition Expression
---@return Node
function Fittings:is_first(condition)
  return graph.all(condition,
    graph.at_most(self:largest(where(condition, -self.instance, -math.huge)), -self.instance))
end

--- Tells the analyses of a uniform flow that they leave these out, and what follows from that.
---@param consequence string
---@param trait string|nil
function Fittings:omit(consequence, trait)
  local first, others = self.entries[1].key, #self.entries - 1
  self.duct.tables:omission {
    name = first, traits = { trait },
    description = ("%s%s left out: %s"):format(first,
      others > 0 and (" and %d more are"):format(others) or " is", consequence),
  }
end

-- Of two cells or faces that are equally near, a fitting takes the one that lies this way. That is
-- downstream where the ends say which way that is, so a mirrored duct takes the mirrored one.
local function preferred_way(duct, position)
  local left, right = duct.sides[1], duct.sides[2]
  if duct.network then return 1 end
  if duct.inlet then return duct.inlet.inward end
  if (not left.pressure) ~= (not right.pressure) then return right.pressure and 1 or -1 end
  if duct.periodic then return 1 end
  local inwards = where(less(context.length / 2, position), -1, 1)
  local drop = left.pressure and left.pressure - right.pressure or 0
  return where(less(0, drop), 1, where(less(drop, 0), -1, inwards))
end

--- Adds the statement that finds each one's `point`: the nearest face, or the cell that it lies in.
--- It keeps off the end cells and faces, whose energy the ends account for.
---@param routine Routine
function Fittings:locate(routine)
  local duct, on_cells = self.duct, self.grid == "cell"
  local function margin(side)
    return duct.periodic and 2 or self.may_lie_at_outlet and side.pressure and 0 or 1
  end
  local last = context.cells - margin(duct.sides[2]) - (on_cells and 1 or 0)
  local nearest = graph.floor(context.index_of(self.position) + (on_cells and 0 or 0.5)
    + ROUNDING * preferred_way(duct, self.position))
  routine:set(self.point, graph.max(margin(duct.sides[1]), graph.min(last, nearest)))
end

---@param duct Duct
---@param noun string
---@param entries table[] each with the key `at`
---@param grid "cell"|"face"
---@param is_passive boolean|nil they only read the flow, so the results do not mark their places
---@return Fittings
return function(duct, noun, entries, grid, is_passive)
  local self = setmetatable({
    duct = duct, noun = noun, entries = entries, grid = grid,
    instance = instances.of(noun, #entries),
    forward = duct.inlet and not duct.network and duct.inlet.inward or 1,
  }, Fittings)
  self.key, self.position = self:keys "", self:each("at", function(given) return given.at end)
  self.point = self:each(grid, function(_, entry)
    return duct.tables:record { name = entry.key .. ".face", description = "where it lies" }
  end)
  duct.tables:mark(self.position, "FIXED")
  if not is_passive then
    duct.tables:mark(self.position, "PLACE", grid == "cell" and "IN_CELL" or nil)
  end
  local kept, count = {}, 0
  self.place = along.instance_place(self.point, duct.costly, function(value)
    if not kept[value] then
      count = count + 1
      local array = duct.tables:scratch(("for_%ss_%d"):format(noun, count), value.grid)
      kept[value] = along.stored(array, value, value.grid .. "s")
    end
    return kept[value]
  end)
  return self
end
