--- Which ducts meet at which nodes.
local words = require "dsl.words"

local refuse = words.refuse

local graph = { SIDES = { "left", "right" } }

local KEYS = { left = "from", right = "to" }
local MOST_NAMED = 6

---@class NetworkNode
---@field name string
---@field number integer among the nodes
---@field kind string
---@field given table its checked keys
---@field ends { duct: NetworkDuct, side: "left"|"right" }[]
---@field elevation number once the routes are known

---@class NetworkDuct
---@field name string
---@field number integer
---@field given table its checked keys
---@field nodes { left: NetworkNode, right: NetworkNode }
---@field case table all that a single duct's case has
---@field view table see views.lua
---@field shares_level boolean|nil it has the `initial.pressure` of the whole case

--- Some names for a message.
---@param entries { name: string }[]
---@return string
function graph.names(entries)
  local names = {}
  for index = 1, math.min(#entries, MOST_NAMED) do names[index] = entries[index].name end
  if entries[MOST_NAMED + 1] then names[#names + 1] = ("%d more"):format(#entries - MOST_NAMED) end
  return words.series(names, "and")
end

local function refuse_unknown(nodes, duct, side)
  local key, names = ("ducts.%s.%s"):format(duct.name, KEYS[side]), {}
  for index, node in ipairs(nodes) do names[index] = node.name end
  local near = words.nearest(duct.given[KEYS[side]], names)
  refuse(key, "%s is '%s', which is none of the nodes; %s", key, duct.given[KEYS[side]],
    near and ("did you mean '%s'?"):format(near) or "they are " .. graph.names(nodes))
end

-- Each duct takes such a node as its own end, so together they would get its flow several times.
local function gives_flow(node)
  return node.kind == "inflow" or node.kind == "reservoir"
    and (node.given.productivity or type(node.given.law) == "function")
end

local function check_node(node)
  local key, ducts = "nodes." .. node.name, {}
  for index, own in ipairs(node.ends) do ducts[index] = own.duct end
  if not ducts[1] then
    refuse(key, "%s is not used, since no duct has it as its from or its to; join it, or remove it",
      key)
  elseif ducts[2] and gives_flow(node) then
    refuse(key, "%s gives one flow, and the ducts %s all end there; %s", key, graph.names(ducts),
      node.kind == "inflow" and "make it a junction{mass_flow = ...}"
      or "lead one duct from it to a junction")
  end
end

--- Refuses ducts and nodes that do not fit together.
---@param case table
---@return NetworkNode[] which can also be read by name
---@return NetworkDuct[] likewise
function graph.of(case)
  local nodes, ducts = {}, {}
  for number, entry in ipairs(case.nodes) do
    local given = type(entry.value) == "string" and { kind = entry.value } or entry.value
    nodes[number] =
      { name = entry.name, number = number, kind = given.kind, given = given, ends = {} }
    nodes[entry.name] = nodes[number]
  end
  for number, entry in ipairs(case.ducts) do
    local duct = { name = entry.name, number = number, given = entry.value, nodes = {} }
    for _, side in ipairs(graph.SIDES) do
      duct.nodes[side] = nodes[duct.given[KEYS[side]]] or refuse_unknown(nodes, duct, side)
      table.insert(duct.nodes[side].ends, { duct = duct, side = side })
    end
    if duct.nodes.left == duct.nodes.right then
      refuse(("ducts.%s.to"):format(duct.name), "ducts.%s leads from the node %s to itself; put "
        .. "a second junction in such a loop", duct.name, duct.nodes.left.name)
    end
    ducts[number], ducts[entry.name] = duct, duct
  end
  for _, node in ipairs(nodes) do check_node(node) end
  return nodes, ducts
end

--- The sets of ducts that junctions join.
---@param ducts NetworkDuct[]
---@return NetworkDuct[][]
function graph.parts(ducts)
  local parts, seen = {}, {}
  for _, first in ipairs(ducts) do
    local part = { not seen[first] and first or nil }
    seen[first] = true
    for _, duct in ipairs(part) do
      for _, side in ipairs(graph.SIDES) do
        local node = duct.nodes[side]
        for _, other in ipairs(node.kind == "junction" and not seen[node] and node.ends or {}) do
          part[#part + 1], seen[other.duct] = not seen[other.duct] and other.duct or nil, true
        end
        seen[node] = true
      end
    end
    parts[#parts + 1] = part[1] and part or nil
  end
  return parts
end

return graph
