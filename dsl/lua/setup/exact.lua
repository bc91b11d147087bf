--- An exact solution, and the initial state of a manufactured one.
local model = require "dsl.setup.model"
local words = require "dsl.words"

local refuse = words.refuse

local exact = {}

local function at_start(field)
  return field and function(s) return field(s, 0.0) end
end

local function check_manufactured(case)
  local fields, compressible = case.exact, model.is_compressible(case)
  if case.initial then
    refuse("initial", "initial would be ignored, since a manufactured solution starts from its "
      .. "exact fields; remove it")
  end
  for _, name in ipairs { "holdup", compressible and "pressure" or nil } do
    if not fields[name] then
      refuse("exact." .. name, "exact.%s is missing, and a manufactured solution needs it", name)
    end
  end
  for _, name in ipairs { "valves", "sources" } do
    if case[name] and case[name][1] then
      refuse(name, "%s make a jump in the flow, so a manufactured solution cannot have them", name)
    end
  end
end

--- Gives a manufactured solution its `initial`, which every other case must have itself.
---@param case table
function exact.settle(case)
  local fields = case.exact or {}
  if case.manufactured ~= nil and (fields.manufactured ~= nil or not next(fields)) then
    refuse("manufactured", fields.manufactured == nil and "manufactured needs the fields of exact"
      or "manufactured and exact.manufactured are the same; keep one of them")
  end
  fields.manufactured, case.manufactured = fields.manufactured or case.manufactured or nil, nil
  if not fields.manufactured then
    if case.initial then return end
    refuse("initial",
      "initial is missing; give the state at t = 0, such as {holdup = 0.5}, or steady{}")
  end
  check_manufactured(case)
  local holdup, u_lower = at_start(fields.holdup), at_start(fields.u_lower)
  case.initial =
    { holdup = holdup, u_lower = u_lower or 0, u_upper = at_start(fields.u_upper) or 0 }
  if model.is_compressible(case) then
    case.initial.pressure = at_start(fields.pressure)
  elseif u_lower and not fields.u_upper then
    function case.initial.u_upper(s) return -holdup(s) * u_lower(s) / (1 - holdup(s)) end
  end
end

--- Hands over what the generated checks need, and refuses a section that has no smooth equations.
---@param inputs table
---@param varying "size"|"shape"|nil
function exact.add_inputs(inputs, varying)
  local fields = inputs.case.exact
  if fields then inputs:parameter("time.stop", inputs.case.time.stop) end
  if fields and fields.manufactured and varying == "shape" then
    refuse("geometry", "geometry changes its shape along the duct, and a manufactured solution can "
      .. "only follow a change of size")
  end
end

return exact
