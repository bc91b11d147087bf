-- One end of a duct. Its kind (ends/) says what it prescribes, and that gives it one of four roles:
--   "joined"  the duct continues at its other end
--   "wall"    nothing passes
--   "inlet"   both flows are prescribed
--   "outlet"  the pressure is prescribed
-- Each model has an inlet.lua and an outlet.lua, which carry out the last two for every kind.

local along = require "generator.compiler.along"
local context = require "generator.context"
local ends = require "generator.model.ends"
local record = require "generator.record"

---@class Side
local new_side = record.define("an end", {
  "name", "key", "kind", "role",
  "inward", -- 1 at the left end and -1 at the right
  "place", "index", "is_face", -- its face: as a Place, as a number, and as a condition on faces
  "at", -- function(value, depth): the value on the face `depth` faces into the duct
  "in_cell", -- likewise on cells, counted from the end's own cell
  "inside", -- function(space, value): on faces, the value of the cell that lies further in
  -- An inlet prescribes the first, in m/s over the reference area, or else the second, in kg/s.
  "superficial_velocity?", "mass_flow?",
  -- Of a fluid from a table it prescribes these mass flows instead: see thermal/streams.lua. Its
  -- superficial velocities then follow the state, and the `supplied` ones do not.
  "fed?", "supplied?", "temperature?",
  "answers?", -- the inlet's flows answer to the duct, so they never draw it dry
  "tracers?", -- the amounts in what enters: see entering.lua
  "holdup?", "tank_volume?", -- the hold-up while both waves enter; a tank of the upper fluid
  -- An outlet prescribes its pressure. `level` is a height or "free".
  "pressure?", "level?", "backflow",
  "junction?", -- that an outlet opens into: see network/junction.lua
  -- The incompressible model adds these.
  "holdup_beyond?", "holding_back?",
})

local function superficial(duct, mass_flows)
  return {
    upper = mass_flows.upper / (duct.densities.upper * duct.reference.area),
    lower = mass_flows.lower / (duct.densities.lower * duct.reference.area),
  }
end

---@param duct Duct
---@param name "left"|"right"
---@param given table the end's keys, with its `kind`
---@return Side
return function(duct, name, given)
  local kind, key, place = ends[given.kind], "ends." .. name, along.end_place(name, duct.costly)
  local inward = name == "left" and 1 or -1
  local side = new_side(kind.prescribe and kind.prescribe(given, duct, key) or {})
  side.name, side.key, side.kind, side.inward = name, key, kind.name, inward
  side.role = given.role or kind.role
  side.place, side.is_face = place, along.is_face(place.face)
  side.index, side.backflow = inward > 0 and 0 or context.cells, rawget(side, "backflow") or "same"
  function side.at(value, depth) return along.at(place, value, inward * (depth or 0)) end
  function side.in_cell(value, depth)
    return along.at(place, value, inward * (depth or 0) + (inward - 1) // 2)
  end
  function side.inside(space, value) return (inward > 0 and space.right or space.left)(value) end
  if side.fed then
    local streams = require "generator.model.thermal.streams"
    local records = streams.records(duct, side)
    side.mass_flow = { upper = records.upper.flow, lower = records.lower.flow }
    side.supplied = superficial(duct, streams.nominal(duct, side.fed))
  end
  if side.mass_flow then side.superficial_velocity = superficial(duct, side.mass_flow) end
  side.supplied = side.supplied or side.superficial_velocity
  assert((side.role == "inlet") == (side.superficial_velocity ~= nil)
    and (side.role == "outlet") == (side.pressure ~= nil),
    kind.name .. ": an inlet must prescribe its flows, and an outlet its pressure")
  return side
end
