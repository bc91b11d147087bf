--- What goes with an order in space above two.
local words = require "dsl.words"

local order = {}

local function obstacle(structure, open)
  if open then
    return "an open end is only of second order", "make the ends closed or periodic"
  elseif structure.advection ~= "central" then
    return ('"%s" advection is of second order at most'):format(structure.advection),
      'set scheme.advection = "central"'
  elseif structure.uneven then
    return "its operators need equal cells", "give cells as a number"
  elseif structure.varying then
    return "its operators need one section throughout", "give the geometry constant sizes"
  elseif structure.terms.valves or structure.terms.pumps or structure.terms.sources then
    return "a valve, a pump or a source makes a jump in the flow", "remove it"
  end
end

--- Refuses what would lower the order, and gives a case without a method one of that order.
---@param structure Structure
---@param stepping table the keys of `time` and `arkode`
---@param open boolean it has an inlet or an outlet
function order.settle(structure, stepping, open)
  if structure.order == 2 then return end
  if structure.order % 2 == 1 then
    words.refuse("scheme.order", "scheme.order is %d; it must be 2, 4, 6 or 8", structure.order)
  end
  local cause, remedy = obstacle(structure, open)
  if cause then
    words.refuse("scheme.order", "scheme.order = %d cannot be kept, since %s; %s, or remove "
      .. "scheme.order", structure.order, cause, remedy)
  end
  if structure.order > 4 and not (stepping.method or stepping.butcher or stepping.order) then
    stepping.order = structure.order
  end
end

return order
