-- The slopes of some fields by the values that they come from, with few operations. Each value in
-- between is *eliminated*: what reads it is tied straight to what it reads. The value that makes
-- the fewest new ties goes first. See Griewank and Walther (2008), Evaluating Derivatives, ch. 9.

local graph = require "generator.compiler.graph"
local slopes = require "generator.compiler.slopes"

---@class Tie
---@field reader Vertex
---@field source Vertex
---@field offset integer from the reader's point to the source's
---@field slope Slope

---@class Vertex
---@field node Node
---@field sources Tie[] also by `key_of`. Those that are `gone` do not count
---@field readers Tie[]
---@field source_count integer
---@field reader_count integer

local function key_of(source, offset) return -(source.node.id * 256 + offset + 128) end

local function new_vertex(node)
  return { node = node, sources = {}, readers = {}, source_count = 0, reader_count = 0 }
end

local function tie(reader, source, offset, slope)
  local key = key_of(source, offset)
  local known = reader.sources[key]
  if known then
    known.slope = slopes.sum(known.slope, slope)
    return
  end
  local made = { reader = reader, source = source, offset = offset, slope = slope }
  reader.sources[key], reader.sources[#reader.sources + 1] = made, made
  source.readers[#source.readers + 1] = made
  reader.source_count, source.reader_count = reader.source_count + 1, source.reader_count + 1
end

local function untie(ties)
  local live = {}
  for _, own in ipairs(ties) do
    if not own.gone then
      own.gone, live[#live + 1] = true, own
      own.reader.source_count = own.reader.source_count - 1
      own.source.reader_count = own.source.reader_count - 1
    end
  end
  return live
end

local function eliminate(vertex, requeue)
  local sources, readers = untie(vertex.sources), untie(vertex.readers)
  vertex.is_inner = false
  for _, outer in ipairs(readers) do
    local grid = outer.reader.node.grid
    local in_place = outer.offset == 0 and grid == vertex.node.grid
    for _, inner in ipairs(sources) do
      tie(outer.reader, inner.source, outer.offset + inner.offset, slopes.product(outer.slope,
        in_place and inner.slope or slopes.shifted(inner.slope, outer.offset, grid)))
    end
    requeue(outer.reader)
  end
  for _, inner in ipairs(sources) do requeue(inner.source) end
end

local function cost_of(vertex)
  return math.max(vertex.source_count - 1, 0) * math.max(vertex.reader_count - 1, 0)
end

local function eliminate_all(vertices)
  local queues, least, most = {}, 0, 0
  local function requeue(vertex)
    local cost = vertex.is_inner and cost_of(vertex)
    if not cost or cost == vertex.cost then return end
    vertex.cost, queues[cost] = cost, queues[cost] or { next = 1 }
    table.insert(queues[cost], vertex)
    least, most = math.min(least, cost), math.max(most, cost)
  end
  for _, vertex in ipairs(vertices) do requeue(vertex) end
  while least <= most do
    local queue = queues[least]
    local vertex = queue and queue[queue.next]
    if not vertex then
      least = least + 1
    else
      queue.next = queue.next + 1
      if vertex.is_inner and vertex.cost == least then eliminate(vertex, requeue) end
    end
  end
end

---@class Terrain what the elimination is told of the graph
---@field is_inner fun(node: Node): boolean it is to be eliminated
---@field varies fun(node: Node): boolean it has a gradient
---@field slope fun(node: Node, place: integer): Node of an inner node, by one of its arguments

--- Each root's ties, whose sources are not inner.
---@param roots Node[]
---@param terrain Terrain
---@return table<Node, Tie[]>
return function(roots, terrain)
  local vertex_of, vertices, outputs = {}, {}, {}
  local function visit(node)
    if vertex_of[node] then return vertex_of[node] end
    local vertex = new_vertex(node)
    vertex_of[node], vertex.is_inner = vertex, terrain.is_inner(node)
    for place, argument in ipairs(vertex.is_inner and node or {}) do
      local slope = terrain.varies(argument) and terrain.slope(node, place)
      if slope and slope ~= graph.node(0) then
        tie(vertex, visit(argument), node.op == "shift" and node.detail or 0, slopes.of(slope))
      end
    end
    vertices[#vertices + 1] = vertex
    return vertex
  end
  for _, root in ipairs(roots) do
    if not outputs[root] then
      outputs[root] = new_vertex(root)
      tie(outputs[root], visit(root), 0, { value = graph.node(1) })
    end
  end
  eliminate_all(vertices)
  local ties = {}
  for _, root in ipairs(roots) do ties[root] = ties[root] or untie(outputs[root].sources) end
  return ties
end
