-- An inlet of the incompressible model. Its two flows are one condition on the waves. A second, the
-- hold-up, is right only while both waves enter.

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local open_end = require "generator.model.open_end"
local waves = require "generator.model.waves"

local inlet = {}
local where, less = graph.where, graph.less

local FULLEST = 0.9 -- that a fluid enters at, where its critical depth is above the roof

--- The records of the hold-up on the inlet's face, and of whether both waves enter.
---@param duct Duct
---@return Node
---@return Node
function inlet.records(duct)
  return duct.tables:record { name = "entering_holdup", description = "on the inlet's face" },
    duct.tables:record {
      name = "both_waves_enter", description = "at the inlet", traits = { "SWITCH" },
    }
end

-- A fluid that enters by itself does so at its critical depth, as over a weir, unless the duct was
-- running faster than that from the start.
local function least_fractions(routine, state, side)
  local was_fast = state.duct.tables:record {
    name = "started_supercritical", description = "at the inlet",
  }
  local fast = where(context.starting,
    where(less(1, side.at(waves.froude_squared(state), 1)), 1, 0), was_fast)
  routine:set(was_fast, fast)
  local least, fed = {}, side.superficial_velocity
  for index, fluid in ipairs(state.fluids) do
    local flux = fed[fluid.name] / side.at(state.space.face_area_ratio)
    least[fluid.name] = where(less(0, fast + graph.abs(fed[state.fluids[3 - index].name])),
      open_end.least_fraction(state, side, fluid, flux),
      graph.min(open_end.critical_fraction(state, side, fluid, flux), FULLEST))
  end
  return least
end

--- Finds the hold-up on the inlet's face: the given one, or the equilibrium's, while both waves
--- enter, and else the first cell's.
---@param routine Routine
---@param state State whose inlet has the first cell's hold-up
---@param side Side
function inlet.bind(routine, state, side)
  local holdup, both_enter = inlet.records(state.duct)
  local sum, product = waves.sum_and_product(state)
  local enter = graph.named("waves_enter",
    less(0, graph.min(side.at(product), side.inward * side.at(sum))))
  local fed, given, is_given = side.superficial_velocity, open_end.given_holdup(side)
  local upper, lower = side.inward * fed.upper, side.inward * fed.lower
  local wanted = graph.named("wanted_holdup", where(is_given, given,
    context.equilibrium(where(is_given, 0, where(enter, 1, 0)), upper, lower)))
  local found = less(0, graph.abs(wanted))
  local first = side.at(state.lower.fraction)
  local least = least_fractions(routine, state, side)
  local possible = graph.min(graph.max(first, least.lower), 1 - least.upper)
  routine:set(holdup, where(enter, where(found, wanted, possible), first))
  routine:set(both_enter, where(enter, 1, 0))
  routine:set_if(graph.all(enter, less(0.5, graph.abs(wanted - 0.5))), context.invalid, 1)

  local lacking = graph.all(enter, graph.at_most(graph.abs(wanted), 0),
    less(0, graph.abs(upper * side.at(state.space.flux))), context.in_a_run())
  if not state.duct.resisted then
    routine:blame(graph.all(lacking, less(0.5, context.starting)), "ends", "ends: both waves enter "
      .. "at the inlet, so it needs a hold-up, and without friction there is no equilibrium to "
      .. "take it from. Give the inflow a holdup")
  end
  routine:warn(lacking, "lacks_holdup",
    "by t = %.6g s both waves enter at the inlet, and its flows "
    .. "have no stratified equilibrium, so it takes the first cell's hold-up. Give the inflow a "
    .. "holdup", state.space.time())
end

---@param routine Routine
---@param equations Equations
---@param side Side
function inlet.watch(routine, equations, side)
  open_end.watch_holdup(routine, equations.state, side, (select(2, inlet.records(equations.duct))))
end

return inlet
