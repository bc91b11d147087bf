--- The elevations of a network. A profile has its own. A duct with a `length` is moved up or down
--- to meet its nodes.
local graph = require "dsl.setup.network.graph"
local words = require "dsl.words"

local number = words.number

local elevations = {}

local TOLERANCE = 0.01 -- m

--- Gives a straight duct without an inclination the one between two nodes that have an elevation.
---@param duct NetworkDuct
function elevations.incline(duct)
  local case, from, to = duct.case, duct.nodes.left, duct.nodes.right
  if not (case.length and from.given.elevation and to.given.elevation) or case.inclination then
    return
  end
  local rise = to.given.elevation - from.given.elevation
  if math.abs(rise) > case.length + TOLERANCE then
    words.refuse("length", "length is %s, but the nodes %s and %s differ by %s in elevation",
      number(case.length, "m"), from.name, to.name, number(math.abs(rise), "m"))
  end
  case.inclination = math.deg(math.asin(math.max(-1, math.min(rise / case.length, 1))))
end

local function at_end(duct, side)
  return duct.line.elevations[side == "left" and 1 or #duct.line.elevations]
end

-- Ducts that merely share a pressure need not lie side by side.
local function meet(duct, side, reached)
  local node, own = duct.nodes[side], at_end(duct, side)
  if not node.elevation then
    node.elevation, node.elevation_from = own, "the duct " .. duct.name .. " ends at"
    reached[#reached + 1] = node
  elseif math.abs(own - node.elevation) > TOLERANCE
    and (node.kind == "junction" or node.given.elevation) then
    words.refuse(("ducts.%s.%s"):format(duct.name, duct.case.profile and "profile" or "length"),
      "the elevations disagree at the node %s: the duct %s ends at %s, and %s %s. %s", node.name,
      duct.name, number(own, "m"), node.elevation_from, number(node.elevation, "m"),
      duct.case.profile and "All profiles must count from one datum"
      or "Give this duct an inclination or a profile, or give both of its nodes an elevation")
  end
end

local function place(duct, shift, reached)
  for index, elevation in ipairs(duct.line.elevations) do
    duct.line.elevations[index] = elevation + shift
  end
  duct.is_placed = true
  for _, side in ipairs(graph.SIDES) do meet(duct, side, reached) end
end

local function spread(reached)
  for _, node in ipairs(reached) do
    for _, own in ipairs(node.ends) do
      if not own.duct.is_placed then
        place(own.duct, node.elevation - at_end(own.duct, own.side), reached)
      end
    end
  end
end

--- Gives each node its `elevation`, and moves the ducts' routes there.
---@param nodes NetworkNode[]
---@param ducts NetworkDuct[] each with its route as `line`
function elevations.settle(nodes, ducts)
  local reached = {}
  for _, node in ipairs(nodes) do
    node.elevation, node.elevation_from = node.given.elevation, "the node's own is"
    reached[#reached + 1] = node.elevation and node
  end
  for _, duct in ipairs(ducts) do
    if duct.case.profile then place(duct, 0, reached) end
  end
  spread(reached)
  for _, duct in ipairs(ducts) do
    reached = {}
    if not duct.is_placed then place(duct, 0, reached) end
    spread(reached)
  end
end

return elevations
