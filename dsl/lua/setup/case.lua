--- From checked keys to the runtime's set-up and the generator's structure. This folder holds the
--- rules that tie keys to each other.
local check = require "dsl.check"
local check_terms = require "dsl.setup.term_checks"
local ends = require "dsl.setup.ends"
local exact = require "dsl.setup.exact"
local fluids = require "dsl.setup.fluids.fluids"
local free_surface = require "generator.model.free_surface"
local order = require "dsl.setup.order"
local grid_of = require "dsl.setup.grid.grid"
local initial = require "dsl.setup.initial"
local inputs_of = require "dsl.setup.inputs"
local kernels = require "generator.kernels"
local model = require "dsl.setup.model"
local native = require "dsl.native"
local route = require "dsl.setup.grid.route"
local section = require "dsl.setup.grid.section"
local settings = require "dsl.settings"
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
  if (case.is_in_network or model.has_end(case, "inlet", "outlet") and model.is_compressible(case)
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

--- Gives the runtime output.drain_rate.
---@param inputs table
---@param output table
---@param has_outflow any
function setup.add_drain_rate(inputs, output, has_outflow)
  local rate = output.drain_rate
  if rate and not has_outflow then
    refuse("output.drain_rate", "output.drain_rate would be ignored, since this duct has no "
      .. "outflow; remove it")
  end
  if not rate then return end
  if type(rate) == "table" then
    local _ <close> = fluids.counting(inputs.case, inputs.fluids, "lower", "m3/s")
    rate = check.quantity({ unit = "m3/s", least = 0 }, rate.text, rate.key)
    output.drain_rate = rate
  end
  inputs:parameter("output.drain_rate", rate)
end

--- The first step of a duct's set-up: the rules that need no grid, and the route.
---@param session table
---@param case table checked against the schema
---@return table line
function setup.route(session, case)
  thermal_rules.complete(case)
  exact.settle(case)
  choose_advection(case)
  thermal_rules.check(case)
  check_conserve(case)
  check_drive(case)
  local line = route.of(session, case)
  check_output(case, line.length)
  return line
end

--- The second step: all that needs no fluids.
---@param session table
---@param case table
---@param line table
---@param network { name: string, feed_temperature: number? }|nil of a duct in one
---@return table work for `finish`, once its `inputs` have their `fluids`
function setup.begin(session, case, line, network)
  section.check(case.geometry)
  local grid = grid_of(session, case, line)
  local cut = section.of(session, case.geometry, grid)
  check_friction(case)
  sizes.settle_roughness(session, case.friction, cut.heights, grid)
  check_wave(case, cut)
  local earlier = case.initial.kind == "from"
    and require "dsl.setup.restart.earlier" (session, case, line, grid, cut,
      network and network.name)
  local inputs = inputs_of(session, case, grid, line.length)
  inputs.earlier, inputs.area = earlier, cut.area
  inputs.feed_temperature = network and network.feed_temperature
  for index, profile in ipairs(cut.profiles) do
    inputs.profiles[index] = { name = profile.name, profile = profile }
  end
  inputs:parameter("gravity", case.gravity)
  local pressure = earlier and earlier.pressure or initial.pressure_of(session, case, grid)
  inputs.temperatures = model.is_thermal(case)
    and require("dsl.setup.thermal.temperatures").of(inputs) or nil
  return {
    line = line, grid = grid, cut = cut, earlier = earlier, inputs = inputs, pressure = pressure,
  }
end

local function structure_of(session, work)
  local case, inputs, line = work.inputs.case, work.inputs, work.line
  return {
    section = work.cut.form,
    uneven = work.grid.faces and true,
    varying = work.cut.varying,
    sloped = line.sloped or work.cut.heights.values ~= nil,
    -- In a line that slugs, surfaces come and go, and their rules would cost many steps.
    steep = case.scheme.advection ~= "central" and not session.uniform_only and is_steep(line)
      and not (case.friction and case.friction.slugs
        and (case.is_in_network or model.has_end(case, "inlet"))),
    conserve = case.scheme.conserve,
    advection = case.scheme.advection,
    order = case.scheme.order,
    laws = inputs.fluids.laws,
    pressure = inputs.fluids.pressure,
    temperature = inputs.temperatures and inputs.temperatures.reference,
    viscosities = thermal_rules.has_viscosity(case, "upper")
      and thermal_rules.has_viscosity(case, "lower"),
    stop = case.time.stop,
    length = line.length,
    label_of = variables.labeller(session),
    implicit_by_default = model.is_implicit_by_default(case),
  }
end

--- The last step: the terms, the ends and the initial state.
---@param session table
---@param work table
---@return table setup with the names of tfm_case, but for those of `add_stepping`
---@return Structure
function setup.finish(session, work)
  local inputs, grid, cut = work.inputs, work.grid, work.cut
  local case, structure = inputs.case, structure_of(session, work)
  if model.has_reservoir(case) then require("dsl.setup.reservoirs").settle(inputs) end
  exact.add_inputs(inputs, cut.varying)
  structure.terms = inputs:terms()
  structure.terms.thermal = inputs.temperatures and require "dsl.setup.thermal.term" (inputs, cut)
  structure.left, structure.right = ends.of(inputs)
  if inputs.controllers[1] then require("dsl.setup.controllers").refuse_loops(inputs) end
  tracers.check(case)
  local start, wave = initial.of(session, case, work.line, grid, work.earlier)
  structure.steady = structure.terms.tracers and start.steady
  setup.add_drain_rate(inputs, case.output, model.has_end(case, "outlet"))
  local shapes = {}
  for index, shape in ipairs(cut.shapes or {}) do shapes[index] = shape.fit end
  return {
    order = case.scheme.order,
    laws = { { pieces = inputs.fluids.rows.upper }, { pieces = inputs.fluids.rows.lower } },
    route = work.line,
    cells = grid.cells,
    faces = grid.faces,
    section = cut.fit,
    shapes = shapes,
    left = { kind = select(2, model.end_of(case, "left")) },
    right = { kind = select(2, model.end_of(case, "right")) },
    initial = start,
    initial_pressure = work.pressure,
    hydrostatic = not start.pressure and type(case.initial.pressure or 0) == "number",
    inexact_start = start.inexact,
    start_note = start.note,
    start_solution = start.solution,
    wave = wave,
    implicit_by_default = structure.implicit_by_default,
    output = case.output,
    parameters = inputs.parameters,
    signals = inputs.signals,
    profiles = inputs.profiles,
    arrays = inputs.arrays,
  }, structure
end

--- Adds the members of tfm_case that choose the steps.
---@param plain table
---@param stepping table the keys of `time` and `arkode`
---@return table plain
function setup.add_stepping(plain, stepping)
  plain.time, plain.methods, plain.exact_steps = stepping, stepping.methods, stepping.exact_steps
  plain.exponent_offset = (stepping.adaptivity_adjustment or -1) + 1
  plain.max_nonlin_iters, plain.nonlin_conv_coef = stepping.max_nonlin_iters,
    stepping.nonlin_conv_coef
  return plain
end

--- Has the terms check their keys, and traces the case's functions. The variables that those read
--- join the parameters.
---@param session table
---@param case table
---@param plain table
---@param structure Structure
---@param users_only boolean|nil see generator.kernels
---@return string signature
function setup.trace(session, case, plain, structure, users_only)
  check_terms({ session = session, case = case, signals = plain.signals }, structure)
  local signature, parts, arguments = kernels.signature(structure, users_only)
  table.move(arguments, 1, #arguments, #plain.parameters + 1, plain.parameters)
  for key, form in next, session.traced do
    session.notes[session.spelt[key] or key] = { form, native.fingerprint(parts[key]) }
  end
  return signature
end

local function add_fluids(session, work)
  local inputs = work.inputs
  local case = inputs.case
  inputs.adds_water = model.adds_water(case) or work.earlier and work.earlier.has_water or false
  if model.is_compressible(case) then
    inputs.fluids = fluids.of(session, case, inputs,
      fluids.reference_of(fluids.pressures(session, case, work.pressure)))
  elseif work.pressure then
    refuse("initial.pressure", "initial.pressure would be ignored, since both densities are "
      .. "constant; remove it, or give a density such as ideal_gas{...}")
  else
    inputs.fluids = fluids.of(session, case, inputs)
  end
  session.fluids = inputs
end

--- Sets up a single duct. Also gives the session its one Part, and its `settings`.
---@param session table
---@param case table checked against the schema
---@return table setup with the names of tfm_case
function setup.of(session, case)
  local line = setup.route(session, case)
  local stepping = time.of(session, case)
  local work = setup.begin(session, case, line)
  add_fluids(session, work)
  local plain, structure = setup.finish(session, work)
  order.settle(structure, stepping, model.has_end(case, "inlet", "outlet"))
  structure.sloped = structure.sloped or session.uniform_only
  session.parts = { {
    structure = structure, view = session,
    signature = setup.trace(session, case, plain, structure, session.uniform_only),
  } }
  session.settings = session.uniform_only and { { "output.units", case.output.units } }
    or settings.list(session, case)
  return setup.add_stepping(plain, stepping)
end

return setup
