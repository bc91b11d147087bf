-- The summed flow of two incompressible fluids, over the reference area. Walls and an inlet
-- prescribe it, and each source adds to it on the faces beyond itself.
--
-- Prescribed flows are integrated along with the rest, which keeps the method's order. So each has
-- three versions: the `flow` that is integrated, the one that is `wanted`, and that one's `rate`.

local graph = require "generator.compiler.graph"

local total_flow = {}

---@alias Version "flow"|"wanted"|"rate"|"change" the last is the flow's, over the last step

--- What the source at hand adds, of both fluids together.
---@param duct Duct
---@param version Version
---@return Node
function total_flow.of_source(duct, version)
  return duct.sources.upper[version] + duct.sources.lower[version]
end

--- On each face, what the sources to its left add.
---@param duct Duct
---@param version Version
---@return Expression
function total_flow.added(duct, version)
  return duct.sources and duct.sources:sum_to_the_left(version, total_flow.of_source(duct, version))
    or 0
end

--- What all sources add.
---@param duct Duct
---@param version Version
---@return Expression
function total_flow.added_in_all(duct, version)
  return duct.sources and duct.sources:sum(total_flow.of_source(duct, version)) or 0
end

--- The lower fluid's flux towards rising s that an inlet or a wall prescribes.
---@param side Side
---@return Expression|nil
function total_flow.prescribed_flux(side)
  return side.role == "wall" and 0
    or side.role == "inlet" and side.inward * side.superficial_velocity.lower or nil
end

--- The total flow at the left end, or nil where no end prescribes it.
---@param duct Duct
---@param version Version "flow" only in a duct with a wall
---@return Node|nil
function total_flow.prescribed(duct, version)
  local side = duct.inlet or duct.sides[duct.sides[1].role == "wall" and 1 or 2]
  if duct.free_total_flow then return nil end
  local fed = side.superficial_velocity
  local there = fed and side.inward * (fed.upper + fed.lower) or 0
  if version == "rate" then there = duct.tables:rate_of(there) end
  return graph.node(side.name == "left" and there or there - total_flow.added_in_all(duct, version))
end

return total_flow
