-- Sources: fluid that enters or leaves through the wall of one cell. What enters brings no momentum
-- along the duct, and mixing it in costs energy. What leaves takes its own momentum away.

local fitting_of = require "generator.model.fitting"
local graph = require "generator.compiler.graph"
local injections = require "generator.model.injections"
local keys = require "generator.keys"
local term = require "generator.model.term"

local abs, max, min, where, less = graph.abs, graph.max, graph.min, graph.where, graph.less

local FLUIDS = { "upper", "lower" }

local declaration = keys.record {
  keys.required("at", keys.quantity { unit = "m" }, "Distance along the duct."),
  keys.required("mass_flow", keys.record {
    keys.key("upper", keys.signal { unit = "kg/s", default = 0 }, "Of the upper fluid."),
    keys.key("lower", keys.signal { unit = "kg/s", default = 0 }, "Of the lower fluid."),
  }, "Into the duct. A negative one takes fluid out."),
}

local function check(case, duct)
  for _, entry in ipairs(case.sources) do
    local key = "sources." .. entry.name
    duct.check_inside(key .. ".at", entry.value.at)
    if not (duct.open or duct.compressible) then
      duct.refuse(key, "%s needs an outflow at one end, since the fluids are incompressible", key)
    end
  end
end

local function place(duct, entry)
  local source = fitting_of(duct, entry, "cell")
  source.inside = graph.shift(source.is_face, 0, "cell")
  source.beside = less(abs(graph.face_index() - source.index - 0.5), 1)
  return source
end

local function declare(duct, given)
  for index, entry in ipairs(given.sources) do
    local source = place(duct, entry)
    for _, name in ipairs(FLUIDS) do
      local signal = source.mass_flow[name]
      local per_mass = 1 / (duct.tables:parameter { name = name .. ".density", unit = "kg/m3",
        description = "Density." } * duct.reference.area)
      local unknown = duct:unknown { name = ("%s.%s"):format(entry.key, name), unit = "m/s" }
      source[name] = {
        unknown = unknown, flow = unknown.value, wanted = per_mass * signal.value,
        rate = per_mass * signal.rate,
      }
    end
    duct.injections[index] = source
  end
end

-- Each face beside the cell owns half of it.
local function lost_momentum(model, source, fluid)
  return model.space.per_volume(
    where(source.beside, fluid.density * min(source[fluid.name].flow, 0) / 2, 0), "face")
      * fluid.velocity
end

local function budget_lines(model, given, on)
  local list = {}
  for index, entry in ipairs(given.sources) do
    local source = model.injections[index]
    list[#list + 1] = {
      key = entry.key, name = entry.name, work = "energy gained through the source " .. entry.name,
      per_volume = true, bounded = true,
      on = source and function() return on(source) end,
    }
    list[#list + 1] = {
      key = entry.key, name = entry.name,
      dissipation = "energy lost in mixing at the source " .. entry.name,
    }
  end
  return list
end

local function forces(model, given)
  return budget_lines(model, given, function(source)
    for _, name in ipairs(FLUIDS) do
      table.insert(model.speeds,
        model.space.per_bore(where(source.beside, abs(source[name].wanted), 0)))
    end
    return lost_momentum(model, source, model.upper), lost_momentum(model, source, model.lower)
  end)
end

local function halt_if(routine, condition, source, fluid, volume_flow)
  routine:halt(condition, source.key, source.key .. " takes out %.3g kg/s of the " .. fluid.name
    .. " fluid, more than can reach it. Take out less, or move it",
    volume_flow * fluid.reference_density)
end

local function mass_added(source, name)
  return {
    name = ("%s_mass_%s"):format(source.name, name), unit = "kg", key = source.key,
    description = ("mass of the %s fluid that the source %s has added"):format(name, source.name),
  }
end

local routines = {}

-- A source's pressure counts from that of an outflow, as the boundary's work does.
function routines.rates(routine, model)
  local area, pressure, lines = model.reference.area, model.pressure, model.lines
  for _, source in ipairs(model.injections) do
    local flow = injections.both(source, "flow")
    local datum_is_left = not model.sides[2].pressure and pressure.rise() or 0
    local work = flow * (datum_is_left - pressure.rise(source))
      + source.lower.flow * source.at(model.stored_potential)
    local mixing = 0
    for _, fluid in ipairs(model.fluids) do
      local own, squared = source[fluid.name], fluid.velocity * fluid.velocity
      local kinetic = fluid.density * (source.at(squared) + source.at(squared, 1)) / 4
      work = work + own.flow * fluid.density * source.at(model.potential) - min(own.flow, 0)
        * kinetic
      mixing = mixing + max(own.flow, 0) * kinetic
      routine:set(own.unknown.rate.detail, own.rate)
      routine:set(model:unknown(mass_added(source, fluid.name)).rate.detail,
        fluid.density * area * own.flow)
    end
    lines[source.name .. "_work"].power = area * work
    lines[source.name .. "_dissipation"].power = area * mixing
    lines.boundary_work.power = lines.boundary_work.power - area * flow * datum_is_left
  end
end

function routines.compare(routine, model)
  for _, source in ipairs(model.injections) do
    for _, fluid in ipairs(model.fluids) do
      local taken = -source[fluid.name].wanted
      local held = source.at(fluid.content * model.space.size * model.space.cell_length)
      halt_if(routine, less(max(held, model.negligible_speed * model.step), taken * model.step / 4),
        source, fluid, taken * model.reference.area)
    end
  end
end

function routines.observe(routine, model)
  for _, source in ipairs(model.injections) do
    for _, name in ipairs(FLUIDS) do
      routine:trend(mass_added(source, name), model:unknown(mass_added(source, name)).value)
    end
    routine:trend_if_free({
      name = source.name .. "_mass_flow", unit = "kg s-1", key = source.key,
      description = "mass flow into the duct at the source " .. source.name,
    }, source.mass_flow.upper.value + source.mass_flow.lower.value)
  end
end

return term {
  name = "sources",
  keys = {
    keys.key("sources", keys.map { of = declaration },
      "Side inflows and leaks. Each adds the trends "
      .. "`NAME_mass_flow`, `NAME_mass_upper`, `NAME_mass_lower`, `NAME_work` and "
      .. "`NAME_dissipation`."),
  },
  check = check,
  declare = declare,
  prepare = function(model)
    model.liquid_added = 0
    for _, source in ipairs(model.injections) do
      model.liquid_added = model.liquid_added
        + model:unknown(mass_added(source, "lower")).value / model.lower.density
    end
  end,
  forces = forces,
  routines = routines,
  shared = { place = place, lines = budget_lines, mass_added = mass_added, halt_if = halt_if },
}
