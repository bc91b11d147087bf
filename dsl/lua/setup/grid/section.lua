--- Checks a case's cross-section, and has it fitted.
local check = require "dsl.check"
local native = require "dsl.native"
local sizes = require "dsl.setup.grid.sizes"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local section = {}

local function from_points(session, shape)
  local levels, widths = {}, {}
  for index, point in ipairs(shape.points) do
    local key = ("geometry.points[%d]"):format(index)
    if index == 1 and point.h ~= 0 then
      refuse(key, "%s is at h = %s; start at the floor, h = 0", key, number(point.h, "m"))
    elseif index > 1 and point.h < levels[index - 1] then
      refuse(key, "%s is at h = %s, below the point before it; list the points from the floor up",
        key, number(point.h, "m"))
    end
    levels[index], widths[index] = point.h, point.width
  end
  local top = levels[#levels]
  if shape.height and math.abs(shape.height - top) > 1e-12 * top then
    refuse("geometry.height", "geometry.height is %s, but the points end at %s; leave it out",
      number(shape.height, "m"), number(top, "m"))
  end
  local result = words.checked("geometry.points", native.points_section(levels, widths))
  session.notes["geometry.points"] = { #levels .. " points", native.fingerprint(levels, widths) }
  return result
end

local WIDTH = { unit = "m" }
local FINGERPRINT_LEVELS = 256

local function width_of(shape)
  return function(h)
    local value = shape.width(h)
    if type(value) == "string" then return check.quantity(WIDTH, value, "geometry.width") end
    if type(value) ~= "number" then
      refuse("geometry.width", "geometry.width gives %s at h = %s; it must return a number",
        words.value(value), number(h, "m"))
    end
    return value
  end
end

local function note_width(session, shape, height)
  local width, widths = width_of(shape), {}
  session.calling = "geometry.width"
  for index = 1, FINGERPRINT_LEVELS do
    widths[index] = width(height * (index - 0.5) / FINGERPRINT_LEVELS)
  end
  session.calling = nil
  session.notes["geometry.width"] = { "function(h)", native.fingerprint(widths) }
end

-- The kinds of section. `sizes` names the keys, with the height first. A kind with straight walls
-- has `measures`, which gives height, area and perimeter. Any other has `fit`, and `shape_key`,
-- which is equal for two sections that differ only in scale.
local KINDS = {
  channel = { sizes = { "height" } },
  rectangle = { sizes = { "height", "width" } },
  pipe = { sizes = { "diameter" } },
  annulus = { sizes = { "outer_diameter", "inner_diameter", "offset" } },
  shape = { sizes = { "height" } },
}

function KINDS.channel.measures(channel)
  return channel.height, channel.height, 2
end

function KINDS.rectangle.measures(box)
  return box.height, box.width * box.height, 2 * (box.width + box.height)
end

function KINDS.pipe.fit(pipe)
  return words.checked("geometry", native.round_section(pipe.diameter))
end

function KINDS.pipe.shape_key()
  return "round"
end

function KINDS.annulus.fit(annulus, where)
  local outer, inner, offset = annulus.outer_diameter, annulus.inner_diameter, annulus.offset
  local gap = (outer - inner) / 2
  if gap <= 0 then
    refuse("geometry.inner_diameter", "geometry.inner_diameter is %s%s; it must be less than the "
      .. "outer diameter of %s", number(inner, "m"), where, number(outer, "m"))
  elseif math.abs(offset) > gap + 1e-12 * outer then
    refuse("geometry.offset", "geometry.offset is %s%s, which puts the inner pipe through the "
      .. "outer one; it can be at most %s either way", number(offset, "m"), where, number(gap, "m"))
  end
  -- Pipes that touch may overlap by a rounding error.
  offset = math.max(-gap, math.min(offset, gap))
  local result, cause = native.round_section(outer, inner, offset)
  return result or refuse("geometry", "geometry%s: %s", where, cause)
end

function KINDS.annulus.shape_key(annulus)
  return ("%.11g %.11g"):format(annulus.inner_diameter / annulus.outer_diameter,
    annulus.offset / annulus.outer_diameter + 0.0)
end

function KINDS.shape.fit(size, where, session, shape)
  if shape.points then return from_points(session, shape) end
  session.calling = "geometry.width"
  local result, cause = native.width_section(size.height, width_of(shape))
  session.calling = nil
  return result or refuse("geometry.width", "geometry.width%s: %s", where, cause)
end

function KINDS.shape.shape_key(shape)
  return ("%.11g"):format(shape.height)
end

--- Refuses a section whose keys do not go together.
---@param geometry table
function section.check(geometry)
  if geometry.kind == "pipe" and not geometry.diameter then
    refuse("geometry.diameter", "geometry.diameter is missing; give a number in m, function(s) or "
      .. "along{{s, value}, ...}, or a column headed 'diameter' in the profile's file")
  elseif geometry.kind ~= "shape" then
    return
  elseif (geometry.points == nil) == (geometry.width == nil) then
    refuse("geometry", "geometry: a shape takes either height and width = function(h), or "
      .. "points = {{h, width}, ...}")
  elseif geometry.width and not geometry.height then
    refuse("geometry.height", "geometry.height is missing; a shape with a width needs it")
  elseif geometry.points and type(geometry.height or 0) ~= "number" then
    refuse("geometry.height", "geometry.height cannot vary, since the points fix it; give the "
      .. "walls as width = function(h)")
  end
end

--- The least height of the duct, as far as it can be told before there are cells.
---@param session table
---@param geometry table
---@param length number
---@return number
function section.least_height(session, geometry, length)
  if geometry.points then return from_points(session, geometry).height end
  return sizes.least(session, geometry, KINDS[geometry.kind].sizes[1], length)
end

--- The section at the grid's reference end, with its `form`, `height`, `area` and `fit`, and the
--- profile `heights`. A section that is `varying` along the duct also has `profiles` and `shapes`
--- for its cells.
---@param session table
---@param geometry table
---@param grid Grid
---@return table
function section.of(session, geometry, grid)
  local kind = KINDS[geometry.kind]
  local sampled, reference, varies = {}, {}, false
  for _, name in ipairs(kind.sizes) do
    if geometry[name] then
      sampled[name] = sizes.sample(session, geometry, name, grid)
      reference[name], varies = sampled[name].reference, varies or sampled[name].values ~= nil
    end
  end
  local function fit(size, s)
    if kind.measures then return native.straight_section(kind.measures(size)) end
    return kind.fit(size, varies and (" at s = %.6g m"):format(s) or "", session, geometry)
  end
  local result = fit(reference, grid.reference)
  result.form, result.profiles = kind.measures and geometry.kind or "fitted", {}
  result.heights = sampled[kind.sizes[1]] or { constant = result.height, reference = result.height }
  if geometry.kind == "shape" and geometry.width then
    note_width(session, geometry, result.heights.greatest)
  end
  if varies then require("dsl.setup.grid.varying")(result, kind, fit, sampled, grid) end
  -- Rounded, so that a resumed run does not depend on the last bit of a fit.
  geometry.derived = { { "geometry.area", tonumber(number(result.area)), unit = "m2" } }
  return result
end

return section
