-- The cross-section as functions of the hold-up. Lengths are in metres.

local context = require "generator.context"
local graph = require "generator.compiler.graph"

---@class Section
---@field height Node
---@field area Node
---@field perimeter Node
---@field curved boolean its width varies with the level
---@field centroid Expression the moment of a full duct
---@field level fun(holdup: Node): Node
---@field level_slope fun(holdup: Node): Node its derivative by the hold-up
---@field moment fun(holdup: Node): Node its integral over the hold-up
---@field width fun(holdup: Node): Node
---@field wetted fun(holdup: Node): Node the wall's length under the lower fluid

local MEMBERS = {
  level = "level", level_slope = "level'", moment = "moment", width = "width", wetted = "perimeter",
}

local function add_polynomials(section, space, grid)
  local shape = space.varying == "shape" and space.given("section.shape", "1") or nil
  local function fit(member, holdup)
    if not shape or grid == "cell" then return graph.fit(member, holdup, shape) end
    return (graph.fit(member, holdup, space.left(shape))
      + graph.fit(member, holdup, space.right(shape))) / 2
  end
  for name, member in pairs(MEMBERS) do
    section[name] = function(holdup) return section.height * fit(member, holdup) end
  end
  section.centroid = grid == "cell" and section.height
    * (shape and space.coefficient("centroid", "1", fit("moment", graph.node(1)))
      or context.centroid)
end

--- Where the section varies, a face has the mean of its cells' sizes.
---@param kind "channel"|"rectangle"|"fitted"
---@param space Space|{} without one, this is the reference section
---@param grid "cell"|"face"|nil
---@return Section
return function(kind, space, grid)
  local section = { curved = kind == "fitted" }
  for _, name in ipairs { "height", "area", "perimeter" } do
    local unit = name == "area" and "m2" or "m"
    local size = space.varying and space.given("section." .. name, unit)
    section[name] = not size and context[name] or grid == "cell" and size
      or space.coefficient("face_" .. name, unit, space.mean(size))
  end
  local height = section.height
  section.per_area = space.varying and space.coefficient("per_area_" .. grid, "1/m2", 1
    / section.area)
  --- A value over the section's area.
  function section.over_area(value)
    return section.per_area and value * section.per_area or value / section.area
  end
  if section.curved then
    add_polynomials(section, space, grid)
    return section
  end
  local width = space.varying and space.coefficient("width_" .. grid, "m", section.area / height)
    or graph.named("width", section.area / height)
  local side_walls = kind == "rectangle" and 2 or 0
  section.centroid = height / 2
  function section.level(holdup) return height * holdup end
  function section.level_slope() return height end
  function section.moment(holdup) return height * holdup * holdup / 2 end
  function section.width() return width end
  function section.wetted(holdup) return width + side_walls * height * holdup end
  return section
end
