--- The keys `nodes` and `ducts`. A duct's keys are the case's own, so they are made from those.
local copy = require("generator.record").copy
local ends = require "generator.model.ends"
local made = require "dsl.schema.constructors"
local types = require "dsl.schema.types"

local key, required = types.key, types.required

local network = {
  MOST_DUCTS = 5000,
  --- The keys that each duct may have for itself.
  OF_DUCTS = {
    "geometry", "length", "inclination", "profile", "cells", "heat", "temperature", "friction",
    "valves", "pumps", "sources", "initial",
  },
}

local function named(node, most)
  return types.either { types.map { of = node, most_names = most, takes_labels = true }, made.csv }
end

local function node_forms()
  local forms = { made.junction }
  for _, kind in ipairs(ends) do
    if kind.constructor and not kind.is_node then
      local fields = { table.unpack(kind.constructor) }
      fields[#fields + 1] = made.junction.fields.elevation
      table.insert(forms, types.constructor(kind.name, kind.doc, fields))
    end
  end
  table.insert(forms, types.word { "closed" })
  return types.either(forms)
end

local function duct(case)
  local fields = {
    required("from", types.text {}, "The node at s = 0."),
    required("to", types.text {}, "The node at the other end."),
    copy(case.fields.output.fields.probes, {}),
  }
  for _, name in ipairs(network.OF_DUCTS) do
    table.insert(fields, copy(case.fields[name], { required = false, is_inherited = true }))
  end
  return types.record(fields)
end

--- The case's record with both keys, which follow `ends`.
---@param case table
---@return table
function network.add(case)
  local at = 1
  while case[at].name ~= "ends" do at = at + 1 end
  table.insert(case, at + 1, key("nodes", named(node_forms(), 2 * network.MOST_DUCTS),
    "Where the ducts of a [network](networks.md) end: each a `junction{...}` or any kind of end."))
  table.insert(case, at + 2, key("ducts", named(duct(case), network.MOST_DUCTS),
    "In place of `ends`. Each may also have its own `"
      .. table.concat(network.OF_DUCTS, "`, `"):gsub(", (`%a+)$", " and %1")
      .. "`. One that it leaves out is the case's."))
  return types.record(case)
end

return network
