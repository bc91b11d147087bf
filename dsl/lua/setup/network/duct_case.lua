--- The case of one duct of a network: its own keys, the network's, and its nodes as its ends.
local copy = require("generator.record").copy
local graph = require "dsl.setup.network.graph"
local network_schema = require "dsl.schema.network"
local words = require "dsl.words"

local refuse = words.refuse

local duct_case = {}

-- The set-up writes into what it is given.
local function deep_copy(value)
  if type(value) ~= "table" then return value end
  local copied = {}
  for name, inner in next, value do copied[name] = deep_copy(inner) end
  return copied
end

--- The end that accounts for a junction's own flow. It is a right end wherever it can be, so that
--- few ducts differ in their kernels.
---@param node NetworkNode
---@return { duct: NetworkDuct, side: string }
function duct_case.supplier(node)
  for _, own in ipairs(node.ends) do
    if own.side == "right" then return own end
  end
  return node.ends[1]
end

local function end_of(duct, side)
  local node = duct.nodes[side]
  local given = deep_copy(node.given)
  given.elevation = nil
  if node.kind ~= "junction" then return node.kind == "closed" and node.kind or given end
  for _, name in ipairs(not given.mass_flow and { "temperature", "tracers" } or {}) do
    if given[name] then
      local key = ("ends.%s.%s"):format(side, name)
      refuse(key, "%s would be ignored, since it is that of the junction's mass_flow; give one, or "
        .. "remove it", key)
    end
  end
  given.volume = nil
  return duct_case.supplier(node).duct == duct and given or { kind = "junction" }
end

local function check_initial(case, given)
  local own, shared = given.initial and given.initial.kind, case.initial and case.initial.kind
  if own or shared and given.initial then
    refuse("initial", "initial cannot be the duct's own, since %s{} is for the whole network; give "
      .. "that only at the top of the case", own or shared)
  end
end

--- Refuses the keys that a network cannot have.
---@param case table
function duct_case.check(case)
  for _, pair in ipairs { { "nodes", "ducts" }, { "ducts", "nodes" } } do
    if not (case[pair[1]] or {})[1] then
      refuse(pair[1], "%s is missing or empty, and a network needs it beside %s", pair[1], pair[2])
    end
  end
  local function excluded(key, is_given, remedy)
    if is_given then refuse(key, "%s cannot go with a network; %s", key, remedy or "remove it") end
  end
  excluded("wave", case.wave)
  excluded("exact", case.exact or case.manufactured)
  excluded("scheme.order", case.scheme.order ~= 2)
  excluded("scheme.advection", case.scheme.advection == "central"
    and not (case.scheme.defaulted or {}).advection,
    'a junction may run full or empty, which needs "limited" or "upwind"')
  excluded("time.relaxation", case.time.relaxation)
  excluded("output.probes", case.output.probes, "give each duct its own probes")
  for _, name in ipairs(case.initial and case.initial.kind == "steady"
    and { "holdup", "u_upper", "u_lower", "pressure", "equilibrium" } or {}) do
    excluded("initial." .. name, case.initial[name])
  end
end

---@param case table the network's
---@param duct NetworkDuct
---@return table
function duct_case.of(case, duct)
  local given, own = duct.given, copy(case, { is_in_network = true, ends = {} })
  own.nodes, own.ducts = nil, nil
  check_initial(case, given)
  local has_route = given.profile or given.length
  for _, name in ipairs(network_schema.OF_DUCTS) do
    local is_replaced = has_route and (name == "profile" or name == "length")
      or given.profile and name == "inclination"
    own[name] = deep_copy(given[name] or not is_replaced and case[name] or nil)
  end
  for _, name in ipairs(own.heat and case.heat and { "ambient", "hydrate" } or {}) do
    own.heat[name] = own.heat[name] or deep_copy(case.heat[name])
  end
  for _, name in ipairs { "geometry", "cells" } do
    if not own[name] then
      refuse(name, "%s is missing; give it there, or for the whole case", name)
    end
  end
  own.tracers = deep_copy(case.tracers)
  own.output = copy(case.output, { probes = given.probes })
  own.output.drain_rate = nil
  for _, side in ipairs(graph.SIDES) do own.ends[side] = end_of(duct, side) end
  return own
end

return duct_case
