--- Each duct of a network is set up as a case of its own. Its *view* is the session as that set-up
--- sees it, and takes the duct's keys and messages back to those of the network.
local network_schema = require "dsl.schema.network"

local views = {}

local IS_OF_DUCTS = {}
for _, name in ipairs(network_schema.OF_DUCTS) do IS_OF_DUCTS[name] = true end

local function with_nodes(duct, text)
  return (text:gsub("ends%.(%a+)", function(side)
    return duct.nodes[side] and "nodes." .. duct.nodes[side].name
  end))
end

--- The network's key for one of a duct's, or nil for a key that all ducts share.
---@param duct NetworkDuct
---@param key string
---@return string|nil
function views.own_key(duct, key)
  if key:find "^ends%." then return with_nodes(duct, key) end
  if key:find "^output%.probes" then return ("ducts.%s.%s"):format(duct.name, key:sub(8)) end
  return IS_OF_DUCTS[key:match "^[%w_]*"] and ("ducts.%s.%s"):format(duct.name, key) or nil
end

---@param session table
---@param duct NetworkDuct
---@return table
function views.of(session, duct)
  local view = setmetatable({
    spelt = setmetatable({}, { __index = session.spelt }), traced = {}, warnings = {},
    notes = setmetatable({}, { __index = session.notes }), schedules = {},
  }, { __index = session })

  --- Where the case writes a key. A duct that lacks it has the case's, or is itself at fault.
  function view.written_key(key)
    local first = key:match "^[%w_]*"
    if IS_OF_DUCTS[first] and duct.given[first] == nil and session.written[first] ~= nil then
      return key
    end
    return views.own_key(duct, key) or key
  end

  function view.written_text(key, text)
    local is_own = not key or (views.own_key(duct, key) or ""):find "^ducts%."
    return (is_own and ("in the duct %s, "):format(duct.name) or "") .. with_nodes(duct, text)
  end
  return view
end

--- Runs a task whose failure is to be told as that duct's.
---@param session table
---@param duct NetworkDuct
---@param task fun(duct: NetworkDuct)
function views.within(session, duct, task)
  session.view = duct.view
  task(duct)
  session.view = nil
end

return views
