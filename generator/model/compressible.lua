-- The model of two fluids whose densities depend on the pressure. Its unknowns are each fluid's
-- load on cells, which is its mass over that of a duct full of it at the reference pressure, and
-- each fluid's velocity on faces. A cell's pressure is that at which the two fill it.

local add_momentum = require "generator.model.compressible.momentum"
local continuum = require "generator.space.continuum"
local ducts = require "generator.model.duct"
local ends = require "generator.model.ends"
local graph = require "generator.compiler.graph"
local laws_of = require "generator.model.compressible.laws"
local staggered = require "generator.space.staggered"
local states = require "generator.model.compressible.state"
local terms = require "generator.model.terms"

local ROUTINES = {
  "compressible.binding", "compressible.rates", "limits", "energy", "compressible.results",
  "compressible.start", "prepare",
}

-- The terms and ends that act on the total flow of incompressible fluids have a second form.
local function variants()
  local listed = { inflow = ends.inflow, outflow = ends.outflow }
  for _, term in ipairs(terms) do listed[term.name] = term end
  local own = {}
  for _, name in ipairs { "inflow", "outflow", "drive", "sources", "valves" } do
    own[name] = setmetatable(require("generator.model.compressible." .. name),
      { __index = listed[name] })
  end
  return own
end

local function add_unknowns(duct)
  for _, name in ipairs { "upper", "lower" } do
    duct.unknowns["load_" .. name] = duct:unknown {
      name = "load_" .. name, grid = "cell", traits = { "MASS" },
      description = ("the %s layer"):format(name),
    }
  end
  for _, name in ipairs { "upper", "lower" } do
    duct.unknowns["u_" .. name] = duct:unknown {
      name = "u_" .. name, unit = "m/s", grid = "face", traits = { "VELOCITY" },
      description = ("the velocity of the %s fluid"):format(name),
    }
  end
end

local function uniform_flow(duct)
  local pressure, densities = graph.number("flows->pressure", "pressure"), {}
  for _, name in ipairs { "upper", "lower" } do
    densities[name] = duct.laws[name].density * duct.laws[name].ratio(pressure)
  end
  return ducts.uniform_flow(duct,
    { densities = densities, absolute_pressure = duct.reference_pressure + pressure })
end

-- The pressure gradient of the uniform flow drives it, as it would in a periodic duct.
local function small_waves(duct, uniform)
  local space = continuum.of_compressible_flow()
  require("generator.routines.uniform").take_coefficients_as_parameters(uniform, uniform.flux_rate)
  return add_momentum(states.of(duct, space, {
    advection = "central", dissipative = false, sloped = true, periodic = true, injections = {},
    sides = {}, gates = {}, inlet = false,
    drive = graph.frozen(graph.substitute(uniform.pressure_gradient, uniform.space.flat)),
  }, { holdup = space.holdup, pressure = space.pressure, upper = space.u_upper,
    lower = space.u_lower }))
end

---@param structure Structure
---@param tables Tables
---@param bind fun(tree: table): table gives a term's keys as expressions
---@return Program
return function(structure, tables, bind)
  local duct = ducts.of(structure, tables, bind, {
    compressible = true, variants = variants(), gates = {}, laws = laws_of(structure, tables),
    energy_unknowns = { "load_upper", "load_lower", "u_upper", "u_lower" },
    reference_pressure = tables:parameter {
      name = "reference_pressure", unit = "Pa", description = "At which the densities are given.",
      traits = { "FIXED", FIXED = true },
    },
  })
  add_unknowns(duct)
  ducts.declare_terms(duct)
  local uniform = uniform_flow(duct)
  local waves = small_waves(duct, uniform)
  function duct.grid() return staggered(tables, structure, duct.unknowns) end
  local program = ducts.program(add_momentum(states.of_unknowns(duct, duct.grid())), uniform,
    ROUTINES)
  program.linear_waves = require "generator.routines.compressible.linear_waves" (waves)
  return program
end
