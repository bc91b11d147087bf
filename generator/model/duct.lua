-- What both models share: the ends, the terms' keys, and the reading of a uniform flow.

local add_momentum = require "generator.model.momentum"
local along = require "generator.compiler.along"
local assembly = require "generator.model.assembly"
local continuum = require "generator.space.continuum"
local ends = require "generator.model.ends"
local graph = require "generator.compiler.graph"
local injections = require "generator.model.injections"
local section_of = require "generator.model.section"
local state_of = require "generator.model.state"
local terms = require "generator.model.terms"
local waves = require "generator.model.waves"

local ducts = {}

-- Slips and flows below this part of sqrt(g H) are round-off.
local NEGLIGIBLE_SPEED = 1e-9

-- Tables and logarithms are slow on the garbage that a vector's spare lanes would hold.
local WIDEST_VECTOR = 8

---@class Side one end, which also has the members of its kind
---@field name "left"|"right"
---@field inward 1|-1
---@field given table its keys
---@field is_face Node
---@field at fun(value: Expression, depth: integer?): Node on the face `depth` faces into the duct
---@field in_cell fun(value: Expression, depth: integer?): Node likewise, from the end's own cell
---@field inside fun(space: Space, value: Node): Node on faces, that of the cell further in

local function side_of(duct, name, tree, bind)
  local inward, face = name == "left" and 1 or -1, name == "left" and "0" or "cells"
  local place = { face = face, name = name, swept = duct.swept }
  return setmetatable({
    name = name, kind = tree.kind, inward = inward, given = bind(tree), face = face,
    is_face = along.is_face(face),
    at = function(value, depth) return along.at(place, value, inward * (depth or 0)) end,
    inside = function(space, value) return (inward > 0 and space.right or space.left)(value) end,
    in_cell = function(value, depth)
      return along.at(place, value, inward * (depth or 0) + (inward - 1) // 2)
    end,
  }, { __index = duct.variants[tree.kind] or ends[tree.kind] })
end

local function add_ends(duct, structure, bind)
  duct.sides = { side_of(duct, "left", structure.left, bind),
    side_of(duct, "right", structure.right, bind) }
  duct.periodic = structure.left.kind == "periodic"
  for _, side in ipairs(duct.sides) do
    duct.inlet = side.kind == "inflow" and side or duct.inlet
    duct.shut = side.reflects or duct.shut
    duct.open = side.pressure ~= nil or duct.open
    if side.declare then side.declare(duct, side) end
  end
  -- No end prescribes the mixture, whose rate then follows from a sum along the duct.
  duct.free = not (duct.inlet or duct.shut or duct.compressible)
end

local function add_remedies(duct)
  local names = {}
  for _, term in ipairs(terms) do
    if term.regularises then table.insert(names, 1, term.regularises) end
  end
  local last = table.remove(names)
  duct.remedies = names[1] and table.concat(names, ", ") .. " and " .. last or last or ""
  for term in assembly.active(duct) do
    duct.regularised = duct.regularised or term.regularises ~= nil
  end
end

--- `own` has the model's own members, and may have `variants` of terms and ends, by name.
---@param structure Structure
---@param tables Tables
---@param bind fun(tree: table): table gives a term's keys as expressions
---@param own table
---@return table duct
function ducts.of(structure, tables, bind, own)
  local duct = {
    tables = tables, section_kind = structure.section, swept = {}, given = {}, variants = {},
    reference = section_of(structure.section, {}), transport_limits = {}, injections = {},
    field_unknowns = {}, fittings = {}, barriers = {},
    injected = injections.beyond, injected_liquid = injections.liquid,
    froude_squared = waves.froude_squared,
    sloped = structure.sloped, conserve = structure.conserve, advection = structure.advection,
    dissipative = structure.advection ~= "central", steady = structure.steady,
    run_is_dissipative = structure.advection ~= "central", -- also where a uniform flow is read
    step = graph.number "in->step", holding = graph.number "in->holding",
    stiff_weight = structure.stiff_weight or 1,
    stiff_step = graph.number(structure.stiff_weight and "in->stiff_step" or "in->step"),
    accepted = graph.number "in->accepted",
    starting = graph.number "in->starting", wave_speeds = waves.sum_and_product,
    gravity = tables:parameter {
      name = "gravity", unit = "m/s2", description = "Acceleration of gravity.",
    },
  }
  for name, member in pairs(own) do duct[name] = member end
  duct.negligible_speed = NEGLIGIBLE_SPEED * graph.sqrt(duct.gravity * duct.reference.height)
  function duct.unknown(_, row)
    local unknown = tables:unknown(row)
    if row.grid then table.insert(duct.field_unknowns, unknown) end
    return unknown
  end
  duct.unknowns = { time = duct:unknown { name = "time", unit = "s", description = "time" } }
  for _, term in ipairs(terms) do duct.given[term.name] = bind(structure.terms[term.name]) end
  add_ends(duct, structure, bind)
  add_remedies(duct)
  return duct
end

--- Lets the terms add what the mass equations need.
---@param duct table
function ducts.declare_terms(duct)
  for term, given in assembly.active(duct) do
    if term.declare then term.declare(duct, given) end
  end
end

local function has_force(model, test)
  for _, line in ipairs(model.lines) do
    if line.density and graph.node(line.density) ~= graph.node(0) and test(line) then
      return true
    end
  end
  return false
end

--- A uniform flow is the same in both models, as its fluids keep their densities. This also tells
--- the duct whether it is `resisted`.
---@param duct table
---@param changes table further members that differ from the duct's
---@return table model
function ducts.uniform_flow(duct, changes)
  local function read(one_fluid)
    return add_momentum(state_of(duct, continuum.of_holdup_and_flux(), {
      advection = "central", dissipative = false, conserve = "energy", sloped = true, free = true,
      shut = false, periodic = false, compressible = false, variants = {}, injections = {},
      total = graph.number "flows->upper" + graph.number "flows->lower", one_fluid = one_fluid,
      densities = changes.densities, absolute_pressure = changes.absolute_pressure,
    }), 0)
  end
  local uniform = read(false)
  uniform.gradient_if_alone = read(true).pressure_gradient
  duct.resisted = has_force(uniform, function(line)
    return graph.substitute(line.density, uniform.space.flat) ~= graph.node(0)
  end)
  return uniform
end

--- The model's routines, in the order of these modules, and the facts that go with them.
---@param model table
---@param uniform table
---@param modules string[]
---@return Program
function ducts.program(model, uniform, modules)
  local routines, nonuniform = {}, uniform.nonuniform or {}
  for _, name in ipairs(modules) do require("generator.routines." .. name)(routines, model) end
  return {
    routines = routines,
    uniform = require("generator.routines.uniform").outputs(uniform),
    regime = require("generator.routines.uniform").regime(uniform),
    spare_ghosts = (model.layers or model.reference.curved or model.compressible) and WIDEST_VECTOR
      or 0,
    facts = {
      { "ends", { model.sides[1].kind, model.sides[2].kind } },
      { "dissipative", model.dissipative }, { "resisted", model.resisted },
      { "regularised", model.regularised }, { "compressible", model.compressible },
      { "conservative", not (model.inlet or model.dissipative or model.fittings[1]
        or has_force(model, function(line)
        return line.name ~= "numerical_dissipation" and line.name ~= "drive_work"
      end)) },
      { "remedies", model.remedies },
      { "nonuniform_key", nonuniform.key }, { "nonuniform_cause", nonuniform.cause },
    },
  }
end

return ducts
