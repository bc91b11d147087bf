--- The two ends, and an inflow as superficial velocities over time.
local constructors = require "dsl.schema.constructors"
local end_kinds = require "generator.model.ends"
local holdup = require "dsl.setup.holdup"
local model = require "dsl.setup.model"
local words = require "dsl.words"

local refuse = words.refuse

local ends = {}

local MEASURES = { "mass_flow", "volume_flow", "superficial_velocity" }
local MEASURES_OF_FLUID = { "mass_flow", "oil_rate", "liquid_rate", "gas_rate" }

local function measure_of(case, inflow, key)
  local allowed, given = case.fluid and MEASURES_OF_FLUID or MEASURES, {}
  for _, measure in ipairs(case.fluid and MEASURES or MEASURES_OF_FLUID) do
    if inflow[measure] and measure ~= "mass_flow" then
      refuse(key .. "." .. measure, "%s.%s is for a case %s a fluid such as pvt_table{...}; give "
        .. "%s", key, measure, case.fluid and "without" or "with", words.series(allowed, "or"))
    end
  end
  for _, measure in ipairs(allowed) do
    if inflow[measure] then given[#given + 1] = measure end
  end
  if #given ~= 1 then
    refuse(key, "%s gives %s; an inflow takes exactly one of %s", key,
      given[1] and words.series(given, "and") or "no flow", words.series(allowed, "and"))
  end
  return given[1]
end

local function is_record(flows) return type(flows) == "table" and not flows.kind end

local function check_both_flows(flows, key)
  if not is_record(flows) or flows.feed or flows.water then
    refuse(key, "%s must be {upper = ..., lower = ...} or a csv. One value, a feed and water are "
      .. "for a case with a fluid such as pvt_table{...}", key)
  end
  for _, name in ipairs { "upper", "lower" } do
    if not flows[name] then
      refuse(key .. "." .. name, "%s.%s is missing; give it in kg/s", key, name)
    end
  end
end

local function add_velocities(tree, inputs, inflow, measure, key)
  local unit, area = constructors.inflow.fields[measure][1].fields.upper.unit, inputs.area
  if type(inflow[measure]) == "table" and inflow[measure].kind == "csv" then
    inflow[measure] = require("dsl.setup.csv.signals").flows(inputs.session, inputs.case,
      inflow[measure], { key = key, unit = unit, fluids = inputs.fluids })
  end
  check_both_flows(inflow[measure], key)
  for index, name in ipairs { "upper", "lower" } do
    local per_velocity = { mass_flow = inputs.fluids[name] * area, volume_flow = area }
    tree[index] = { name, inputs:signal("inflow." .. name, inflow[measure][name], {
      key = key .. "." .. name, name = name, unit = unit,
      scale = 1 / (per_velocity[measure] or 1),
    }) }
    tree[index][2].unit, tree[index][2].doc = "m/s", "Superficial velocity into the duct."
  end
end

-- The mass flows of a `fluid`.
local function fed_tree(inputs, flows, measure, key)
  local fed = {}
  local function add(name, given, about)
    local leaf = inputs:signal("inflow.fed_" .. name, given, about)
    leaf.unit, leaf.doc = "kg/s", "Mass flow into the duct."
    fed[#fed + 1] = { name, leaf }
  end
  if measure ~= "mass_flow" then
    local phase = measure:match "^%a+"
    local scale = inputs.fluids.feed[phase]
    if not (scale > 0 and scale < math.huge) then
      refuse(key, "%s cannot set the flow, since the fluid has no %s at standard conditions; give "
        .. "mass_flow", key, phase)
    end
    add("feed", flows, { key = key, name = phase, unit = "m3/s", scale = scale })
  elseif not is_record(flows) then
    add("feed", flows, { key = key, name = "feed", unit = "kg/s" })
  end
  for _, name in ipairs(is_record(flows) and { "feed", "upper", "lower", "water" } or {}) do
    if flows[name] then
      add(name, flows[name], { key = key .. "." .. name, name = name, unit = "kg/s" })
    end
  end
  return fed[1] and fed or refuse(key, "%s gives no flow; give its feed, in kg/s", key)
end

local function inflow_tree(inputs, inflow, key)
  local case, tree = inputs.case, { kind = "inflow" }
  local measure = measure_of(case, inflow, key)
  inputs.session.spelt.inflow = key
  if case.fluid then
    tree[1] = { "fed", fed_tree(inputs, inflow[measure], measure, key .. "." .. measure) }
  else
    add_velocities(tree, inputs, inflow, measure, key .. "." .. measure)
  end
  local entering = inflow.holdup and inputs:signal("inflow.holdup", inflow.holdup, {
    key = key .. ".holdup", name = "holdup", unit = "1", meaning = "hold-up",
    fault = function(value) return holdup.fault(case, value) end,
  }) or { input = "signal", key = "inflow.holdup" }
  entering.optional = true
  table.insert(tree, { "holdup", entering })
  if inflow.volume and not inputs.fluids.variable.upper then
    refuse(key .. ".volume", "%s.volume would be ignored, since a tank of a fluid of constant "
      .. "density stores nothing; give upper.density as ideal_gas{...}, or remove it", key)
  end
  for _, name in ipairs { "volume", "temperature" } do
    tree[#tree + 1] = inflow[name]
      and { name, inputs:tree(constructors.inflow.fields[name], inflow[name], key .. "." .. name) }
  end
  return tree
end

--- The generator's trees for both ends.
---@param inputs table
---@return table left
---@return table right
function ends.of(inputs)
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
    trees[side] = given.kind == "inflow" and inflow_tree(inputs, given, key)
      or constructors[given.kind] and inputs:tree(constructors[given.kind], given, key) or given
    if role ~= end_kinds[given.kind].role then table.insert(trees[side], { "role", role }) end
    if role == "outlet" and given.gas_fraction then
      table.insert(trees[side], { "gives_back", given.gas_fraction == 1 and "upper" or "lower" })
    end
  end
  return trees.left, trees.right
end

return ends
