--- The sizes of a section, and the wall's roughness, on the cells.
local along = require "dsl.setup.grid.along"
local constructors = require "dsl.schema.constructors"
local native = require "dsl.native"
local profile_of = require "dsl.setup.grid.profile"
local types = require "dsl.schema.types"
local words = require "dsl.words"

local number = words.number

local sizes = {}

local ROUGHEST = 0.05 -- of the height, where Moody's chart ends
local NOTICEABLE = 0.1 -- the share by which the cells may miss a size without a warning
local TRIAL_CELLS = 1000

local function use_of(key, field)
  local about = {
    key = key, unit = "m", lowest = field.least, highest = field.most, has_reference = true,
  }
  function about.fault(value)
    if value >= (field.least or value) and value <= (field.most or value) then return nil end
    return ("it must be %s%s m"):format(value <= 0 and field.least > 0 and "positive, " or "",
      types.range(field))
  end
  return about
end

local function use_of_size(geometry, name)
  return use_of("geometry." .. name, constructors[geometry.kind].fields[name])
end

--- A profile's value in a cell, counted from 1.
---@param profile table
---@param cell integer
---@return number
function sizes.in_cell(profile, cell)
  return profile.constant or native.entry(profile.values, cell)
end

--- Warns of a throat or a chamber that lies between two cell centres, where the grid misses it.
local function warn_of_missed(session, key, points, profile, grid)
  local after = 1
  for _, point in ipairs(points) do
    if point.s > 0 and point.s < grid.length then
      after = grid:first_centre_beyond(point.s, after)
      local one = after > 1 and sizes.in_cell(profile, after - 1) or points[1].value
      local other = after <= grid.cells and sizes.in_cell(profile, after) or points[#points].value
      local nearest = math.max(math.min(one, other), math.min(point.value, math.max(one, other)))
      if math.abs(point.value - nearest) > NOTICEABLE * nearest then
        return words.warn(session, key, "%s is %s at s = %s, but the cells there take it at their "
          .. "centres and come no nearer than %.4g m; make them shorter there, with faces{} or "
          .. "graded{}", key, number(point.value, "m"), number(point.s, "m"), nearest)
      end
    end
  end
end

--- One size of the section as a profile, with its `reference`.
---@param session table
---@param geometry table
---@param name string
---@param grid Grid
---@return table
function sizes.sample(session, geometry, name, grid)
  local given, about = geometry[name], use_of_size(geometry, name)
  local profile = profile_of(session, given, about, grid)
  if type(given) == "table" and about.lowest then
    warn_of_missed(session, about.key, given, profile, grid)
  end
  return profile
end

--- The least value of a size. A function is tried at equal distances.
---@param session table
---@param geometry table
---@param name string
---@param length number
---@return number
function sizes.least(session, geometry, name, length)
  local given, about = geometry[name], use_of_size(geometry, name)
  if type(given) ~= "table" then
    about.has_reference = false
    return profile_of(session, given, about, { length = length, cells = TRIAL_CELLS }).least
  end
  along.check(session, given, about, length)
  local least = math.huge
  for _, point in ipairs(given) do least = math.min(least, point.value) end
  return least
end

local function check_roughness(roughness, height, s)
  if roughness <= ROUGHEST * height then return end
  words.refuse("friction.roughness", "friction.roughness is %s%s, more than %g%% of the duct's "
    .. 'height of %s; a bare number is in metres, so for millimetres write "%s"',
    number(roughness, "m"), s and (" at s = %.6g m"):format(s) or "", 100 * ROUGHEST,
    number(height, "m"), number(roughness, "mm"))
end

--- Checks a friction law's roughness, and replaces it by a number, or by a profile if it varies.
---@param session table
---@param friction table?
---@param heights table the duct's, as a profile
---@param grid Grid
function sizes.settle_roughness(session, friction, heights, grid)
  if not (friction and friction.roughness) then return end
  local about = use_of("friction.roughness", constructors[friction.kind].fields.roughness)
  local profile = profile_of(session, friction.roughness, about, grid)
  local varies = profile.values or heights.values
  check_roughness(profile.reference, heights.reference, varies and grid.reference)
  if varies and profile.greatest > ROUGHEST * (heights.least or heights.constant) then
    grid:tabulate(function(cell, s)
      check_roughness(sizes.in_cell(profile, cell), sizes.in_cell(heights, cell), s)
      return 0
    end)
  end
  friction.roughness = profile.constant or profile
end

return sizes
