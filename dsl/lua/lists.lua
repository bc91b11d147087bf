--- What Lua's table library lacks for lists.
local lists = {}

--- The first entry that passes a test, or nil.
---@generic T
---@param list T[]
---@param test fun(entry: T): any
---@return T?
function lists.find(list, test)
  for _, entry in ipairs(list) do
    if test(entry) then return entry end
  end
  return nil
end

--- The entries that pass a test.
---@generic T
---@param list T[]
---@param test fun(entry: T): any
---@return T[]
function lists.filter(list, test)
  local kept = {}
  for _, entry in ipairs(list) do
    if test(entry) then kept[#kept + 1] = entry end
  end
  return kept
end

return lists
