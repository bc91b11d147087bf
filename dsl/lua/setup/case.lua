--- From checked keys to the runtime's set-up and the generator's structure. This folder holds the
--- rules that tie keys to each other.
local check = require "dsl.check"
local ends = require "dsl.setup.ends"
local exact = require "dsl.setup.exact"
local fluids = require "dsl.setup.fluids.fluids"
local free_surface = require "generator.model.free_surface"
local order = require "dsl.setup.order"
local grid_of = require "dsl.setup.grid.grid"
local initial = require "dsl.setup.initial"
local inputs_of = require "dsl.setup.inputs"
local model = require "dsl.setup.model"
local route = require "dsl.setup.grid.route"
local section = require "dsl.setup.grid.section"
local sizes = require "dsl.setup.grid.sizes"
local thermal_rules = require "dsl.setup.thermal.rules"
local time = require "dsl.setup.time"
local tracers = require "dsl.setup.tracers"
local variables = require "dsl.variables"
local words = require "dsl.words"

local refuse = words.refuse

local setup = {}

-- A line of compressible fluids meets fronts and full stretches, which the central scheme cannot
-- take.
local function choose_advection(case)
  if (model.has_end(case, "inlet", "outlet") and model.is_compressible(case)
      or model.has_device(case)
      or model.is_thermal(case) and not case.wave)
    and (case.scheme.defaulted or {}).advection then
    case.scheme.advection = "limited"
  end
end

local function is_steep(line)
  local distances, elevations = line.distances, line.elevations
  for point = 2, #distances do
    if math.abs(elevations[point] - elevations[point - 1])
      > free_surface.LEAST_SLOPE * (distances[point] - distances[point - 1]) then
      return true
    end
  end
  return false
end

local function check_friction(case)
  local friction = case.friction
  if not friction or friction.kind == "manning" then return end
  for _, fluid in ipairs { "upper", "lower" } do
    if not thermal_rules.has_viscosity(case, fluid) then
      refuse(fluid .. ".viscosity", "%s.viscosity is missing, and friction needs it; give the "
        .. 'dynamic viscosity in Pa s, or with a unit such as "1 cP"', fluid)
    end
  end
end

local function check_drive(case)
  if not case.pressure_gradient then return end
  if case.initial.kind == "steady" then
    refuse("pressure_gradient", "pressure_gradient cannot be given with initial = steady{}, "
      .. "which finds the gradient itself; remove one of them")
  elseif case.ends ~= "periodic" and case.pressure_gradient ~= 0 then
    refuse("pressure_gradient", "pressure_gradient drives only a periodic duct; remove it, or "
      .. 'set ends = "periodic"')
  end
end

local function check_conserve(case)
  if case.scheme.conserve == "momentum" and model.is_compressible(case) then
    refuse("scheme.conserve", 'scheme.conserve = "momentum" is a form for constant densities; '
      .. "remove it")
  end
end

local function check_wave(case, cut)
  local rough = case.friction and type(case.friction.roughness) == "table"
  if case.wave and (cut.varying or rough) then
    refuse("wave", "wave needs a uniform initial state, and the %s varies along the duct; make it "
      .. "constant, or remove the wave", cut.varying and "section" or "roughness")
  end
end

local function check_output(case, length)
  local output = case.output
  for index, s in ipairs(output.probes or {}) do
    route.check_inside(("output.probes[%d]"):format(index), s, length)
    output.probes[index] = math.min(s, length)
  end
end

local function add_drain_rate(inputs)
  local rate = inputs.case.output.drain_rate
  if rate and not model.has_end(inputs.case, "outlet") then
    refuse("output.drain_rate", "output.drain_rate would be ignored, since this duct has no "
      .. "outflow; remove it")
  end
  if not rate then return end
  if type(rate) == "table" then
    local _ <close> = fluids.counting(inputs.case, inputs.fluids, "lower", "m3/s")
    rate = check.quantity({ unit = "m3/s", least = 0 }, rate.text, rate.key)
    inputs.case.output.drain_rate = rate
  end
  inputs:parameter("output.drain_rate", rate)
end

--- Checks the rules, fits the section and samples the initial state.
---@param session table
---@param case table checked against the schema
---@return table setup with the names of tfm_case
---@return table structure for generator.kernels
function setup.of(session, case)
  thermal_rules.complete(case)
  exact.settle(case)
  choose_advection(case)
  thermal_rules.check(case)
  check_conserve(case)
  check_drive(case)
  local line = route.of(session, case)
  check_output(case, line.length)
  local stepping = time.of(session, case)
  section.check(case.geometry)
  local grid = grid_of(session, case, line)
  local cut = section.of(session, case.geometry, grid)
  check_friction(case)
  sizes.settle_roughness(session, case.friction, cut.heights, grid)
  check_wave(case, cut)
  local earlier = case.initial.kind == "from"
    and require "dsl.setup.restart.earlier" (session, case, line, grid, cut)
  local inputs = inputs_of(session, case, grid, line.length)
  inputs.earlier = earlier
  for index, profile in ipairs(cut.profiles) do
    inputs.profiles[index] = { name = profile.name, profile = profile }
  end
  inputs:parameter("gravity", case.gravity)
  local pressure = earlier and earlier.pressure or initial.pressure_of(session, case, grid)
  inputs.temperatures = model.is_thermal(case)
    and require("dsl.setup.thermal.temperatures").of(inputs) or nil
  inputs.fluids, inputs.area = fluids.of(session, case, inputs, pressure), cut.area
  session.fluids = {
    case = case, fluids = inputs.fluids, temperatures = inputs.temperatures, tables = inputs.tables,
  }
  if model.has_reservoir(case) then require("dsl.setup.reservoirs").settle(inputs) end
  exact.add_inputs(inputs, cut.varying)
  local terms = inputs:terms()
  terms.thermal = inputs.temperatures and require "dsl.setup.thermal.term" (inputs, cut)
  local left, right = ends.of(inputs)
  if inputs.controllers[1] then require("dsl.setup.controllers").refuse_loops(inputs) end
  tracers.check(case)
  local start, wave = initial.of(session, case, line, grid, earlier)
  add_drain_rate(inputs)
  local shapes = {}
  for index, shape in ipairs(cut.shapes or {}) do shapes[index] = shape.fit end
  local plain, structure = {
    order = case.scheme.order,
    laws = { { pieces = inputs.fluids.rows.upper }, { pieces = inputs.fluids.rows.lower } },
    route = line,
    cells = grid.cells,
    faces = grid.faces,
    section = cut.fit,
    shapes = shapes,
    left = { kind = select(2, model.end_of(case, "left")) },
    right = { kind = select(2, model.end_of(case, "right")) },
    initial = start,
    initial_pressure = pressure,
    hydrostatic = not start.pressure and type(case.initial.pressure or 0) == "number",
    inexact_start = start.inexact,
    start_note = start.note,
    start_solution = start.solution,
    wave = wave,
    time = stepping,
    methods = stepping.methods,
    exact_steps = stepping.exact_steps,
    exponent_offset = (stepping.adaptivity_adjustment or -1) + 1,
    max_nonlin_iters = stepping.max_nonlin_iters,
    nonlin_conv_coef = stepping.nonlin_conv_coef,
    implicit_by_default = model.is_implicit_by_default(case),
    output = case.output,
    parameters = inputs.parameters,
    signals = inputs.signals,
    profiles = inputs.profiles,
    arrays = inputs.arrays,
  }, {
    section = cut.form,
    uneven = grid.faces and true,
    varying = cut.varying,
    sloped = line.sloped or cut.heights.values ~= nil,
    -- In a line that slugs, surfaces come and go, and their rules would cost many steps.
    steep = case.scheme.advection ~= "central" and not session.uniform_only and is_steep(line)
      and not (case.friction and case.friction.slugs and model.has_end(case, "inlet")),
    left = left,
    right = right,
    conserve = case.scheme.conserve,
    advection = case.scheme.advection,
    order = case.scheme.order,
    terms = terms,
    laws = inputs.fluids.laws,
    pressure = inputs.fluids.pressure,
    steady = terms.tracers and start.steady,
    temperature = inputs.temperatures and inputs.temperatures.reference,
    viscosities = thermal_rules.has_viscosity(case, "upper")
      and thermal_rules.has_viscosity(case, "lower"),
    stop = case.time.stop,
    length = line.length,
    label_of = variables.labeller(session),
  }
  structure.implicit_by_default = plain.implicit_by_default
  order.settle(structure, stepping, model.has_end(case, "inlet", "outlet"))
  return plain, structure
end

return setup
