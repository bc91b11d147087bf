-- Operations that reach along the duct: sums, extremes, and the value at one place. They are nodes
-- like any other, and generator.compiler.passes turns them into passes over the grid.

local graph = require "generator.compiler.graph"

local along = {}

---@alias Extent "cells"|"faces" as many points as there are cells, or one more

---@param value Expression
---@param extent Extent
---@return Node
function along.total(value, extent)
  local node = graph.node(value)
  if node == graph.node(0) then return node end
  local factor, rest = graph.node(1), node
  if not node.uniform then factor, rest = graph.split(node) end
  return factor * graph.opaque("total", extent, nil, rest)
end

---@param value Expression
---@param extent Extent
---@return Node
function along.largest(value, extent)
  local node = graph.node(value)
  return node.uniform and node or graph.opaque("largest", extent, nil, node)
end

--- The number of the first point at which a value is largest.
---@param value Expression
---@param extent Extent
---@return Node
function along.index_of_largest(value, extent)
  return graph.opaque("index_of_largest", extent, nil, graph.node(value))
end

--- A value that one pass writes into an array, so that later ones need not compute it again.
---@param array Node a field
---@param value Expression
---@param extent Extent
---@return Node
function along.stored(array, value, extent)
  return graph.opaque("stored", extent, array.grid, array, graph.node(value))
end

--- A recurrence along the cells: each has its `value`, and its share of the result in the cell
--- before it.
---@param arrays Node[] two fields on cells, of which the first holds the result
---@param value Expression
---@param share Expression
---@param direction 1|-1
---@return Node
function along.carried(arrays, value, share, direction)
  return graph.opaque("carried", direction, "cell", arrays[1], graph.node(value), arrays[2],
    graph.node(share))
end

--- On each cell, the sum of `increment` over the faces between the first cell and that one.
---@param array Node a field on cells, which holds the result
---@param increment Expression on faces
---@return Node
function along.running_sum(array, increment)
  return graph.opaque("running_sum", "cells", "cell", array, graph.node(increment))
end

--- A function of the runtime's, which gets the context and these uniform values.
---@param name string
---@param ... Expression
---@return Node
function along.call(name, ...)
  local arguments = { ... }
  for index, argument in ipairs(arguments) do arguments[index] = graph.node(argument) end
  return graph.opaque("call", name, nil, table.unpack(arguments))
end

--- Holds on one end's face alone.
---@param face string its number in C
---@return Node
function along.is_face(face)
  return graph.opaque("is_face", face, "face")
end

--- A point's number in C.
---@param face string
---@param offset integer
---@return string
function along.index(face, offset)
  if face == "0" then return tostring(offset) end
  return offset == 0 and face or ("%s %s %d"):format(face, offset > 0 and "+" or "-",
    math.abs(offset))
end

--- The face and the offset that `index` was given.
---@param index string
---@return string
---@return integer
function along.parted(index)
  local face, sign, offset = index:match("^(.+) ([+-]) (%d+)$")
  if face then return face, tonumber(sign .. offset) end
  return tonumber(index) and "0" or index, tonumber(index) or 0
end

---@class Place a face from which values are read
---@field face string its number in C
---@field name string
---@field costly table<Node, true> values that are taken from the pass that computes them
---@field instance Node|nil where each instance has a face of its own
---@field kept (fun(value: Node): Node)|nil of such a place: stores a costly value

--- The face at one end.
---@param name "left"|"right"
---@param costly table<Node, true>
---@return Place
function along.end_place(name, costly)
  return { face = name == "left" and "0" or "cells", name = name, costly = costly }
end

--- The face of the instance at hand.
---@param point Node its number
---@param costly table<Node, true>
---@param kept fun(value: Node): Node
---@return Place
function along.instance_place(point, costly, kept)
  return {
    face = "(ptrdiff_t)" .. point.detail, name = point.instance.noun, instance = point.instance,
    costly = costly, kept = kept,
  }
end

local function suffix(place, offset)
  return "_" .. place.name .. (offset == 0 and "" or (offset > 0 and "_p" or "_m")
    .. math.abs(offset))
end

local ARRAYS = { field = true, stored = true, running_sum = true, scatter = true }

--- The value of an expression `start` points after a place. Its stencil is written out there.
---@param place Place
---@param value Expression
---@param start integer|nil
---@return Node
function along.at(place, value, start)
  local done = {}
  local function expand(node, offset, visit)
    local index = along.index(place.face, offset)
    if node.op == "shift" then return visit(node[1], offset + node.detail) end
    if ARRAYS[node.op] then return graph.opaque("point", index, nil, node, place.instance) end
    if node.op == "index" then
      return graph.number(("(double)(%s)"):format(index), "face", place.instance)
    elseif node.op == "is_face" then
      if not place.instance then return graph.node(index == node.detail and 1 or 0) end
      return graph.less(0.5,
        graph.number(("(%s == %s)"):format(index, node.detail), "same_face", place.instance))
    elseif place.costly[node] then
      return place.kept and visit(place.kept(node), offset) or graph.opaque("tap", index, nil, node)
    end
    local arguments = {}
    for position, argument in ipairs(node) do arguments[position] = visit(argument, offset) end
    return graph.rebuild(node, arguments)
  end
  local function visit(node, offset)
    if node.uniform then return node end
    local key = node.id .. ":" .. offset
    if not done[key] then
      local name = node.name or node.op == "field" and node.detail
      done[key] = expand(node, offset, visit)
      if name then graph.named(name .. suffix(place, offset), done[key]) end
    end
    return done[key]
  end
  return visit(graph.node(value), start or 0)
end

return along
