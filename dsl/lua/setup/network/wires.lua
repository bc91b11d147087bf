--- Controllers that measure elsewhere in a network. The duct that has the quantity gets a sensor,
--- and a *wire* takes its reading to the controller's duct. A junction's port needs no sensor.
local check = require "dsl.check"
local copy = require("generator.record").copy
local graph = require "dsl.setup.network.graph"
local signal_kinds = require "generator.model.signals"
local words = require "dsl.words"

local wires = {}

local OF_NODES = { pressure = true, temperature = true, holdup = true }

-- The longest name that a trend begins with, and the rest of it.
local function owner_of(named, trend, accepts)
  local owner, rest
  for at in trend:gmatch "()_" do
    local candidate = named[trend:sub(1, at - 1)]
    if candidate and accepts(candidate, trend:sub(at + 1)) then
      owner, rest = candidate, trend:sub(at + 1)
    end
  end
  return owner, rest
end

-- The node or the duct that has a measure, and the measure as that one knows it.
local function resolve(work, duct, measure, key)
  if type(measure) == "table" then
    local owner = measure.duct and (work.ducts[measure.duct] or words.refuse(key .. ".duct",
      "%s.duct is '%s', which is none of the ducts; they are %s", key, measure.duct,
      graph.names(work.ducts))) or duct
    return owner, { field = measure.field, at = measure.at }
  end
  local node, port = owner_of(work.nodes, measure, function(own, rest)
    return OF_NODES[rest] and (own.kind == "junction" or rest ~= "holdup")
  end)
  if node and node.kind == "junction" then return node, port end
  if node then return node.ends[1].duct, port .. "_" .. node.ends[1].side end
  local owner, trend = owner_of(work.ducts, measure, function() return true end)
  return owner or duct, trend or measure
end

local function connect(work, duct, measure, key)
  local owner, own = resolve(work, duct, measure, key)
  if owner == duct then return own end
  duct.wire_count = (duct.wire_count or 0) + 1
  local wire = {
    from_node = owner.ends ~= nil, from = owner.number - 1, from_name = own,
    to = duct.number - 1, to_name = ("wires[%d]"):format(duct.wire_count),
  }
  if wire.from_node and own == "temperature" and not work.is_thermal then
    words.refuse(key, "%s is '%s', and this case has no temperature", key, measure)
  elseif not wire.from_node then
    table.insert(owner.sensors, own)
    wire.from_name = ("sensors[%d]"):format(#owner.sensors)
    owner.view.spelt[wire.from_name] = duct.view.written_key(key)
  end
  table.insert(work.wires, wire)
  local is_field = type(measure) == "table"
  return {
    field = is_field and measure.field or measure, duct = wire.to_name,
    derived = is_field and { { key .. ".place", ("%s at %.17g m"):format(owner.name, measure.at) } }
      or nil,
  }
end

local function walk(work, duct, value, key)
  if signal_kinds[value.kind or ""] then
    local is_list = type(value.measure) == "table" and value.measure[1]
    local measures = is_list and copy(value.measure, {}) or { value.measure }
    for index, measure in ipairs(measures) do
      measures[index] = connect(work, duct, measure,
        key .. ".measure" .. (is_list and ("[%d]"):format(index) or ""))
    end
    value.measure = is_list and measures or measures[1]
  end
  for _, name in ipairs(words.sorted_keys(value)) do
    if type(value[name]) == "table" and name ~= "derived" and name ~= "measure" then
      walk(work, duct, value[name], check.join(key, name))
    end
  end
  for _, entry in ipairs(type(value[1]) == "table" and value[1].name and value or {}) do
    if type(entry.value) == "table" then
      walk(work, duct, entry.value, check.join(key, entry.name))
    end
  end
end

--- Rewrites the measures of a duct's controllers. It adds to the `wires` of `work`, and to the
--- `sensors` of other ducts.
---@param work { nodes: NetworkNode[], ducts: NetworkDuct[], wires: table[], is_thermal: boolean }
---@param duct NetworkDuct
function wires.connect(work, duct)
  for _, name in ipairs { "ends", "valves", "pumps", "sources", "heat", "tracers" } do
    if duct.case[name] then walk(work, duct, duct.case[name], name) end
  end
end

return wires
