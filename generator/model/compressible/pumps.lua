-- A pump raises the pressure across its face, for both fluids alike. With the speed n, the rise is
--   density g n^2 head(flow / n),   n^2 rise,   or   n^2 (ratio - 1) times the suction's pressure.
-- The head is linear between its rows. Beyond them it goes on as a parabola, so a pump that stands
-- still or is run backwards resists the flow.

local across_face = require "generator.model.compressible.across_face"
local context = require "generator.context"
local fittings_of = require "generator.model.fittings"
local graph = require "generator.compiler.graph"

local form = { routines = {} }
local named, abs, max, min, where, less = graph.named, graph.abs, graph.max, graph.min, graph.where,
  graph.less

-- A pump warns this far beyond its curve, as a part of the last row's flow, from this speed on.
local OFF_CURVE, RUNNING = 0.01, 0.5

-- A compressor warns if the length of its cells makes its discharge pressure this uncertain.
local UNCERTAIN = 1e-3

-- All curves get as many rows as the longest, by repeating their last. One without any is flat.
local function curve_of(pumps)
  local count, rows = 0, {}
  for _, entry in ipairs(pumps.entries) do count = math.max(count, #(entry.value.head or {})) end
  local function each(name, number_of)
    return pumps:each(name, function(given) return given.head and number_of(given.head) or 0 end)
  end
  local function slope(head, index)
    return (head[index].head - head[index - 1].head) / (head[index].flow - head[index - 1].flow)
  end
  for index = 2, count do
    rows[index - 1] = {
      to = each("flow_" .. index, function(head) return head[math.min(index, #head)].flow end),
      slope = each("slope_" .. index,
        function(head) return head[index] and slope(head, index) or 0 end),
    }
  end
  rows.first_flow = each("first_flow", function(head) return head[1].flow end)
  rows.shut_off = each("shut_off", function(head)
    return head[1].head - slope(head, 2) * head[1].flow
  end)
  rows.resistance = each("resistance", function(head)
    return -slope(head, #head) / (2 * head[#head].flow)
  end)
  return rows
end

-- Gives the head, and a bound on its slope.
local function head_of(curve, flow, speed)
  local head, from, steepest = speed * curve.shut_off, 0, 0
  for _, row in ipairs(curve) do
    head = head + row.slope * (max(min(flow, speed * row.to), from) - from)
    from, steepest = speed * row.to, max(steepest, abs(row.slope))
  end
  local beyond, backwards = max(flow, from), min(flow, 0)
  return speed * head + curve.resistance * (backwards * backwards + from * from - beyond * beyond),
    speed * steepest + 2 * curve.resistance * abs(flow)
end

---@param duct Duct
---@param given table
function form.declare(duct, given)
  local pumps = fittings_of(duct, "pump", given.pumps, "face")
  pumps.speed = pumps:each("speed", function(pump) return pump.speed.value end)
  pumps.full_rise = pumps:each("rise", function(pump) return pump.rise and pump.rise.value or 0 end)
  pumps.ratio = pumps:each("ratio", function(pump) return pump.ratio and pump.ratio.value or 1 end)
  pumps.curve = curve_of(pumps)
  pumps:omit "a uniform flow has no pump"
  duct.pumps = pumps
  table.insert(duct.guessed_losses, function(equations)
    return pumps:scatter("guessed_loss", -equations.pump_effect.guessed_rise
      * (duct.network and context.anchor or 1))
  end)
  table.insert(duct.dampings, function(equations)
    return pumps:largest(equations.pump_effect.steepness * duct.gravity
      * pumps:at(equations.state.face_section.area / equations.space.face_length))
  end)
end

local function effect_of(equations)
  local duct, state, pumps = equations.duct, equations.state, equations.duct.pumps
  local before = pumps.forward > 0 and -1 or 0
  local effect, density = { flow = 0 }, 0
  for _, fluid in ipairs(state.fluids) do
    local flow = pumps.forward * duct.reference.area * pumps:at(equations[fluid.name].carrying_flow)
    effect.flow = effect.flow + flow * pumps:at(fluid.expansion, before)
    density = density + fluid.reference_density * pumps:at(fluid.scaled_mass_in_duct, before)
  end
  local head, steepness = head_of(pumps.curve, effect.flow, pumps.speed)
  local squared = pumps.speed * pumps.speed
  local fixed, excess = density * duct.gravity * head + squared * pumps.full_rise,
    squared * (pumps.ratio - 1)
  effect.steepness = steepness
  effect.rise = named("pump_rise", fixed + excess * pumps:at(state.absolute_pressure, before))
  -- The guess comes from the outlet, so it knows the pressure after the pump first.
  effect.guessed_rise = fixed
    + excess / (1 + excess) * pumps:at(state.absolute_pressure, -1 - before)
  return effect
end

--- Takes the rise off the jump of each fluid's potential.
---@param equations Equations
function form.push(equations)
  local state, space, pumps = equations.state, equations.space, equations.duct.pumps
  local effect = effect_of(equations)
  equations.pump_effect, equations.pump_rise = effect, pumps:scatter("rise", effect.rise)
  for _, fluid in ipairs(state.fluids) do
    local balance = equations[fluid.name]
    effect[fluid.name] = across_face.specific_volume(state, fluid,
      space.mean(state.absolute_pressure))
    balance.potential_jump = balance.potential_jump - pumps.forward
      * pumps:scatter("head_" .. fluid.name, effect.rise * pumps:at(effect[fluid.name]))
  end
end

local function mass_flow(equations, fluid)
  local duct = equations.duct
  return duct.pumps.forward * duct.reference.area * fluid.reference_density
    * duct.pumps:at(equations[fluid.name].scaled_mass_flow)
end

local function logarithmic_mean(a, b)
  local differs = less(across_face.LEAST_RATIO * a, abs(b - a))
  return where(differs, (b - a) / graph.log(where(differs, b / a, 2)), (a + b) / 2)
end

-- The mean volume of a kilogram on a polytropic path between the two cells.
local function polytropic_volume(state, fluid)
  local pumps = state.duct.pumps
  local pressure = max(state.absolute_pressure, 1e-3 * state.duct.reference_pressure)
  local product = pressure / fluid.cell_density
  return logarithmic_mean(pumps:at(product, -1), pumps:at(product))
    / logarithmic_mean(pumps:at(pressure, -1), pumps:at(pressure))
end

local function power(equations)
  local effect, volume_flow = equations.pump_effect, 0
  for _, fluid in ipairs(equations.state.fluids) do
    volume_flow = volume_flow + mass_flow(equations, fluid) * (equations.duct.thermal
      and polytropic_volume(equations.state, fluid) or equations.duct.pumps:at(effect[fluid.name]))
  end
  return effect.rise * volume_flow
end

-- A pump that brakes the flow turns that energy into heat, and takes none away.
local function power_with_heat(equations) return max(power(equations), 0) end

--- What the pumps put into the cells after them, in W.
---@param equations Equations
---@return Node
function form.heating(equations)
  local pumps, space = equations.duct.pumps, equations.space
  return (pumps.forward > 0 and space.left or space.right)(
    pumps:scatter("power", power_with_heat(equations)))
end

---@param duct Duct
---@return Force[]
function form.forces(duct)
  return { {
    fittings = duct.pumps, work = "work of the pump %s", power = power, carried = power_with_heat,
  } }
end

---@param routine Routine
---@param equations Equations
function form.routines.check(routine, equations)
  local pumps = equations.duct.pumps
  local key = pumps:keys ".speed"
  routine:halt(less(pumps.speed, -1e-12), key, "%s is %.6g; it cannot be negative", key,
    pumps.speed)
end

-- The ratio acts on the pressure of a cell's centre, and not on that at the compressor's own place.
local function warn_of_long_cells(routine, equations)
  local pumps, pressure = equations.duct.pumps, equations.state.absolute_pressure
  local fall = where(less(pumps.point, context.cells / 2),
    pumps:at(pressure, 1) / pumps:at(pressure),
    pumps:at(pressure, -2) / pumps:at(pressure, -1))
  local share = pumps.speed * pumps.speed * (1 - 1 / pumps.ratio) * abs(fall - 1)
  routine:warn(less(UNCERTAIN, share), "cells", "the cells beside %s are so long that the pressure "
    .. "after it may be out by %.2g%%; with cells = graded{} they are short there", pumps.key,
    200 * share)
end

---@param routine Routine
---@param equations Equations
function form.routines.watch(routine, equations)
  local pumps, flow = equations.duct.pumps, equations.pump_effect.flow
  if pumps.ratio ~= graph.node(1) then warn_of_long_cells(routine, equations) end
  if not pumps.curve[1] then return end
  local from, to = pumps.speed * pumps.curve.first_flow, pumps.speed * pumps.curve[#pumps.curve].to
  routine:warn(graph.all(less(RUNNING, pumps.speed), less(0, to),
    less(OFF_CURVE * to, max(from - flow, flow - to))), pumps.key,
    "%s is off its curve at t = %.6g s: it passes %.4g m3/s, and at that speed its rows reach from "
    .. "%.4g to %.4g m3/s. The head there is extrapolated", pumps.key,
    equations.space.time(), flow, from, to)
end

---@param routine Routine
---@param equations Equations
function form.routines.observe(routine, equations)
  local pumps, state = equations.duct.pumps, equations.state
  routine:trends_of(pumps, {
    { { name = "_pressure_rise", unit = "Pa", description = "pressure rise over the pump %s" },
      equations.pump_effect.rise },
    { { name = "_mass_flow", unit = "kg s-1", description = "mass flow through the pump %s" },
      mass_flow(equations, state.upper) + mass_flow(equations, state.lower) },
    { { name = "_speed", description = "speed of the pump %s, as a part of its full one" },
      pumps.speed },
  })
end

return form
