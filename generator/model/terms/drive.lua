-- The pressure gradient that drives a periodic duct, and gravity round a tilted one. Compressible
-- fluids feel it as a force. For incompressible ones it sets the pressure across the whole duct,
-- and so acts in the projection.

local context = require "generator.context"
local declare = require "generator.model.declare"
local keys = require "generator.keys"

local function force(equations)
  local state, drive = equations.state, equations.duct.drive
  return -drive * state.upper.fraction, -drive * state.lower.fraction
end

-- What crosses the seam of a tilted duct is carried back to the other end's elevation.
local function power(equations)
  local duct, carried = equations.duct, 0
  for _, fluid in ipairs(equations.state.fluids) do
    carried = carried + fluid.reference_density * equations[fluid.name].scaled_mass_flow
  end
  local lift = duct.sloped and duct.gravity * context.rise * duct.sides[1].at(carried) or 0
  return -duct.reference.area
    * ((duct.compressible and 0 or duct.drive * context.length * equations.state.total_flow) + lift)
end

-- The gradient at which the fluids as a whole would not accelerate.
local function balancing_gradient(equations)
  local duct, space = equations.duct, equations.space
  if not duct.compressible then
    local projection = equations.projection
    return (projection.rise() + projection.inertia * projection.rate) / context.length
  end
  local unbalanced = 0
  for _, fluid in ipairs(equations.state.fluids) do
    unbalanced = unbalanced
      + fluid.reference_density * fluid.face_scaled_mass * equations[fluid.name].acceleration
  end
  return duct.drive + duct:integral(space, unbalanced) / duct:volume(space)
end

return declare.term {
  name = "drive",
  always_listed = true,
  always_active = true,
  keys = {
    keys.key("pressure_gradient", keys.quantity { unit = "Pa/m" },
      "The dp/ds that drives a periodic duct. A negative one pushes towards rising s."),
  },
  declare = function(duct, given)
    -- A steady start finds it, so it is a result too.
    duct.tables:mark(given.pressure_gradient, "SAVED", "SUMMARISED", "DRIVES")
    duct.drive = given.pressure_gradient
  end,
  forces = function(duct)
    return { {
      name = "drive", work = "work of the drive", per_volume = true, bounded = true,
      source_of_energy = "signed",
      on = duct.periodic and duct.compressible and force, power = duct.periodic and power,
    } }
  end,
  routines = {
    rates = function(routine, equations)
      if not equations.duct.periodic then return end
      routine:set_if(context.seeking_steady, equations.duct.drive, balancing_gradient(equations))
    end,
  },
}
