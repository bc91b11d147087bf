--- A wall of layers as the rings of generator.model.thermal.wall.
local native = require "dsl.native"
local profile_of = require "dsl.setup.grid.profile"
local schema = require "dsl.schema.heat"
local sizes = require "dsl.setup.grid.sizes"
local types = require "dsl.schema.types"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local wall = {}

local SPARE_RINGS = 4
local LAYER_MEMBERS = { "thickness", "conductivity", "density", "heat_capacity" }

--- One of the profiles of `heat`, held to its bounds.
---@param inputs table
---@param field table of the schema
---@param given any
---@param key string
---@return table|nil
function wall.sampled(inputs, field, given, key)
  return given and profile_of(inputs.session, given, {
    key = key, unit = field.unit, lowest = field.least, highest = field.most,
    fault = function(value)
      return (value < field.least or value > field.most)
        and "it must be " .. words.with_unit(types.range(field), field.unit) or nil
    end,
  }, inputs.grid)
end

local function sampled_record(inputs, node, given, key, members)
  local made = {}
  for _, name in ipairs(members) do
    made[name] = wall.sampled(inputs, node.fields[name], given[name], key .. "." .. name)
  end
  return made
end

local function layers_of(inputs)
  local layers, length = {}, inputs.grid.length
  for index, given in ipairs(inputs.case.heat.wall) do
    local key = ("heat.wall[%d]"):format(index)
    local layer = sampled_record(inputs, schema.fields.wall.of, given, key, LAYER_MEMBERS)
    layer.from, layer.to = given.from or 0, given.to or length
    if (layer.density == nil) ~= (layer.heat_capacity == nil) then
      refuse(key, "%s needs both density and heat_capacity to store heat, or neither", key)
    elseif math.max(layer.from, 0) >= math.min(layer.to, length) then
      refuse(key, "%s reaches from %s to %s, which covers none of the duct from 0 to %s", key,
        number(layer.from, "m"), number(layer.to, "m"), number(length, "m"))
    end
    layers[index] = layer
  end
  return layers
end

-- A place in the wall has the `perimeter` of the bore, which grows by `turn` a metre outwards.
local function resistance(place, inner, outer, conductivity)
  if place.turn == 0 then return (outer - inner) / (place.perimeter * conductivity) end
  return math.log((place.perimeter + place.turn * outer) / (place.perimeter + place.turn * inner))
    / (place.turn * conductivity)
end

-- Each ring goes to the layer whose rings would take longest to warm through.
local function share_rings(place, count)
  for _, layer in ipairs(place.layers) do
    layer.rings = layer.storage and 1 or 0
    count = count - layer.rings
  end
  for _ = 1, count do
    local slowest, longest = nil, 0
    for _, layer in ipairs(place.layers) do
      local time = layer.storage
        and (layer.thickness / layer.rings) ^ 2 * layer.storage / layer.conductivity or 0
      if time > longest then slowest, longest = layer, time end
    end
    if not slowest then
      refuse("heat.wall", "heat.wall has no layer that stores heat at s = %.6g m, though it has "
        .. "elsewhere; let the pipe's own layer cover the whole duct", place.s)
    end
    slowest.rings = slowest.rings + 1
  end
end

local function outer_resistance(place, thickness)
  local perimeter = place.perimeter + place.turn * thickness
  if not place.depth or place.depth == 0 then
    return place.film and 1 / (place.film * perimeter) or 0
  end
  local radius = perimeter / place.turn
  local ratio = place.depth / radius
  if ratio <= 1 then
    refuse("heat.burial.depth", "heat.burial.depth is %s at s = %.6g m, which does not cover the "
      .. "wall's outer radius of %.4g m. It counts to the centre line, and is 0 where the duct "
      .. "lies open", number(place.depth, "m"), place.s, radius)
  end
  -- The shape factor of a cylinder below a plane: Carslaw and Jaeger (1959), section 16.4.
  return math.log(ratio + math.sqrt(ratio * ratio - 1)) / (place.turn * place.soil)
end

-- The resistances in K m/W from the bore through each ring's middle to the surroundings, and the
-- rings' heat capacities in J/K/m.
local function rings_at(place, count)
  share_rings(place, count)
  local resistances, capacities, reached = { 0 }, {}, 0
  local function pass(thickness, conductivity)
    resistances[#resistances] = resistances[#resistances]
      + resistance(place, reached, reached + thickness, conductivity)
    reached = reached + thickness
  end
  for _, layer in ipairs(place.layers) do
    if layer.rings == 0 then pass(layer.thickness, layer.conductivity) end
    for _ = 1, layer.rings do
      local thickness = layer.thickness / layer.rings
      pass(thickness / 2, layer.conductivity)
      capacities[#capacities + 1] =
        layer.storage * thickness * (place.perimeter + place.turn * reached)
      resistances[#resistances + 1] = 0
      pass(thickness / 2, layer.conductivity)
    end
  end
  resistances[#resistances] = resistances[#resistances] + outer_resistance(place, reached)
  return { resistances = resistances, capacities = capacities }
end

local function place_of(parts, cell, s)
  local words_of_place = {}
  local function value(profile)
    local found = profile and sizes.in_cell(profile, cell)
    words_of_place[#words_of_place + 1] = found and ("%a"):format(found) or ""
    return found
  end
  local place = {
    s = s, layers = {}, turn = parts.turn, perimeter = value(parts.perimeter),
    film = value(parts.film), depth = value(parts.burial.depth),
    soil = value(parts.burial.conductivity),
  }
  for _, layer in ipairs(parts.layers) do
    if s >= layer.from and s < layer.to and value(layer.thickness) > 0 then
      table.insert(place.layers, {
        thickness = value(layer.thickness), conductivity = value(layer.conductivity),
        storage = layer.density and value(layer.density) * value(layer.heat_capacity),
      })
    end
  end
  return place, table.concat(words_of_place, " ")
end

local function count_rings(heat, places)
  local most = 0
  for _, place in ipairs(places) do
    local storing = 0
    for _, layer in ipairs(place.layers) do storing = storing + (layer.storage and 1 or 0) end
    most = math.max(most, storing)
  end
  if heat.rings and (most == 0 or heat.rings < most) then
    refuse("heat.rings", "heat.rings is %d, and the wall has %d layers that store heat; only those "
      .. "have rings, and each needs one", heat.rings, most)
  end
  return heat.rings or most > 0 and most + SPARE_RINGS or 0
end

local function parts_of(inputs, section)
  local heat, is_plane = inputs.case.heat, inputs.case.geometry.kind == "channel"
  local parts = {
    layers = layers_of(inputs), turn = is_plane and 0 or 2 * math.pi,
    perimeter = section.varying and section.profiles[3] or { constant = section.perimeter },
    film = wall.sampled(inputs, schema.fields.outer_film, heat.outer_film, "heat.outer_film"),
    burial = sampled_record(inputs, schema.fields.burial, heat.burial or {}, "heat.burial",
      schema.fields.burial.names),
  }
  if heat.burial and is_plane then
    refuse("heat.burial", "heat.burial needs a closed section; give a channel's soil as a layer")
  elseif heat.burial and parts.film and parts.burial.depth.least > 0 then
    refuse("heat.outer_film", "heat.outer_film would be ignored, since the whole duct is buried")
  end
  return parts
end

--- Adds `inner_resistance` and `rings` to the generator's tree of `heat`.
---@param tree table
---@param inputs table
---@param section table
function wall.add_rings(tree, inputs, section)
  local parts, grid, places, index_of = parts_of(inputs, section), inputs.grid, {}, {}
  local indices = grid:tabulate(function(cell, s)
    native.allow_rows(1)
    local place, name = place_of(parts, cell, s)
    if not index_of[name] then
      places[#places + 1] = place
      index_of[name] = #places
    end
    return index_of[name]
  end)
  local count = count_rings(inputs.case.heat, places)
  for index, place in ipairs(places) do
    native.allow_rows(1 + count)
    places[index] = rings_at(place, count)
  end
  local function leaf(key, unit, member, ring)
    return inputs:profile("heat." .. key, places[2] and { values = grid:tabulate(function(cell)
      return places[native.entry(indices, cell)][member][ring]
    end) } or { constant = places[1][member][ring] }, { unit = unit })
  end
  local rings, initial = {}, inputs.earlier and inputs.earlier.rings(count) or {}
  for ring = 1, count do
    local key = "ring_" .. ring
    rings[ring] = { ring, {
      { "capacity", leaf(key .. ".capacity", "J/(m K)", "capacities", ring) },
      { "resistance", leaf(key .. ".resistance", "K m/W", "resistances", ring + 1) },
      { "initial", inputs:profile(("heat.%s.initial"):format(key),
        initial[ring] or { constant = 0 }, { unit = "K" }) },
    } }
  end
  table.insert(tree, { "inner_resistance", leaf("inner_resistance", "K m/W", "resistances", 1) })
  table.insert(tree, { "rings", rings })
end

return wall
