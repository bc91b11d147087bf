-- From a duct to all that generated code gives the runtime: the routines, the passes of a uniform
-- flow, and the facts of tfm_model.

local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"
local resolve_measures = require "generator.routines.measures"
local terms = require "generator.model.terms"
local uniform = require "generator.routines.uniform"
local uniform_flow = require "generator.model.uniform_flow"
local upwinding = require "generator.model.upwinding"

-- Each module adds routines, in this order. One that begins with "." is in the model's own folder.
local MODULES = {
  incompressible = { ".constraints", ".rates", "limits", "energy", ".results", ".start",
    "prepare" },
  compressible = { ".checks", ".rates", "limits", "energy", ".results", ".start", ".offer",
    "prepare" },
}

-- Tables and logarithms are slow on the garbage that a vector's spare lanes would hold.
local WIDEST_VECTOR = 8

local END_TRAITS = {
  joined = "TFM_WRAPS", wall = "TFM_REFLECTS", inlet = "TFM_FEEDS", outlet = "TFM_DRAINS",
}

local function has_force(equations, test)
  for _, line in ipairs(equations.lines) do
    if line.density and graph.node(line.density) ~= graph.node(0) and test(line) then
      return true
    end
  end
  return false
end

-- The routine that all others call first. It fills the values beyond the ends, and the settings.
local function add_bind(routines, equations, model)
  local duct = equations.duct
  local bind = common.routine(routines, {
    name = "bind", purpose = "The values beyond the ends.", opening = {}, hot = true, inner = true,
  })
  for index, unknown in ipairs(duct.field_unknowns) do
    bind.opening[index] = common.ghosts(duct, unknown.value)
  end
  if duct.thermal then
    routines[#routines] = nil
    require("generator.routines.thermal.flash").add(routines, equations, bind.opening)
    routines[#routines + 1], bind.opening = bind, { "in->kernels->model->flash(in);" }
  end
  for _, side in ipairs(duct.sides) do
    local form = model[side.role]
    if form and form.bind then form.bind(bind, model.state(duct), side) end
  end
  common.add_terms(bind, equations)
end

local function facts_of(equations, flow, routines)
  local duct, nonuniform, traits, counters = equations.duct, flow.nonuniform or {}, {}, {}
  for index, side in ipairs(duct.sides) do
    local row = duct.compressible and common.mass_passed(side, "lower")
      or common.liquid_passed(side)
    traits[index] = { code = END_TRAITS[side.role] .. (side.junction and " | TFM_JOINS" or "") }
    counters[index] = { code = side.pressure and duct:unknown(row).index or "0" }
  end
  local flashes, resisting = duct.medium and duct.medium.changes_phase, nil
  for _, term in ipairs(terms) do resisting = resisting or term.resists and term end
  return {
    { "ends", { duct.sides[1].kind, duct.sides[2].kind } }, { "end_traits", traits },
    { "liquid_counters", counters }, { "compressible", duct.compressible },
    { "dissipative", duct.dissipative }, { "most_courant", upwinding.DRAINABLE },
    { "implicit_by_default", duct.structure.implicit_by_default },
    { "reads_time", routines.rates:reads(equations.space.time()) },
    { "checks_each_step", duct.compressible },
    { "one_fluid_fills", duct.compressible and duct.dissipative },
    { "conservative", not (duct.inlet or duct.dissipative or duct.valves or duct.sources
      or duct.pumps or duct.thermal or duct.manufactured
      or has_force(equations, function(line)
        return line ~= equations.numerical_line and line.name ~= "drive_work"
      end)) },
    { "changes_phase", flashes or nil },
    { "mass_arrays", flashes
      and { duct.tables.slots.flashed_upper, duct.tables.slots.flashed_lower }
      or nil },
    { "resisted", duct.resisted }, { "resistance", { resisting.key, resisting.resists } },
    { "regularised", duct.regularised },
    { "remedies", common.remedies() .. ", or " .. common.RELIEF },
    { "nonuniform_key", nonuniform.key }, { "nonuniform_cause", nonuniform.cause },
  }
end

---@param duct Duct
---@return Program
return function(duct)
  local folder = duct.compressible and "compressible" or "incompressible"
  local model = require("generator.model." .. folder .. ".model")
  model.declare(duct)
  for _, side in ipairs(duct.sides) do
    if side.pressure then model.outlet.declare(duct, side) end
  end
  for term, given in duct:terms() do
    if term.declare then term.declare(duct, given) end
  end
  local flow = uniform_flow.equations(duct, false)
  duct.resisted = has_force(flow, function(line)
    return graph.substitute(line.density, flow.space.flat) ~= graph.node(0)
  end)
  local equations, routines = model.equations(duct), {}
  add_bind(routines, equations, model)
  for _, name in ipairs(MODULES[folder]) do
    require("generator.routines." .. name:gsub("^%.", folder .. "."))(routines, equations, model)
  end
  local joining = duct.network
    and require("generator.routines.network.duct").add(routines, equations)
  resolve_measures(routines, equations)
  local facts = facts_of(equations, flow, routines)
  for _, fact in ipairs(joining or {}) do table.insert(facts, fact) end
  return {
    duct = duct, routines = routines, facts = facts,
    uniform_passes = function()
      return {
        uniform = uniform.outputs(flow), regime = uniform.regime(flow, duct),
        linear_waves = duct.compressible and uniform.small_waves(flow, model, duct) or nil,
      }
    end,
    spare_ghosts = (equations.layers or duct.reference.curved or duct.compressible)
      and WIDEST_VECTOR
      or 0,
  }
end
