--- The rules of a case's reservoirs, and their productivities as mass flows.
local check = require "dsl.check"
local model = require "dsl.setup.model"
local native = require "dsl.native"
local words = require "dsl.words"

local refuse = words.refuse

local reservoirs = {}

-- The mass that comes with a standard volume of liquid, or of gas where there is no liquid.
local function mass_of_standard_volume(fluids, given)
  if fluids.feed then
    return fluids.feed.liquid < math.huge and fluids.feed.liquid or fluids.feed.gas
  elseif given.gas_fraction == 1 then
    return fluids.standard.upper
  end
  return (fluids.standard.lower or fluids.lower) / (1 - (given.gas_fraction or 0))
end

local function settle_productivity(fluids, given, key)
  if type(given.productivity) ~= "table" then return end
  local mass = mass_of_standard_volume(fluids, given)
    or refuse(key, "%s is not a mass flow over a pressure, and the gas has no standard_density; "
      .. 'give one such as "0.1 kg/s/bar"', key)
  local _ <close> = check.counting_volumes()
  local text = given.productivity.text
  if not native.quantity(text, "m3/s/Pa") then check.quantity({ unit = "kg/s/Pa" }, text, key) end
  given.productivity = mass * check.quantity({ unit = "m3/s/Pa", above = 0 }, text, key)
end

local function check_law(given, key)
  if type(given.law) == "function" and given.productivity then
    refuse(key .. ".productivity", "%s.productivity would be ignored, since the law gives the mass "
      .. "flow itself; remove it", key)
  elseif type(given.law) ~= "function" and not given.pressure then
    refuse(key .. ".pressure", '%s.pressure is missing; give one such as "250 bar"', key)
  elseif not given.productivity
    and (given.law == "vogel" or given.at and given.law == "linear") then
    refuse(key .. ".productivity", "%s.productivity is missing, and %s needs it; give one such as "
      .. '"20 Sm3/d/bar"', key, given.at and "a zone" or "Vogel's law")
  end
end

local function check_receiver(given, key)
  if not given.pressure then
    refuse(key .. ".pressure", "%s.pressure is missing, and an end that takes the flow needs it "
      .. "for its start; give the pressure at which the law gives no flow", key)
  elseif given.backflow == false then
    refuse(key .. ".backflow", "%s faces a feed, and so must take fluid back; remove backflow", key)
  elseif given.gas_fraction and given.gas_fraction % 1 ~= 0 then
    refuse(key .. ".gas_fraction", "%s faces a feed, and can then give back only one fluid; make "
      .. "gas_fraction 0 or 1, or remove it to give back what the last cell holds", key)
  end
end

local function settle(inputs, given, key, role)
  check_law(given, key)
  if role == "outlet" then
    check_receiver(given, key)
  elseif not inputs.case.fluid then
    given.gas_fraction = given.gas_fraction or 0
  end
  settle_productivity(inputs.fluids, given, key .. ".productivity")
end

---@param inputs table
function reservoirs.settle(inputs)
  for _, side in ipairs { "left", "right" } do
    local key, given, role = "ends." .. side, model.end_of(inputs.case, side)
    if given.kind == "reservoir" then
      if given.at then
        refuse(key .. ".at", "%s.at would be ignored, since this reservoir is an end; remove it, "
          .. "or make the reservoir one of the sources", key)
      end
      settle(inputs, given, key, role)
    end
  end
  for _, source in ipairs(inputs.case.sources or {}) do
    local key = "sources." .. source.name
    if source.value.kind == "reservoir" then
      if not source.value.at then
        refuse(key .. ".at", "%s.at is missing; give the zone's distance along the duct", key)
      end
      settle(inputs, source.value, key)
    end
  end
end

return reservoirs
