-- The flow regime on faces, by Taitel and Dukler (1976), AIChE J. 22, 47, and Barnea (1987),
-- Int. J. Multiphase Flow 13, 1. It is a label, and changes no force.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local layers = require "generator.model.layers"

local regime = {}
local named, abs, max, min, sqrt = graph.named, graph.abs, graph.max, graph.min, graph.sqrt
local where, less, all = graph.where, graph.less, graph.all

-- A duct with less of a fluid than this holds one fluid, which has no regime to leave.
local ABSENT = 1e-4

local WATER_TENSION = 0.07
local BRIDGING_FILM, PACKED_BUBBLES, CREEP = 0.24, 0.52, 1e-9

-- The criterion is for a plain interface, so this takes the slip at which one would drag as much.
local function gas_speed(state, roughening)
  local slip = state.slip * sqrt(roughening)
  return min(abs(slip), max(abs(state.upper.velocity), abs(state.lower.velocity + slip)))
end

local function roughening_of(friction)
  return friction.interface_drag == friction.plain_drag and 1
    or max(1, friction.interface_drag / max(friction.plain_drag, 1e-300))
end

--- Positive where finite waves reach the roof, or where a fast layer throws its drops up to it.
---@param equations Equations
---@param friction table|nil without it, the interface is plain
---@return Node
function regime.instability(equations, friction)
  local state = equations.state.biased or equations.state
  local upper, lower, flow = state.upper, state.lower, layers.of(equations).flow
  local headroom = 1 - flow.level / flow.height
  local suction = upper.density * flow.interface_width
    * gas_speed(state, friction and roughening_of(friction) or 1) ^ 2
  local weight = headroom * headroom * (lower.density - upper.density) * state.face_gravity
    * flow.area * upper.divisor
  local thrown, falling = flow.lower.wall_factor * lower.velocity ^ 2,
    state.face_gravity * flow.height * headroom
  local function excess(push, hold) return (push - hold) / (push + hold + 1e-300) end
  return named("instability", where(less(min(upper.fraction, lower.fraction), ABSENT), -1,
    max(excess(suction, weight), excess(thrown, falling))))
end

-- Of one fluid that fills a smooth duct at this speed.
local function wall_factor(fluid, speed, diameter)
  local reynolds = min(fluid.density * speed * diameter / fluid.viscosity, 1e7)
  return max(16 / reynolds, 0.046 * reynolds ^ -0.2)
end

local function friction_gradient(fluid, diameter)
  local speed = abs(fluid.flux) + CREEP
  return 2 * wall_factor(fluid, speed, diameter) * fluid.density * speed * speed / diameter
end

-- A film around the wall must neither slide back nor bridge the duct.
local function keeps_film(state, scales)
  local upper, lower = state.upper, state.lower
  local of_gas, of_liquid = friction_gradient(upper, scales.diameter),
    friction_gradient(lower, scales.diameter)
  local function film_factor(film) return (1 + 75 * film) / ((1 - film) ^ 2 * sqrt(1 - film)) end
  -- The thickest stable film. The iteration contracts, and starts within a factor of four.
  local squared = named("martinelli_squared", of_liquid / of_gas)
  local film = min(sqrt(3 * squared), 0.1)
  for _ = 1, 4 do
    film = min(BRIDGING_FILM, sqrt(squared * 3 * (1 - film) / (1 - 1.5 * film) / film_factor(film)))
  end
  local direction = where(less(lower.flux + CREEP * upper.flux, 0), -1, 1)
  local opposed = less(upper.flux * lower.flux, 0)
  return less(where(opposed, lower.fraction - 0.5, direction * scales.buoyancy * state.face_slope()
    + of_liquid / film ^ 3 - of_gas * film_factor(film) / film), 0)
end

-- Turbulence breaks the gas into bubbles that neither merge nor gather under the roof.
local function disperses(state, scales)
  local upper, lower = state.upper, state.lower
  local speed = abs(upper.flux) + abs(lower.flux) + CREEP
  local void, factor = abs(upper.flux) / speed, wall_factor(lower, speed, scales.diameter)
  local largest = (0.725 + 4.15 * sqrt(void)) * (scales.tension / lower.density) ^ 0.6
    * (2 * factor * speed ^ 3 / scales.diameter) ^ -0.4
  return all(less(void, PACKED_BUBBLES), all(
    less(largest * largest * scales.buoyancy, 1.6 * scales.tension),
    less(largest * (lower.density - upper.density) * state.face_gravity,
      3 / 8 * lower.density * factor * speed * speed)))
end

-- In a wide, steep duct, bubbles stay apart up to a quarter of the volume.
local function keeps_bubbles(state, scales)
  local upper, lower = state.upper, state.lower
  local direction = where(less(upper.flux, 0), -1, 1)
  local slope = direction * state.face_slope()
  local scale = scales.buoyancy * scales.tension / (lower.density * lower.density)
  return all(all(less(math.sin(math.rad(60)), slope),
    less(19 * sqrt(scale), scales.diameter * state.duct.gravity)),
    less(3 * abs(upper.flux) - 1.15 * sqrt(sqrt(scale)) * slope, direction * lower.flux))
end

---@param equations Equations
---@param friction table|nil as for `instability`
---@return Node code
function regime.of(equations, friction)
  local state, code = equations.state.biased or equations.state, context.regime
  local section, capillary = state.face_section, state.duct.given.capillary
  local scales = {
    diameter = 4 * section.area / section.perimeter,
    buoyancy = (state.lower.density - state.upper.density) * state.duct.gravity,
    tension = capillary and capillary.surface_tension or state.tension or WATER_TENSION,
  }
  return named("regime", where(less(0, regime.instability(equations, friction)),
    where(disperses(state, scales), code "bubbly", where(keeps_film(state, scales), code "annular",
      where(keeps_bubbles(state, scales), code "bubbly", code "slug"))), code "stratified"))
end

return regime
