--- The rules for the signals that follow the state: their inputs, and their loops.
local actuator = require "generator.model.signals.actuator"
local check = require "dsl.check"
local fluids = require "dsl.setup.fluids.fluids"
local signal_kinds = require "generator.model.signals"
local words = require "dsl.words"

local controllers = {}

-- A controller warns once it has been on a limit for this part of the run.
local PATIENCE = 0.2

-- The trends that a signal sets at once, by patterns of its key.
local SET_AT_ONCE = {
  { "^valves%.(.*)%.opening$", "%1_opening" }, { "^pumps%.(.*)%.speed$", "%1_speed" },
  { "^pumps%.(.*)%.speed$", "%1_pressure_rise" }, { "^pumps%.(.*)%.rise$", "%1_pressure_rise" },
  { "^sources%.(.*)%.mass_flow%.%a+$", "%1_mass_flow" },
  { "^sources%.(.*)%.opening$", "%1_mass_flow" },
  { "^ends%.(%a+)%.%a+_%a+%.(%a+)$", "mass_flow_%2_%1" },
  { "^ends%.(%a+)%.%a+_%a+%.(%a+)$", "flow_%2_%1" },
  { "^ends%.(%a+)%.pressure$", "pressure_%1", "outflow" },
}

local function count_volumes(inputs, given, about)
  local _ <close> = fluids.counting(inputs.case, inputs.fluids, about.name, about.unit)
  for _, holder in ipairs { given, given.limits } do
    for name, value in pairs(holder) do
      if type(value) == "table" and value.kind == "standard" and name ~= "setpoint" then
        holder[name] = check.quantity({ unit = about.unit }, value.text, value.key)
      end
    end
  end
end

local function check_values(given, about)
  for _, own in ipairs { { "bias", given.bias }, { "limits", given.limits and given.limits.least },
    { "limits", given.limits and given.limits.most } } do
    local fault = own[2] and about.fault and about.fault(own[2])
    if fault then
      words.refuse(about.key .. "." .. own[1], "%s.%s has the value %s; %s", about.key, own[1],
        words.number(own[2], about.unit), fault)
    end
  end
end

--- The generator's tree of such a signal.
---@param inputs table
---@param given table
---@param about SignalUse
---@return table
function controllers.tree(inputs, given, about)
  local key, kind = about.key, signal_kinds[given.kind]
  count_volumes(inputs, given, about)
  check_values(given, about)
  for _, measure in ipairs(not inputs.case.is_in_network and kind.measures and kind.measures(given)
    or {}) do
    if type(measure) == "table" and measure.duct then
      words.refuse(key .. ".measure",
        "%s.measure names a duct, and this case is no network; remove that key", key)
    end
  end
  if kind.check then kind.check(given, key, words.refuse) end
  local tree = inputs:tree(kind.constructor_for(about.unit, about.range), given, key)
  for _, own in ipairs {
    { "unit_factor", about.scale or 1 }, { "patience", PATIENCE * inputs.case.time.stop },
    { "earlier", inputs.earlier and inputs.earlier.trend(actuator.name_of(key) .. "_output") },
  } do
    if own[2] then
      inputs:parameter(key .. "." .. own[1], own[2])
      table.insert(tree, { own[1], { input = "parameter", key = key .. "." .. own[1] } })
    end
  end
  tree.key, tree.unit = key, about.unit
  table.insert(inputs.controllers,
    { key = key, given = given, measures = kind.measures and kind.measures(given) or {} })
  return tree
end

local function setters_of_trends(inputs)
  local setters = {}
  for _, controller in ipairs(inputs.controllers) do
    local side = inputs.case.ends[controller.key:match "^ends%.(%a+)" or ""]
    setters[actuator.name_of(controller.key) .. "_output"] = controller
    for _, row in ipairs(SET_AT_ONCE) do
      local trend, count = controller.key:gsub(row[1], row[2])
      if count > 0 and (not row[3] or row[3] == side.kind) then setters[trend] = controller end
    end
  end
  return setters
end

--- Refuses controllers that measure each other's outputs, or their own, with nothing in between.
---@param inputs table
function controllers.refuse_loops(inputs)
  local setters = setters_of_trends(inputs)
  local function follow(first, controller, path, passed)
    if passed[controller] or controller.given.stroke_time then return end
    passed[controller] = true
    for _, measure in ipairs(controller.measures) do
      local setter = setters[measure]
      local longer = setter and ("%s measures %s, which %s sets"):format(path, measure, setter.key)
      if setter == first then
        words.refuse(first.key .. ".measure", "%s at once. That is a loop with no state in it; "
          .. "measure something that the flow answers with, or give a stroke_time", longer)
      elseif setter then
        follow(first, setter, longer .. ", and that", passed)
      end
    end
    for _, outer in ipairs(inputs.controllers) do
      if outer.key == controller.key .. ".setpoint" then
        follow(first, outer, path .. " has a set point that", passed)
      end
    end
  end
  for _, controller in ipairs(inputs.controllers) do
    follow(controller, controller, controller.key, {})
  end
end

return controllers
