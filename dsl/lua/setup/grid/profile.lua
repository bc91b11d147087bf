--- A value along the duct, as a tfm_profile. A function is sampled straight into the loading case.
local along = require "dsl.setup.grid.along"
local check = require "dsl.check"
local native = require "dsl.native"
local words = require "dsl.words"

local LARGEST = 0x1p1023

---@class ProfileUse
---@field key string
---@field unit string
---@field on_faces boolean|nil
---@field lowest number|nil
---@field highest number|nil
---@field fault (fun(value: number): string?)|nil what is wrong with a value beyond those
---@field has_reference boolean|nil whether the value at the grid's reference end is wanted too

--- The result has `values` or a `constant`, and its `least` and `greatest`. If `given` is such a
--- result already, it is returned unchanged.
---@param session table
---@param given number|function|table
---@param about ProfileUse
---@param grid Grid
---@return table
return function(session, given, about, grid)
  local key = about.key
  local function checked(value, where)
    local fault = about.fault and about.fault(value)
    if fault then
      words.refuse(key, "%s is %s%s; %s", key, words.number(value, about.unit), where, fault)
    end
    return value
  end
  if type(given) == "number" then
    return { constant = checked(given, ""), least = given, greatest = given, reference = given }
  elseif type(given) == "table" and given.greatest then
    return given
  end
  local function repair(value, s)
    local where = (" at s = %.6g m"):format(s)
    if type(value) == "string" then value = check.quantity({ unit = about.unit }, value, key) end
    if type(value) == "number" and math.abs(value) <= LARGEST then return checked(value, where) end
    words.refuse(key, "%s is %s%s; the function must return a finite number", key,
      words.value(value), where)
  end
  local form, value_at = "function(s)", given
  if type(given) == "table" then
    along.check(session, given, about, grid.length)
    form, value_at = given.origin or #given .. " points", along.function_of(given, grid.length)
  end
  session.calling = key
  local reference = about.has_reference and repair(value_at(grid.reference), grid.reference) + 0.0
  local values, fingerprint, least, greatest = native.sample(value_at, grid.length, grid.cells,
    about.on_faces, about.lowest or -LARGEST, about.highest or LARGEST, repair, grid.faces)
  session.calling = nil
  if reference then
    least, greatest = math.min(least, reference), math.max(greatest, reference)
    fingerprint = native.fingerprint(tostring(fingerprint), { reference })
  end
  session.notes[key] = {
    words.with_unit(("%s, from %.6g to %.6g"):format(form, least, greatest), about.unit),
    fingerprint,
  }
  local profile = { least = least, greatest = greatest, reference = reference }
  if least == greatest then profile.constant = least else profile.values = values end
  return profile
end
