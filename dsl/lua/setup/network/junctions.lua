--- The case whose cells are a network's junctions, and their own flows.
local copy = require("generator.record").copy
local duct_case = require "dsl.setup.network.duct_case"
local lists = require "dsl.lists"
local sizes = require "dsl.setup.grid.sizes"

local junctions = {}

local function in_end_cell(own, profile)
  return sizes.in_cell(profile, own.side == "left" and 1 or own.duct.work.grid.cells)
end

--- In m3.
---@param node NetworkNode
---@return number
function junctions.volume(node)
  local volume = 0
  for _, own in ipairs(node.kind == "junction" and node.ends or {}) do
    local cut = own.duct.work.cut
    local areas = lists.find(cut.profiles,
      function(profile) return profile.name == "section.area" end)
    volume = volume + (areas and in_end_cell(own, areas) or cut.area)
      * in_end_cell(own, cut.heights)
  end
  return volume > 0 and node.given.volume or volume
end

--- Gives every junction's end on a side the keys of a flow from outside, if any has one there. The
--- further ones are zero. Ducts that are otherwise alike then share a kernel.
---@param nodes NetworkNode[] the junctions
function junctions.pad_supplies(nodes)
  local is_fed, has = {}, {}
  for _, node in ipairs(nodes) do
    if node.given.mass_flow then is_fed[duct_case.supplier(node).side] = true end
    for _, name in ipairs { "feed", "water" } do
      has[name] = has[name] or (node.given.mass_flow or {})[name] and 0
    end
    has.temperature = has.temperature or node.given.temperature and 0
  end
  for _, node in ipairs(nodes) do
    for _, own in ipairs(node.ends) do
      local given = own.duct.case.ends[own.side]
      if is_fed[own.side] then
        given.mass_flow = given.mass_flow or { upper = 0, lower = 0 }
        given.mass_flow.feed = given.mass_flow.feed or has.feed
        given.mass_flow.water = given.mass_flow.water or has.water
        given.temperature = given.temperature or has.temperature
      end
    end
  end
end

local function only(tree, names)
  return lists.filter(tree, function(entry) return names[entry[1]] end)
end

local function tracers_tree(case)
  local tree = { named = true, key = "tracers" }
  for index, entry in ipairs(case.tracers) do
    tree[index] = { entry.name,
      { { "fluid", entry.value.fluid }, entry.value.unit and { "unit", entry.value.unit } } }
  end
  return { { "tracers", tree } }
end

local function structure_of(first)
  local thermal = first.structure.terms.thermal
  local terms = { tracers = first.structure.terms.tracers and tracers_tree(first.case) }
  if thermal then
    terms.thermal = only(thermal, { table = true, fluids = true, temperature = true })
    table.insert(terms.thermal, first.case.heat and { "heat", {} })
  end
  return copy(first.structure, {
    junctions = true, terms = terms, section = "channel", varying = false, uneven = false,
    steep = false, steady = false, left = { kind = "closed" }, right = { kind = "closed" },
  })
end

--- What the junctions hold at first comes from the cells beside them, or from earlier results.
---@param nodes NetworkNode[] the junctions
---@param first NetworkDuct which lends the fluids' parameters
---@return table setup
---@return Structure
function junctions.of(nodes, first)
  local profiles = {}
  local function each(value_of)
    local values = {}
    for index, node in ipairs(nodes) do values[index] = value_of(node) end
    return { values = values }
  end
  local function add(name, profile) table.insert(profiles, { name = name, profile = profile }) end
  add("junction.volume", each(junctions.volume))
  add("elevation", each(function(node) return node.elevation - first.lowest_elevation end))
  add("initial.temperature", first.work.inputs.temperatures and each(function(node)
    return in_end_cell(node.ends[1], node.ends[1].duct.work.inputs.temperatures.initial)
  end) or {})
  add("initial.lightness", {})
  add("initial.water_fraction", {})
  local earlier = first.work.earlier
  local function stored(name, convert)
    return earlier and each(function(node)
      local value = earlier.of_network(node.name .. "_" .. name)
      return convert and convert(value) or value
    end) or nil
  end
  local function restore(key, name, convert)
    if earlier and earlier.of_network(nodes[1].name .. "_" .. name, true) then
      add("earlier." .. key, stored(name, convert))
    end
  end
  if first.case.heat then restore("initial.temperature", "temperature") end
  if first.case.fluid then
    restore("initial.lightness", "lightness", earlier and earlier.lightness_of)
    restore("initial.water_fraction", "water_fraction")
  end
  for _, entry in ipairs(first.case.tracers or {}) do
    local key = ("tracers.%s.initial"):format(entry.name)
    add(key, {})
    if earlier and earlier.restored_tracers[entry.name] then restore(key, entry.name) end
  end
  return {
    cells = #nodes, route = { distances = { 0, #nodes }, elevations = { 0, 0 } },
    section = { height = 1, area = 1, perimeter = 2 }, laws = first.plain.laws,
    left = { kind = "wall" }, right = { kind = "wall" },
    parameters = first.plain.parameters, profiles = profiles,
    initial = { holdup = stored "holdup" }, initial_pressure = stored "pressure",
  }, structure_of(first)
end

return junctions
