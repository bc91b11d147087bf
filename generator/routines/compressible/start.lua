-- The compressible model's initial state, and its hydrostatic pressure.

local along = require "generator.compiler.along"
local common = require "generator.routines.common"
local compressible_state = require "generator.model.compressible.state"
local context = require "generator.context"
local feed = require "generator.model.network.feed"
local graph = require "generator.compiler.graph"
local record = require "generator.record"
local source_law = require "generator.model.source_law"
local staggered = require "generator.space.staggered"
local transport = require "generator.model.compressible.transport"

local max, min, where, less, primitive = graph.max, graph.min, graph.where, graph.less,
  common.primitive

local function thermal() return require "generator.routines.thermal.start" end

-- The case gives the interface's pressure, and the densities are taken at one that differs a
-- little. Each round gains three digits or more, and a manufactured solution needs them all.
local function first_state(duct, at_interface)
  local plain = record.copy(duct, { inlet = false, lagged_flow = false, donor_limits = {} })
  local space, state = staggered(duct), nil
  local volume, holdup = compressible_state.volume_ratio(duct, space), primitive("holdup", "cell")
  local velocities = { upper = primitive("upper", "face"), lower = primitive("lower", "face") }
  if duct.thermal then
    return thermal().first_state(duct, plain, space, {
      holdup = holdup, gauge = at_interface - duct.reference_pressure, volume_ratio = volume,
      velocities = velocities,
    })
  end
  for _ = 1, duct.manufactured and 5 or 3 do
    local gauge = at_interface - duct.reference_pressure - (state and state.to_interface or 0)
    state = compressible_state.of(plain, space, {
      holdup = holdup, gauge = gauge, volume_ratio = volume,
      scaled_masses = {
        upper = (volume - holdup) * duct.medium.upper.ratio(gauge),
        lower = holdup * duct.medium.lower.ratio(gauge),
      },
      velocities = velocities,
    })
  end
  return state
end

-- The scaled mass that a flow takes through each face.
local function carried_mass(first, fluid, flow)
  if not first.duct.dissipative then return fluid.face_scaled_mass end
  local from_left, from_right = transport.donors(first, fluid)
  return max(where(less(flow, 0), from_right, from_left), first.vanished * fluid.face_density_ratio)
end

-- The primitives are velocities, or else the inlet's flows, to which the sources' are added. On the
-- face before its source a fluid has no flow, and is dragged along by the other. The second result
-- is the velocity without that.
local function first_velocity(duct, first, fluid)
  local function of_flow(own)
    local flow = duct.medium.changes_phase and feed.exists(duct)
      and thermal().flashed_flow(duct, first, own)
      or own.velocity + source_law.added_downstream(duct, own.name)
    return first.space.per_face_area(flow) / carried_mass(first, own, flow)
  end
  local velocity = of_flow(fluid)
  local undragged = velocity
  if duct.dissipative and (duct.sources or duct.medium.changes_phase) then
    local dragged = of_flow(fluid == first.upper and first.lower or first.upper)
    local trace = 2 * first.vanished * fluid.face_density_ratio
    velocity = where(graph.all(graph.at_most(graph.abs(velocity), 0),
      less(trace, fluid.face_scaled_mass), less(carried_mass(first, fluid, dragged), trace)),
      dragged, velocity)
  end
  local function or_given(own)
    own = where(context.steady_start, own, fluid.velocity)
    for _, side in ipairs(duct.sides) do
      if side.role == "wall" or side == duct.inlet then own = where(side.is_face, 0, own) end
    end
    return own
  end
  return or_given(velocity), or_given(undragged)
end

local function add_start(routines, equations)
  local duct, holdup, pressure = equations.duct, primitive("holdup", "cell"),
    primitive("pressure", "cell")
  local first = first_state(duct, pressure)
  local routine = common.routine(routines, {
    name = "start", purpose = "The initial state.", first_state = first,
    opening = { common.ghosts(duct, holdup), common.ghosts(duct, pressure) },
  })
  local velocities = {}
  for _, fluid in ipairs(first.fluids) do
    local velocity, undragged = first_velocity(duct, first, fluid)
    velocities[fluid.name] = velocity
    if not duct.thermal then
      routine:fill(duct.unknowns["scaled_mass_" .. fluid.name].value, fluid.scaled_mass, "cells")
    end
    routine:fill(duct.unknowns["u_" .. fluid.name].value, velocity, "faces")
    routine:fill(primitive(fluid.name .. "_flow", "face"),
      first.space.face_area_ratio * carried_mass(first, fluid, velocity) * undragged, "faces")
  end
  if duct.thermal then thermal().fill(routine, duct, first, velocities) end
  common.add_terms(routine, equations)
end

-- The rise of pressure over a face that would set the fluids' summed volume in motion. A fluid that
-- cannot pass the face counts for next to nothing.
local function unbalanced(equations)
  local pushed, mobility = 0, 0
  for _, fluid in ipairs(equations.state.fluids) do
    local balance = equations[fluid.name]
    local weight = max(fluid.fraction, 0)
      * (balance.from_left and max(min(balance.open_left, balance.open_right), 1e-12) or 1)
    pushed, mobility = pushed + weight * balance.potential_jump, mobility + weight / fluid.density
  end
  return pushed / mobility
end

-- What is added to the summed jumps so that the pressure has the datum: at an outlet, or else in
-- the highest cell. Between two outlets and without a datum, it passes linearly from one to the
-- other. In a network, the runtime chooses among these.
local function offset_of(duct, space, sum, excess)
  local datum, offsets = graph.number "in->primitives.datum", {}
  local is_given = less(0, datum)
  for _, side in ipairs(duct.sides) do
    offsets[#offsets + 1] = side.pressure and side.in_cell(primitive("pressure", "cell"))
      - side.inward * side.at(excess) / 2 - side.in_cell(sum)
  end
  local height = duct.sloped and space.elevation() or 0
  local at_top = datum + space.largest(where(less(height, space.largest(height)), -math.huge, -sum))
  local part = space.position "cell" / context.length
  if duct.network then
    local anchor = context.anchor
    part = where(less(anchor, 0), 0, where(less(0, anchor), 1, part))
    return where(less(1, anchor), at_top,
      offsets[2] and offsets[2] + (1 - part) * (offsets[1] - offsets[2]) or offsets[1] or at_top)
  end
  return offsets[2] and offsets[2] + where(is_given, 0, (1 - part) * (offsets[1] - offsets[2]))
    or offsets[1] or at_top
end

-- The duct without its terms and its inlet, and with any datum at its outlets.
local function at_rest(duct)
  local datum, sides = graph.number "in->primitives.datum", {}
  for index, side in ipairs(duct.sides) do
    sides[index] = side.pressure and not side.junction
      and record.copy(side, { pressure = where(less(0, datum), datum, side.pressure) }) or side
  end
  return {
    given = {}, donor_limits = {}, inlet = false, lagged_flow = false,
    valves = false, pumps = false, sides = sides,
  }
end

local function add_hydrostatic(routines, equations, model)
  local duct, space, pressure = equations.duct, equations.space, primitive("pressure", "cell")
  local routine = common.routine(routines, {
    name = "hydrostatic",
    purpose = "Brings the primitives' pressure nearer to the hydrostatic one.",
  })
  local excess = along.stored(duct.tables:scratch("excess", "face", 0),
    unbalanced(model.equations(duct, at_rest(duct))), "faces")
  local sum = along.running_sum(duct.tables:scratch("pressure_sum", "cell", 1),
    space.right(pressure) - space.left(pressure) - excess)
  local wanted = sum + offset_of(duct, space, sum, excess)
  routine:set(common.answer "residual", space.largest(graph.abs(wanted / pressure - 1)))
  routine:fill(pressure, wanted, "cells")
  for index, side in ipairs(duct.sides) do
    if side.junction then
      routine:set(graph.number(("in->joint->pressures[%d]"):format(index - 1)),
        side.pressure + side.inward * side.at(excess) / 2)
    end
  end
  local losses = 0
  for _, loss_of in ipairs(duct.guessed_losses) do losses = losses + loss_of(equations) end
  if duct.guessed_losses[1] then routine:fill(context.losses(), losses, "faces") end
  common.add_terms(routine, equations)
end

---@param routines Routine[]
---@param equations Equations
---@param model table
return function(routines, equations, model)
  add_start(routines, equations)
  add_hydrostatic(routines, equations, model)
  if equations.duct.thermal then thermal().add_guess(routines, equations) end
end
