--- The fluids of a network. They are set up once, about one reference pressure and temperature, so
--- that a scaled mass means the same in every duct.
local first_value = require "dsl.setup.first_value"
local fluids = require "dsl.setup.fluids.fluids"
local inputs_of = require "dsl.setup.inputs"
local lists = require "dsl.lists"
local model = require "dsl.setup.model"
local views = require "dsl.setup.network.views"

local shared_fluids = {}

local function first_of(session, case, nodes, name, unit)
  local values = {}
  for _, node in ipairs(nodes) do
    values[#values + 1] = first_value(session, case, node.given[name],
      { key = ("nodes.%s.%s"):format(node.name, name), name = name, unit = unit })
  end
  return values
end

--- The temperature of a feed at t = 0, if any has one.
---@param session table
---@param case table
---@param nodes NetworkNode[]
---@return number|nil
function shared_fluids.feed_temperature(session, case, nodes)
  local feeds = lists.filter(nodes, function(node) return node.kind ~= "outflow" end)
  return first_of(session, case, feeds, "temperature", "K")[1]
    or first_of(session, case, nodes, "temperature", "K")[1]
end

local function gather(duct, entries, into)
  for _, entry in ipairs(entries) do
    table.insert(into, { entry[1], duct.view.written_key(entry[2]) })
  end
end

-- The reference is the lowest pressure of an outlet, or else of a reservoir, or else an initial
-- one.
local function pressures_of(session, case, nodes, ducts)
  local reference, reached = nil, {}
  for _, duct in ipairs(ducts) do
    views.within(session, duct, function()
      local own, values = fluids.pressures(duct.view, duct.case, duct.work.pressure)
      reference = own and math.min(own, reference or own) or reference
      gather(duct, values, reached)
    end)
  end
  local reservoirs = lists.filter(nodes, function(node) return node.kind == "reservoir" end)
  for _, duct in ipairs(ducts) do
    for _, source in ipairs(duct.case.sources or {}) do
      reservoirs[#reservoirs + 1] = source.value.kind == "reservoir"
        and { name = source.name, given = source.value } or nil
    end
  end
  local others = not reference and first_of(session, case, reservoirs, "pressure", "Pa") or {}
  return reference or others[1] and math.min(table.unpack(others))
    or fluids.reference_of(nil, reached), reached
end

local function temperatures_of(ducts, reference)
  local shared = { given = {}, least = math.huge, greatest = 0 }
  for _, duct in ipairs(ducts) do
    local own = duct.work.inputs.temperatures
    shared.reference = shared.reference or reference or own.reference
    shared.least, shared.greatest = math.min(shared.least, own.least),
      math.max(shared.greatest, own.greatest)
    gather(duct, own.given, shared.given)
    own.reference = shared.reference
  end
  return shared
end

--- Gives each duct's inputs the fluids and their parameters.
---@param session table
---@param case table
---@param work { nodes: NetworkNode[], ducts: NetworkDuct[], feed_temperature: number? }
---@return table inputs of the network, with the fluids' arrays
function shared_fluids.settle(session, case, work)
  local ducts = work.ducts
  local inputs = inputs_of(session, ducts[1].case)
  inputs.temperatures = ducts[1].work.inputs.temperatures
    and temperatures_of(ducts, work.feed_temperature)
  inputs.adds_water = lists.find(ducts, function(duct)
    return model.adds_water(duct.case) or duct.work.earlier and duct.work.earlier.has_water
  end) ~= nil
  inputs.fluids = fluids.of(session, ducts[1].case, inputs,
    pressures_of(session, case, work.nodes, ducts))
  session.fluids = inputs
  for _, duct in ipairs(ducts) do
    local own = duct.work.inputs
    own.fluids = inputs.fluids
    table.move(inputs.parameters, 1, #inputs.parameters, #own.parameters + 1, own.parameters)
  end
  return inputs
end

return shared_fluids
