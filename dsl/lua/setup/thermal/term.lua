--- The generator's tree for generator.model.terms.thermal, from `heat`, `fluid` and `temperature`.
local schema = require "dsl.schema.heat"
local separate_fluids = require "dsl.setup.thermal.separate_fluids"
local wall = require "dsl.setup.thermal.wall"

local function heat_tree(inputs, section)
  local heat, tree = inputs.case.heat, {}
  for _, name in ipairs { "ambient", "u_value", "wall_heat_capacity", "inner_film" } do
    local field, key = schema.fields[name], "heat." .. name
    local profile = name == "ambient" and inputs.temperatures.ambient
      or wall.sampled(inputs, field, heat[name], key)
    tree[#tree + 1] = profile and { name, inputs:profile(key, profile, field) }
  end
  if heat.power then
    table.insert(tree, { "power", inputs:tree(schema.fields.power, heat.power, "heat.power") })
  end
  if heat.wall then wall.add_rings(tree, inputs, section) end
  if heat.hydrate then
    require "dsl.setup.thermal.hydrate" (inputs)
    table.insert(tree, { "hydrate", true })
  end
  return tree
end

local function add_composition(inputs, fluid)
  local stored = inputs.earlier and inputs.earlier.composition(fluid.feed) or {}
  inputs:profile("initial.lightness", stored.lightness or { constant = fluid.feed.lightness }, {})
  inputs:profile("initial.water_fraction", stored.water or { constant = fluid.feed.water }, {})
end

---@param inputs table
---@param section table
---@return table
return function(inputs, section)
  local temperatures, fluid = inputs.temperatures, inputs.fluids.real
  inputs:parameter("reference_temperature", temperatures.reference)
  inputs:parameter("initial.temperature", temperatures.reference)
  local initial = inputs:profile("initial.temperature", temperatures.initial, { unit = "K" })
  if fluid then add_composition(inputs, fluid) end
  return {
    fluid and { "table", { { "water", fluid.has_water } } }
      or { "fluids", separate_fluids.tree(inputs) },
    inputs.case.heat and { "heat", heat_tree(inputs, section) }
      or { "temperature", initial },
  }
end
