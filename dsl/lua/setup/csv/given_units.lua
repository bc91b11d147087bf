--- The `unit` and `units` of a csv{}, for a file whose headings have none.
local words = require "dsl.words"

local given_units = {}
given_units.__index = given_units

--- The roles to which `unit` does not apply, since they are not the file's main values.
local OTHER_MEASURE = {
  time = true, pressure = true, diameter = true, roughness = true, inclination = true,
  azimuth = true,
}

---@param source table a csv{}
---@param key string
---@return table
function given_units.of(source, key)
  return setmetatable({
    key = key, common = source.unit, listed = source.units or {}, used = {},
    any = source.unit ~= nil or source.units ~= nil,
  }, given_units)
end

local function names_heading(entry, choice)
  local name = entry.name:lower()
  return choice.text and (name == choice.text:lower() or name == choice.name)
end

--- A copy of a choice, with the unit that the case gives it. An entry of `units` that names the
--- column's heading wins over one that names its role.
---@param choice table
---@param role string its key in `columns`
---@return table
function given_units:applied(choice, role)
  local copy, by_heading, by_role = {}, nil, nil
  for field, value in pairs(choice) do copy[field] = value end
  for _, entry in ipairs(self.listed) do
    if names_heading(entry, choice) then
      by_heading = entry
    elseif entry.name == role then
      by_role = entry
    end
  end
  local entry = by_heading or by_role
  if entry then self.used[entry] = true end
  copy.given_unit = entry and entry.value or not OTHER_MEASURE[role] and self.common or nil
  return copy
end

--- Refuses a unit that no column took.
function given_units:check_used()
  for _, entry in ipairs(self.listed) do
    if not self.used[entry] then
      words.refuse(self.key .. ".units", "%s.units: '%s' would be ignored, since no column that "
        .. "is read has that heading or that key in columns", self.key, entry.name)
    end
  end
end

return given_units
