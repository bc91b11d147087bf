-- The compressible model's initial state, and its hydrostatic pressure.

local add_momentum = require "generator.model.compressible.momentum"
local along = require "generator.compiler.along"
local assembly = require "generator.model.assembly"
local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"
local states = require "generator.model.compressible.state"
local transport = require "generator.model.compressible.transport"

local max, min, where, less = graph.max, graph.min, graph.where, graph.less

local function primitive(name, grid)
  return graph.field("first_" .. name, grid, "in->primitives." .. name)
end

-- The densities are taken at a pressure that differs a little from the interface's.
local function first_state(model, at_interface)
  local space, state = model.grid(), nil
  local room, holdup = states.room(model, space), primitive("holdup", "cell")
  local gauge = at_interface - model.reference_pressure
  for _ = 1, 3 do
    local pressure = state and gauge - state.to_interface or gauge
    state = states.of(model, space, { inlet = false, gates = {} }, {
      holdup = holdup, pressure = pressure, room = room,
      loads = {
        upper = (room - holdup) * model.laws.upper.ratio(pressure),
        lower = holdup * model.laws.lower.ratio(pressure),
      },
      upper = primitive("upper", "face"), lower = primitive("lower", "face"),
    })
  end
  return state
end

-- The load that a flow takes through each face.
local function carried_load(first, fluid, flow)
  if not first.dissipative then return fluid.face_load end
  local from_left, from_right = transport.donors(first, fluid)
  return max(where(less(flow, 0), from_right, from_left), first.vanished * fluid.face_ratio)
end

-- Flows that are given as such are at the reference pressure, and lack the sources'.
local function superficial_flow(model, fluid)
  local flow, from_left = fluid.velocity, not model.inlet or model.inlet.name == "left"
  for _, injection in ipairs(model.injections) do
    local own = injection[fluid.name].flow
    flow = flow + where(injection.beyond, from_left and own or 0, from_left and 0 or -own)
  end
  return flow
end

-- On the face before its source, a fluid has no flow, and is dragged along by the other.
local function first_velocity(model, first, fluid)
  local function of_flow(own)
    local flow = superficial_flow(model, own)
    return first.space.per_bore(flow) / carried_load(first, own, flow)
  end
  local velocity = of_flow(fluid)
  if first.dissipative and model.injections[1] then
    local dragged = of_flow(fluid == first.upper and first.lower or first.upper)
    local trace = 2 * first.vanished * fluid.face_ratio
    velocity = where(graph.all(graph.at_most(graph.abs(velocity), 0), less(trace, fluid.face_load),
      less(carried_load(first, fluid, dragged), trace)), dragged, velocity)
  end
  velocity = where(graph.number "in->primitives.superficial", velocity, fluid.velocity)
  for _, side in ipairs(model.sides) do
    if side.reflects or side == model.inlet then velocity = where(side.is_face, 0, velocity) end
  end
  return velocity
end

local function add_start(routines, model)
  local holdup, pressure = primitive("holdup", "cell"), primitive("pressure", "cell")
  local routine = common.routine(routines, {
    name = "start", purpose = "The initial state.",
    opening = { common.ghosts(model, holdup), common.ghosts(model, pressure) },
  })
  local first = first_state(model, pressure)
  for _, fluid in ipairs(first.fluids) do
    local velocity = first_velocity(model, first, fluid)
    routine:fill(model.unknowns["load_" .. fluid.name].value, fluid.load, "cells")
    routine:fill(model.unknowns["u_" .. fluid.name].value, velocity, "faces")
    routine:fill(primitive(fluid.name .. "_flow", "face"),
      first.space.bore * carried_load(first, fluid, velocity) * velocity, "faces")
  end
  model.first = first
  assembly.extend(model, routine)
end

-- The rise of pressure over a face that sets the fluids' summed volume in motion. A fluid that
-- cannot pass counts for next to nothing.
local function unbalanced(model)
  local pushed, mobility = 0, 0
  for _, fluid in ipairs(model.fluids) do
    local weight = max(fluid.fraction, 0)
      * (fluid.from_left and max(min(fluid.open_left, fluid.open_right), 1e-12) or 1)
    pushed, mobility = pushed + weight * fluid.potential_jump, mobility + weight / fluid.density
  end
  return pushed / mobility
end

local function offset_of(model, sum, excess)
  local space, level, offsets = model.space, graph.number "in->primitives.level", {}
  local is_given = less(0, level)
  for _, side in ipairs(model.sides) do
    offsets[#offsets + 1] = side.pressure and side.in_cell(primitive("pressure", "cell"))
      - side.inward * side.at(excess) / 2 - side.in_cell(sum)
      + where(is_given, level - side:pressure(), 0)
  end
  if offsets[1] and offsets[2] then
    local part = space.position "cell" / graph.number "in->length"
    return offsets[2] + where(is_given, 0, (1 - part) * (offsets[1] - offsets[2]))
  end
  local height = model.sloped and space.elevation() or 0
  return offsets[1] or offsets[2]
    or level + space.largest(where(less(height, space.largest(height)), -math.huge, -sum))
end

-- The level is the outflow's, or else that of the highest cell.
local function add_weigh(routines, model)
  local routine = common.routine(routines,
    { name = "weigh", purpose = "Brings the primitives' pressure nearer to the hydrostatic one." })
  local pressure = primitive("pressure", "cell")
  local excess = unbalanced(add_momentum(states.of_unknowns(model, model.grid(),
    { gates = {}, injections = {}, given = {}, inlet = false })))
  excess = along.stored(model.tables:scratch("excess", "face", 0), excess, "faces")
  local sum = along.running_sum(model.tables:scratch("pressure_sum", "cell", 1),
    model.space.right(pressure) - model.space.left(pressure) - excess)
  local wanted = sum + offset_of(model, sum, excess)
  routine:set("in->answer.residual", model.space.largest(graph.abs(wanted / pressure - 1)))
  routine:fill(pressure, wanted, "cells")
  assembly.extend(model, routine)
end

---@param routines Routine[]
---@param model table
return function(routines, model)
  add_start(routines, model)
  add_weigh(routines, model)
end
