-- What the reservoirs that feed a duct give together, and would give: see tfm_well.

local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"

---@param routines Routine[]
---@param equations Equations
return function(routines, equations)
  local wells = equations.duct.wells
  if not wells[1] then return end
  local routine = common.routine(routines,
    { name = "offer", purpose = "What the reservoirs give, and would give." })
  local flow, offered, potential = 0, 0, 0
  for _, well in ipairs(wells) do
    -- Without any backflow, the sum would not tell the pressure at which the flow stops.
    offered = offered + (well.takes_back and well.offered
      or graph.max(well.offered, 1e-12 * well.offered))
    flow, potential = flow + well.flow, potential + well.potential
  end
  routine:set(graph.number "in->well.flow", flow)
  routine:set(graph.number "in->well.offered", offered)
  routine:set(graph.number "in->well.potential", potential)
  routine:set(graph.number "in->well.pressure", wells[1].pressure)
end
