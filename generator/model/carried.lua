-- An amount in each kilogram of a fluid, such as a tracer or an enthalpy, as the flow carries it
-- through the faces.

local graph = require "generator.compiler.graph"
local upwinding = require "generator.model.upwinding"

local named, where, less = graph.named, graph.where, graph.less

local carried = {
  TRACE = 1e-7, -- in a thinner layer, the round-off of the fraction shows in the amount
}

-- The jump on an end face, from those inside. Where they shrink fast, as ahead of a front, a
-- straight line would let a value out that the duct never held.
local function extrapolated(duct, jump, side)
  local first = graph.shift(jump, side.inward, "face")
  if not duct.dissipative then return first end
  local second = graph.shift(jump, 2 * side.inward, "face")
  return upwinding.minmod(second, 2 * first - second)
end

-- An end face takes that, or the jump to the entering value half a cell away.
local function jumps(equations, name, value, inflows, entering, is_compact)
  local duct, space = equations.duct, equations.space
  local inner = named(name .. "_jump", space.jump(value))
  local jump = inner
  for _, side in ipairs(duct.sides) do
    if side.role ~= "wall" and not duct.periodic then
      jump = where(side.is_face, is_compact and 0 or extrapolated(duct, inner, side), jump)
    end
  end
  for _, side in ipairs(duct.sides) do
    jump = inflows[side] and where(side.is_face, where(entering(side),
      2 * side.inward * (space.mean(value) - inflows[side]), jump), jump) or jump
  end
  return named(name .. "_end_jump", jump)
end

-- What leaves by an open end, from the three cells before it.
local function leaving(duct, space, value, jump, side)
  local first = graph.shift(jump, side.inward, "face")
  return (side.inward > 0 and space.right or space.left)(value)
    - side.inward * upwinding.minmod(first, extrapolated(duct, jump, side)) / 2
end

---@param equations Equations
---@param fluid Fluid
---@param name string
---@param value Node on cells
---@param inflows table<Side, Expression> in what enters by an end. Without one, the end cell's
---@param is_compact boolean|nil an end cell's slope counts only for what leaves the duct, which
--- narrows the Jacobian's band
---@return Node carried by the scheme
---@return Node centred without upwinding
function carried.on_faces(equations, fluid, name, value, inflows, is_compact)
  local duct, space = equations.duct, equations.space
  -- A compressible fluid's whole flow depends on the forces, which may read a tracer before that.
  local direction = equations[fluid.name].transport or fluid.velocity
  local function entering(side) return less(0, side.inward * direction) end
  local centred, slope, jump = space.mean(value), 0, nil
  if duct.advection ~= "upwind" then
    jump = jumps(equations, name, value, inflows, entering, is_compact)
    if duct.dissipative then
      local wet = graph.min(space.left(fluid.scaled_mass), space.right(fluid.scaled_mass))
      jump = named(name .. "_wet_jump", where(less(wet, carried.TRACE), 0, jump))
      slope = graph.minor(
        named(name .. "_slope", upwinding.minmod(space.left(jump), space.right(jump))))
    else
      for _, side in ipairs(duct.periodic and {} or duct.sides) do
        centred = where(side.is_face,
          where(entering(side), centred, centred - side.inward * jump / 2), centred)
      end
    end
  end
  local upwind = duct.dissipative and where(less(direction, 0),
    space.right(value - slope / 2), space.left(value + slope / 2)) or centred
  for _, side in ipairs(duct.dissipative and not duct.periodic and duct.sides or {}) do
    local out = is_compact and side.pressure and duct.advection == "limited"
      and leaving(duct, space, value, jump, side) or upwind
    upwind = where(side.is_face, where(entering(side), centred, out), upwind)
  end
  for _, side in ipairs(duct.sides) do
    local function or_inflow(inside)
      return inflows[side]
        and where(side.is_face, where(entering(side), inflows[side], inside), inside) or inside
    end
    upwind, centred = or_inflow(upwind), or_inflow(centred)
  end
  return named(name .. "_carried", upwind), centred
end

return carried
