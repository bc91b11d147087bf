--- No solver survives a fluid that expands under pressure, or cools as it is heated. Real tables
--- have a few such nodes near a critical point, so those count only if the case comes near them.
local words = require "dsl.words"

local number = words.number

local MOST_UNSOUND = 0.02 -- of the nodes
local ROUNDING = 1e-4 -- of a volume

-- A case is near the nodes up to this many times its pressures, and this many K from its
-- temperatures.
local NEAR_PRESSURE, NEAR_TEMPERATURE = 2, 5

local function feed_at(pvt, columns, node)
  local share = pvt.gas_share[node]
  local function oil(name)
    return pvt.present.oil[node] and pvt.oil[name][node]
      or columns["oil_" .. name][node] + columns["oil_" .. name .. "_rise"][node]
  end
  return share / columns.gas_density[node] + (1 - share) / oil "density",
    share * columns.gas_enthalpy[node] + (1 - share) * oil "enthalpy"
end

local function fault_at(pvt, columns, node)
  local count, present = #pvt.pressures, pvt.present.gas
  local volume, enthalpy = feed_at(pvt, columns, node)
  if (node - 1) % count > 0 then
    if volume > (1 + ROUNDING) * feed_at(pvt, columns, node - 1) then
      return "the fluid's density falls as the pressure rises", node - 1
    elseif present[node] and present[node - 1]
      and columns.gas_density[node] < (1 - ROUNDING) * columns.gas_density[node - 1] then
      return "the gas's density falls as the pressure rises", node - 1
    end
  end
  if node > count and enthalpy <= select(2, feed_at(pvt, columns, node - count)) then
    return "the fluid's enthalpy does not rise with the temperature", node - count
  end
  return nil
end

--- The unsound nodes of a table, each with its `node`, its `cause` and the node `before` it.
---@param pvt Pvt
---@param columns table<string, number[]>
---@return table[]
local function faults_of(pvt, columns)
  local faults = {}
  for node = 1, #pvt.gas_share do
    local cause, before = fault_at(pvt, columns, node)
    faults[#faults + 1] = cause and { node = node, cause = cause, before = before } or nil
  end
  return faults
end

--- Refuses a table that is unsound near the case's conditions or at many nodes, and else warns.
---@param session table
---@param pvt Pvt
---@param columns table<string, number[]>
---@param reached { pressures: table, temperatures: table } each with its `least` and `greatest`
return function(session, pvt, columns, reached)
  pvt.faults = pvt.faults or faults_of(pvt, columns)
  local count, faults = #pvt.pressures, pvt.faults
  local function conditions(node)
    return pvt.pressures[(node - 1) % count + 1], pvt.temperatures[(node - 1) // count + 1]
  end
  local function text(fault)
    local pressure, temperature = conditions(fault.node)
    return words.printable(("fluid.file: %s: the table is unsound at %s and %s: %s"):format(
      pvt.place_of(fault.node), number(pressure, "Pa"), number(temperature, "K"), fault.cause))
  end
  for _, fault in ipairs(faults) do
    local high, warm = conditions(fault.node)
    local low, cold = conditions(fault.before)
    if #faults > MOST_UNSOUND * #pvt.gas_share or low <= NEAR_PRESSURE * reached.pressures.greatest
      and high >= reached.pressures.least and warm >= reached.temperatures.least - NEAR_TEMPERATURE
      and cold <= reached.temperatures.greatest + NEAR_TEMPERATURE then
      words.refuse("fluid.file", "%s", text(fault))
    end
  end
  if faults[1] then
    words.warn(session, "fluid.file",
      "%s. It has %d such points, all far from the case's conditions",
      text(faults[1]), #faults)
  end
end
