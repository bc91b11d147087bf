--- From checked keys to the runtime's set-up and the generator's structure. This folder holds the
--- rules that tie keys to each other.
local ends = require "dsl.setup.ends"
local initial = require "dsl.setup.initial"
local route = require "dsl.setup.route"
local section = require "dsl.setup.section"
local time = require "dsl.setup.time"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local setup = {}

local ROUGHEST = 0.05 -- of the height, where Moody's chart ends
local MOST_FRAMES = 1000000

local function check_densities(case)
  if case.upper.density > case.lower.density then
    refuse("upper.density", "upper.density is %s, heavier than lower.density at %s; swap the "
      .. "fluids, so that the lighter one is on top", number(case.upper.density, "kg/m3"),
      number(case.lower.density, "kg/m3"))
  end
end

local function friction_of(session, case, height)
  local friction = case.friction
  if not friction then return nil end
  for _, fluid in ipairs { "upper", "lower" } do
    if not case[fluid].viscosity then
      refuse(fluid .. ".viscosity", "%s.viscosity is missing, and friction needs it; give the "
        .. 'dynamic viscosity in Pa s, or with a unit such as "1 cP"', fluid)
    end
  end
  if (friction.roughness or 0) > ROUGHEST * height then
    refuse("friction.roughness", "friction.roughness is %s, more than %g%% of the duct's height "
      .. 'of %s; a bare number is in metres, so for millimetres write "%s"',
      number(friction.roughness, "m"), 100 * ROUGHEST, number(height, "m"),
      number(friction.roughness, "mm"))
  end
  if friction.wall then
    session.traced["friction.wall"] = "function(reynolds, relative_roughness)"
  end
  if friction.interface then session.traced["friction.interface"] = "function(flow)" end
  local law = require("dsl.closures")[friction.kind]
  return { wall = friction.wall or law.wall, interface = friction.interface or law.interface }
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

local function check_output(case, length)
  local output = case.output
  if output.every and case.time.stop / output.every > MOST_FRAMES then
    refuse("output.every", "output.every is %s, which gives %.3g frames; the limit is %d, so make "
      .. "it at least %s", number(output.every, "s"), case.time.stop / output.every, MOST_FRAMES,
      number(case.time.stop / MOST_FRAMES, "s"))
  end
  for index, s in ipairs(output.probes or {}) do
    -- A probe at the far end may miss it by the rounding of a unit.
    if s < 0 or s > length * (1 + 1e-12) then
      local key = ("output.probes[%d]"):format(index)
      refuse(key, "%s is %s, outside the duct; it must lie between 0 and %s", key, number(s, "m"),
        number(length, "m"))
    end
    output.probes[index] = math.min(s, length)
  end
end

--- Checks the rules, fits the section and samples the initial state.
---@param session table
---@param case table checked against the schema
---@return table setup with the names of tfm_case
---@return table structure for generator.kernels
function setup.of(session, case)
  check_densities(case)
  check_drive(case)
  local line = route.of(session, case)
  check_output(case, line.length)
  local stepping = time.of(session, case)
  local cut = section.of(session, case.geometry)
  local friction = friction_of(session, case, cut.height)
  local left, right, inflow, functions = ends.of(session, case, cut.area)
  local start, wave = initial.of(session, case, line, inflow ~= nil)
  return {
    route = line,
    cells = case.cells,
    gravity = case.gravity,
    upper = case.upper,
    lower = case.lower,
    surface_tension = case.surface_tension,
    roughness = friction and case.friction.roughness,
    pressure_gradient = case.pressure_gradient,
    left = left,
    right = right,
    inflow = inflow,
    initial = start,
    wave = wave,
    time = stepping,
    output = case.output,
  }, {
    section = cut.form,
    sloped = line.sloped,
    left = left.kind,
    right = right.kind,
    conserve = case.scheme.conserve,
    advection = case.scheme.advection,
    viscous = case.upper.axial_viscosity > 0 or case.lower.axial_viscosity > 0,
    capillary = case.surface_tension > 0,
    friction = friction,
    inflow = functions or {},
    stop = case.time.stop,
  }
end

return setup
