-- Tables whose members are listed. Using one that is not listed is an error, and so is reading one
-- before it is set. A member whose name ends in "?" may stay unset, and then reads nil.

local record = {}

---@param title string what an error calls such a table
---@param members string[]
---@param methods table<string, function>|nil
---@return fun(values: table): table makes one
function record.define(title, members, methods)
  local optional, meta = {}, {}
  for _, member in ipairs(members) do optional[member:match("[^?]+")] = member:find("?") ~= nil end
  local function check(name)
    if optional[name] ~= nil then return end
    error(("%s has no member '%s'; it has %s"):format(title, name,
      (table.concat(members, ", "):gsub("%?", ""))), 3)
  end
  function meta.__index(_, name)
    if methods and methods[name] then return methods[name] end
    check(name)
    if not optional[name] then error(("%s.%s is not set yet"):format(title, name), 2) end
  end
  function meta.__newindex(self, name, value)
    check(name)
    rawset(self, name, value)
  end
  return function(values)
    for name in pairs(values) do check(name) end
    return setmetatable(values, meta)
  end
end

--- A copy in which some members differ. Tables within it are shared with the original.
---@generic T
---@param original T
---@param changes table
---@return T
function record.copy(original, changes)
  local copy = {}
  for name, value in next, original do copy[name] = value end
  setmetatable(copy, getmetatable(original))
  for name, value in pairs(changes) do copy[name] = value end
  return copy
end

return record
