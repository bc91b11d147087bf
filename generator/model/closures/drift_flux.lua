-- The drag of slug and annular flow. The drift law u_upper = C0 j + v_d gives the slip of slug
-- flow, and the drag is the one that holds that slip against weight and wall friction. The friction
-- term takes it wherever it exceeds the stratified drag, so the regime with the least slip governs.

local graph = require "generator.compiler.graph"
local keys = require "generator.keys"

local named, abs, max, min, sqrt = graph.named, graph.abs, graph.max, graph.min, graph.sqrt

-- Barnea (1987): a film that holds more of the area than this bridges the pipe.
local BRIDGING = 0.24

-- A law without any slip would need an infinite drag. This is a part of sqrt(g H).
local LEAST_DRIFT = 1e-3

-- The interface pressure gives waves this many times the slip's speed squared. It fades where the
-- hold-up jumps by this much between two cells, which counts as a front.
local WAVE_MARGIN, FRONT_JUMP = 1.2, 0.03

-- Just under the least hold-up of the drift law, 1 - 1/1.2. A thinner film slips faster than slugs.
local LEAST_HOLDUP = 0.15

-- The interface pressure also fades in a film thinner than this. The gas would otherwise feel every
-- small switch between the slug drag and the stratified one.
local THIN_FILM = 0.06

local drift_flux = keys.constructor("drift_flux", "Slug flow, whose gas moves at C0 j + v_d, with "
  .. "j the summed superficial velocity. In steep ducts it passes into annular flow.", {
  keys.key("distribution", keys.quantity { unit = "1", least = 1, most = 2, default = 1.2 },
    "C0: 1.2 in turbulent flow, and up to 2 in laminar flow."),
  keys.key("drift_velocity", keys.either {
    keys.quantity { unit = "m/s", least = 0 },
    keys.formula { arguments = { "flow" }, role = "drift", unit = "m/s" },
  }, "The size of v_d; buoyancy sets its direction. Without it, Bendiksen's."),
})

local function drift_velocity(state, given, flow)
  local own = given.drift_velocity
  if own then return abs(type(own) == "function" and own(flow) or own) end
  -- Bendiksen (1984), between Benjamin's level bubble and Dumitrescu's vertical one.
  local in_void = sqrt(state.duct.gravity * flow.height)
    * (0.35 * abs(state.face_slope()) + 0.54 * state.face_gravity / state.duct.gravity)
  if not state.bias_weight then
    in_void = state.space.coefficient("bubble_velocity", "m/s", in_void)
  end
  return in_void * sqrt(state.duct.compressible and state.density_difference / state.lower.density
    or max(1 - state.upper.density / state.lower.density, 0))
end

--- The force that the interface must carry for neither fluid to accelerate past the other.
---@param state State
---@param wall_drags table<string, Node> by fluid
---@return Node
function drift_flux.balancing_force(state, wall_drags)
  local upper, lower = state.upper, state.lower
  return named("balancing_force", upper.divisor * wall_drags.lower * lower.velocity
    - lower.divisor * wall_drags.upper * upper.velocity + upper.divisor * lower.divisor
      * (lower.density - upper.density) * state.duct.gravity * state.face_slope())
end

-- Wallis (1969), on a film around the whole wall. Only a steep duct keeps such a film.
local function film_drag(state)
  local upper, section, slope = state.upper, state.face_section, state.face_slope()
  return named("film_drag", 0.005 * (1 + 75 * state.lower.divisor) * upper.density * abs(state.slip)
    * section.over_area(section.perimeter) * sqrt(upper.divisor) * slope * slope / 2)
end

-- How much faster than the mixture the gas moves, which is the hold-up times the slip.
local function lead_of(state, given, flow)
  return named("drift_lead", max(LEAST_DRIFT * sqrt(state.duct.gravity * flow.height),
    (given.distribution - 1) * abs(state.upper.flux + state.lower.flux)
      + drift_velocity(state, given, flow)))
end

-- Gas that outruns the law meets more wall friction, which lowers the balancing force and so the
-- drag. A little gas, as near a bubble point, is then all but steady at a second velocity. So there
-- the wall counts at no more than the law's own speed.
local function at_drift_speed(state, wall_drags, lead)
  if not (state.duct.medium and state.duct.medium.changes_phase) then return wall_drags end
  local speed = abs(state.upper.flux + state.lower.flux) + lead
  return {
    upper = wall_drags.upper * (speed / max(abs(state.upper.velocity), speed)) ^ 2,
    lower = wall_drags.lower,
  }
end

--- A force for each unit of slip and of volume. It is negative where the balancing force opposes
--- the slip.
---@param state State
---@param wall_drags table<string, Node>
---@param given table
---@param flow table
---@return Node
function drift_flux.drag(state, wall_drags, given, flow)
  local holdup, lead = state.lower.divisor, lead_of(state, given, flow)
  local scale = drift_flux.balancing_force(state, at_drift_speed(state, wall_drags, lead))
    * state.slip / (lead * lead)
  local slugs = named("slug_drag", scale * holdup * holdup)
  if not state.duct.sloped then return slugs end
  -- The drift law alone never lets the hold-up fall below 1 - 1/C0. A film's drag does, and its
  -- bound joins it to the slugs' where the film bridges the pipe.
  return max(slugs, min(film_drag(state), scale * BRIDGING ^ 2))
end

--- The drift law carries the hold-up at the gas's speed. Two plain layers have only slower waves,
--- so disturbances would grow faster the finer the grid. This pressure at the interface makes their
--- waves fast enough. It fades at a front, which it would break, and in a thin film.
---@param state State
---@param given table
---@param flow table
---@return Node in Pa
function drift_flux.interface_pressure(state, given, flow)
  local space, lower = state.space, state.lower
  local slip = min(abs(state.slip), lead_of(state, given, flow) / max(lower.fraction, LEAST_HOLDUP))
  local front = space.on_grid and space.jump(space.holdup) / FRONT_JUMP or 0
  local thickness = min(lower.fraction / THIN_FILM, 1)
  return WAVE_MARGIN * lower.density * max(state.upper.fraction, 0) * (thickness * slip) ^ 2
    / (1 + front * front)
end

return drift_flux
