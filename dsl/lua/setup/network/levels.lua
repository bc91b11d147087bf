--- What sets the pressure in each part of a network, and which fluid its outlets let in.
local graph = require "dsl.setup.network.graph"
local lists = require "dsl.lists"
local model = require "dsl.setup.model"
local words = require "dsl.words"

local levels = {}

local function has_outflow(duct)
  return duct.nodes.left.kind == "outflow" or duct.nodes.right.kind == "outflow"
end

local function highest_of(part)
  local highest, top = nil, -math.huge
  for _, duct in ipairs(part) do
    for _, elevation in ipairs(duct.line.elevations) do
      if elevation > top then highest, top = duct, elevation end
    end
  end
  return highest
end

-- The case's own level holds at the outflows, or else in the highest cell. The junctions pass it
-- on.
local function share_level(part)
  local highest = not lists.find(part, has_outflow) and highest_of(lists.filter(part,
    function(duct) return not duct.given.initial end))
  for _, duct in ipairs(part) do
    local initial = duct.case.initial
    if type(initial.pressure) == "number" and not duct.given.initial then
      duct.shares_level = duct == highest or has_outflow(duct)
      initial.pressure = duct.shares_level and initial.pressure or nil
    end
  end
end

local function has_level(duct)
  local initial = duct.case.initial
  return has_outflow(duct) or initial.pressure or initial.kind == "from"
    or initial.kind == "steady" and model.has_reservoir(duct.case)
end

--- Refuses a part without a level of pressure.
---@param ducts NetworkDuct[]
function levels.settle(ducts)
  for _, part in ipairs(graph.parts(ducts)) do
    share_level(part)
    if not lists.find(part, has_level) then
      words.refuse("ducts." .. part[1].name, "nothing sets the pressure in the duct%s %s; %s",
        part[2] and "s" or "", graph.names(part), part[1].case.initial.kind == "steady"
        and "a steady start needs an outflow or a reservoir at one of their nodes"
        or "give initial.pressure, or make one of their nodes an outflow")
    end
    for _, duct in ipairs(part[1].case.initial.kind == "steady" and part or {}) do
      if not model.has_end(duct.case, "outlet") then
        words.refuse("ducts." .. duct.name, "ducts.%s has no steady flow, since neither of its "
          .. "nodes is a junction or an outflow; give the initial fields", duct.name)
      end
    end
  end
end

local function note_fluids(named, given)
  local flows = given.mass_flow or given.volume_flow or given.superficial_velocity
  for _, name in ipairs { "upper", "lower" } do
    local flow = type(flows) == "table" and not flows.kind and (flows[name] or 0) or flows or 0
    local share = given.kind == "reservoir" and (given.gas_fraction or 0)
    named[name] = named[name] or flow ~= 0 or given.backflow == name
      or share and share ~= (name == "upper" and 0 or 1)
  end
end

--- Gives the guess of a steady flow the liquid's share of what each outlet would let in. Unless the
--- outlet says so, that is the liquid where the case names no gas, and else the gas.
---@param nodes NetworkNode[]
---@param ducts NetworkDuct[] each with its `work`
function levels.guess_backflow(nodes, ducts)
  local named = {}
  for _, node in ipairs(nodes) do note_fluids(named, node.given) end
  for _, duct in ipairs(ducts) do
    for _, source in ipairs(duct.case.sources or {}) do note_fluids(named, source.value) end
  end
  if not (named.upper or named.lower or ducts[1].case.fluid)
    and ducts[1].case.initial.kind == "steady" then
    words.refuse("initial", "initial = steady{} needs to know which fluid flows, and no node says "
      .. 'so; give an outflow backflow = "upper" or "lower"')
  end
  for _, duct in ipairs(ducts) do
    for _, side in ipairs(graph.SIDES) do
      local backflow = duct.nodes[side].given.backflow
      duct.work.inputs:parameter(("ends.%s.guessed_liquid_share"):format(side),
        (backflow == "lower" or backflow ~= "upper" and named.lower and not named.upper) and 1 or 0)
    end
  end
end

--- Tells the start which ducts have the case's own level, to pass on before any other.
---@param ducts NetworkDuct[] each with its `work`
function levels.mark_shared(ducts)
  for _, duct in ipairs(ducts) do
    if duct.shares_level then duct.work.inputs:parameter("initial.shares_level", 1) end
  end
end

return levels
