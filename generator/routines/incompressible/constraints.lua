-- Whether an incompressible state has the flows that the inlet, the sources and shut valves
-- prescribe, and how it is given those.

local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"
local open_end = require "generator.model.open_end"
local total_flow = require "generator.model.incompressible.total_flow"

local abs, where = graph.abs, graph.where
local ROUND_OFF = 16 * 2 ^ -52

-- A free total flow takes the value that needs no net impulse, unless a shut valve prescribes one.
local function wanted_total(state, added)
  local duct, space, valves = state.duct, state.space, state.duct.valves
  if not duct.free_total_flow then return total_flow.prescribed(duct, "wanted") end
  local inertia = space.per_face_area(state.mixture_inertia)
  local total = state.total_flow
    - space.line_integral(inertia * added) / space.line_integral(inertia)
  return valves and where(graph.less(0, valves:largest(where(valves.shut, 1, 0))), valves:sum(
    where(valves:is_first(valves.shut), -valves:at(total_flow.added(duct, "wanted")), 0)), total)
    or total
end

-- Prescribed flows are integrated with the rest, which keeps the method's order. A pressure impulse
-- removes what that quadrature missed, or a jump, or the flow through a valve that has shut. Gives
-- the mismatch that it would remove, and the size of the flows.
local function add_constrain(routines, state, plain)
  local duct, space = state.duct, state.space
  local inlet, valves, sources = duct.inlet, duct.valves, duct.sources
  local routine = common.routine(routines, {
    name = "constrain", hot = true,
    purpose = "Gives a state the prescribed flows, with the least change of kinetic energy.",
  })
  local added = total_flow.added(duct, "wanted") - total_flow.added(duct, "flow")
  local total, miss, size = wanted_total(plain, added), 0, 0
  routine:fill(space.flux, space.flux + plain.lower_share * (total - state.total_flow + added),
    "faces")
  for _, side in ipairs(duct.sides) do
    local flux = total_flow.prescribed_flux(side)
    if flux then routine:set_at(space.flux, side.place, flux) end
  end
  if not duct.has_wall then routine:set(state.total_flow, total) end
  if valves then
    routine:add(("if ($) %s[%s] = 0;"):format(space.flux.array, valves.place.face), valves.shut)
    miss = valves:sum(where(valves.shut, valves.leakage(state), 0))
  end
  for _, own in ipairs(sources and { sources.upper, sources.lower } or {}) do
    routine:set(own.flow, own.wanted)
    miss, size = miss + sources:sum(abs(own.wanted - own.flow)), size + sources:sum(abs(own.wanted))
  end
  if not inlet then return miss, size end
  return miss + abs(total - state.total_flow)
    + abs(total_flow.prescribed_flux(inlet) - inlet.at(space.flux)),
    size + abs(inlet.superficial_velocity.upper) + abs(inlet.superficial_velocity.lower)
end

-- The energy that the impulse removes is lost in the valve that has shut, if one has.
local function name_loss_line(routine, state)
  local valves = state.duct.valves
  routine:set(common.answer "loss_line", 0)
  routine:add(("if ($) in->answer.loss_line = %s;"):format(
    valves:unknown { name = "_dissipation", unit = "J", description = "%s" }.index),
    graph.all(valves.shut, graph.less(0, valves.leakage(state))))
end

---@param routines Routine[]
---@param equations Equations
---@param model table
return function(routines, equations, model)
  local duct, state = equations.duct, equations.state
  local routine = common.check(routines, state)
  if duct.inlet or duct.sources or duct.valves then
    local miss, size = add_constrain(routines, state, model.state(duct))
    routine:set(common.answer "mismatched", graph.less(ROUND_OFF * size, miss))
  end
  for _, side in ipairs(duct.sides) do
    if side == duct.inlet then open_end.check_draw(routine, state, side) end
    open_end.check_level(routine, state, side)
    model.outlet.check(routine, duct, side)
  end
  if duct.valves then name_loss_line(routine, state) end
  common.add_terms(routine, equations)
  if not routine.statements[1] then table.remove(routines) end
end
