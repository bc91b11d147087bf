--- The cross-section.
local check = require "dsl.check"
local native = require "dsl.native"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local section = {}

local function fitted(key, result, cause)
  if not result then refuse(key, "%s: %s", key, cause) end
  return result
end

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
  local result = fitted("geometry.points", native.points_section(levels, widths))
  session.notes["geometry.points"] = { #levels .. " points", native.fingerprint(levels, widths) }
  return result
end

local WIDTH = { unit = "m" }
local FINGERPRINT_LEVELS = 256

local function from_width(session, shape)
  if not shape.height then
    refuse("geometry.height", "geometry.height is missing; a shape with a width needs it")
  end
  local function width(h)
    local value = shape.width(h)
    if type(value) == "string" then return check.quantity(WIDTH, value, "geometry.width") end
    if type(value) ~= "number" then
      refuse("geometry.width", "geometry.width gives %s at h = %s; it must return a number",
        words.value(value), number(h, "m"))
    end
    return value
  end
  session.calling = "geometry.width"
  local result = fitted("geometry.width", native.width_section(shape.height, width))
  local widths = {}
  for index = 1, FINGERPRINT_LEVELS do
    widths[index] = width(shape.height * (index - 0.5) / FINGERPRINT_LEVELS)
  end
  session.calling = nil
  session.notes["geometry.width"] = { "function(h)", native.fingerprint(widths) }
  return result
end

local makers = {}

function makers.channel(_, channel)
  return native.straight_section(channel.height, channel.height, 2)
end

function makers.rectangle(_, box)
  return native.straight_section(box.height, box.width * box.height, 2 * (box.width + box.height))
end

function makers.pipe(_, pipe)
  return fitted("geometry", native.round_section(pipe.diameter))
end

function makers.annulus(_, annulus)
  local outer, inner, offset = annulus.outer_diameter, annulus.inner_diameter, annulus.offset
  local gap = (outer - inner) / 2
  if gap <= 0 then
    refuse("geometry.inner_diameter", "geometry.inner_diameter is %s; it must be less than the "
      .. "outer diameter of %s", number(inner, "m"), number(outer, "m"))
  elseif math.abs(offset) > gap + 1e-12 * outer then
    refuse("geometry.offset", "geometry.offset is %s, which puts the inner pipe through the outer "
      .. "one; it can be at most %s either way", number(offset, "m"), number(gap, "m"))
  end
  -- Pipes that touch may overlap by a rounding error.
  offset = math.max(-gap, math.min(offset, gap))
  return fitted("geometry", native.round_section(outer, inner, offset))
end

function makers.shape(session, shape)
  if (shape.points == nil) == (shape.width == nil) then
    refuse("geometry", "geometry: a shape takes either height and width = function(h), or "
      .. "points = {{h, width}, ...}")
  end
  return (shape.points and from_points or from_width)(session, shape)
end

--- Sets the loading case's section.
---@param session table
---@param geometry table
---@return {form: string, height: number, area: number}
function section.of(session, geometry)
  local kind = geometry.kind
  local result = makers[kind](session, geometry)
  result.form = (kind == "channel" or kind == "rectangle") and kind or "fitted"
  -- Rounded, so that a resumed run does not depend on the last bit of a fit.
  geometry.derived = { { "geometry.area", tonumber(number(result.area)), unit = "m2" } }
  return result
end

return section
