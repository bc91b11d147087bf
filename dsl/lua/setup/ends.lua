--- The two ends, and an inflow as superficial velocities over time.
local constructors = require "dsl.schema.constructors"
local holdup = require "dsl.setup.holdup"
local model = require "dsl.setup.model"
local words = require "dsl.words"

local refuse = words.refuse

local ends = {}

local MEASURES = { "mass_flow", "volume_flow", "superficial_velocity" }

local function measure_of(inflow, key)
  local given = {}
  for _, measure in ipairs(MEASURES) do
    if inflow[measure] then given[#given + 1] = measure end
  end
  if #given ~= 1 then
    refuse(key, "%s gives %s; an inflow takes exactly one of %s", key,
      given[1] and words.series(given, "and") or "no flow", words.series(MEASURES, "and"))
  end
  return given[1]
end

local function inflow_tree(inputs, inflow, key, area)
  local session, case, measure = inputs.session, inputs.case, measure_of(inflow, key)
  local flows_key = key .. "." .. measure
  local unit = constructors.inflow.fields[measure][1].fields.upper.unit
  if inflow[measure].kind == "csv" then
    inflow[measure] = require("dsl.setup.csv.signals").flows(session, case, inflow[measure],
      { key = flows_key, unit = unit, fluids = inputs.fluids })
  end
  session.spelt.inflow = key
  local tree = { kind = "inflow" }
  for index, name in ipairs { "upper", "lower" } do
    local per_velocity = { mass_flow = inputs.fluids[name] * area, volume_flow = area }
    tree[index] = { name, inputs:signal("inflow." .. name, inflow[measure][name], {
      key = flows_key .. "." .. name, name = name, unit = unit,
      scale = 1 / (per_velocity[measure] or 1),
    }) }
    tree[index][2].unit, tree[index][2].doc = "m/s", "Superficial velocity into the duct."
  end
  tree[3] = { "holdup", inflow.holdup and inputs:signal("inflow.holdup", inflow.holdup, {
    key = key .. ".holdup", name = "holdup", unit = "1", meaning = "hold-up",
    fault = function(value) return holdup.fault(case, value) end,
  }) or { input = "signal", key = "inflow.holdup" } }
  tree[3][2].optional = true
  if inflow.volume and not inputs.fluids.variable.upper then
    refuse(key .. ".volume", "%s.volume would be ignored, since a tank of a fluid of constant "
      .. "density stores nothing; give upper.density as ideal_gas{...}, or remove it", key)
  end
  tree[4] = inflow.volume and { "volume",
    inputs:tree(constructors.inflow.fields.volume, inflow.volume, key .. ".volume") }
  return tree
end

--- The generator's trees for both ends.
---@param inputs table
---@param area number of the duct
---@return table left
---@return table right
function ends.of(inputs, area)
  local trees = {}
  for side, other in ("left right right left"):gmatch("(%a+) (%a+)") do
    local key, given, role = "ends." .. side, model.end_of(inputs.case, side)
    local _, facing = model.end_of(inputs.case, other)
    if role == "inlet" and facing ~= "outlet" and not inputs.fluids.laws then
      refuse("ends." .. other, "ends.%s must be an outflow{pressure = ...}, since it faces an "
        .. "inflow and the fluids are incompressible. A density such as ideal_gas{...} lets an "
        .. "inflow face a closed end", other)
    elseif role == "inlet" and facing == "inlet" then
      refuse("ends." .. other, 'ends.%s must be an outflow or "closed", since it faces an inflow; '
        .. "a source near that end can add or take a given flow", other)
    end
    trees[side] = given.kind == "inflow" and inflow_tree(inputs, given, key, area)
      or constructors[given.kind] and inputs:tree(constructors[given.kind], given, key) or given
  end
  return trees.left, trees.right
end

return ends
