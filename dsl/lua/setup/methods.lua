--- A case's own Runge-Kutta methods, as the runtime takes them. It checks their order conditions.
local lists = require "dsl.lists"
local native = require "dsl.native"
local words = require "dsl.words"

local refuse = words.refuse

local methods = {}

--- A tfm_butcher, with `a` square and row by row.
local function butcher_of(method, key)
  local stages = #method.b
  for _, name in ipairs { "a", "c", "embedding" } do
    if method[name] and #method[name] ~= stages then
      refuse(key .. "." .. name, "%s.%s has %d entries and %s.b has %d; each needs one for every "
        .. "stage", key, name, #method[name], key, stages)
    end
  end
  if (method.embedding == nil) ~= (method.embedding_order == nil) then
    refuse(key, "%s needs both embedding and embedding_order, or neither", key)
  end
  local square, sums = {}, {}
  for row, entries in ipairs(method.a) do
    local row_key = ("%s.a[%d]"):format(key, row)
    if #entries > stages then
      refuse(row_key, "%s has %d entries, but there are only %d stages", row_key, #entries, stages)
    end
    sums[row] = 0
    for column = 1, stages do
      local entry = entries[column] or 0
      square[#square + 1], sums[row] = entry, sums[row] + entry
    end
  end
  method.c = method.c or sums
  return {
    a = square, b = method.b, c = method.c, order = method.order,
    embedding = method.embedding, embedding_order = method.embedding_order,
  }
end

--- A tfm_named_method.
---@param name string
---@param key string
---@param method table a checked butcher{} or additive{}
---@return table
function methods.named(name, key, method)
  if method.kind == "butcher" then
    return { name = name, key = key, table = butcher_of(method, key) }
  end
  return {
    name = name, key = key, order = method.order,
    table = butcher_of(method.explicit, key .. ".explicit"),
    implicit_table = butcher_of(method.implicit, key .. ".implicit"),
  }
end

---@param given { name: string, value: table }[] the checked key `methods`
---@return table[]
function methods.of(given)
  local named = {}
  for index, entry in ipairs(given) do
    local key = "methods." .. entry.name
    if native.method_kind(entry.name) then
      refuse(key, "%s has the name of a built-in method; give it another", key)
    end
    named[index] = methods.named(entry.name, key, entry.value)
  end
  return named
end

local function own_method(name, own)
  if type(own) ~= "table" then return nil end
  local checked = lists.find(own, function(entry)
    return type(entry) == "table" and entry.name == name
  end)
  return checked and checked.value or own[name]
end

--- A method's kind, and whether it has an embedding. Neither the method nor the case's own need
--- have been checked. What is no method has no kind, and is refused later with a better message.
---@param method any a name or a table
---@param own any the case's key `methods`
---@return "explicit"|"implicit"|"imex"|nil
---@return boolean
function methods.kind_of(method, own)
  method = type(method) == "string" and own_method(method, own) or method
  if type(method) == "string" then
    local kind, embedded = native.method_kind(method)
    return kind, not kind or embedded
  end
  if type(method) ~= "table" then return nil, true end
  local half = method.implicit or method[2]
  if type(half) == "table" then return "imex", half.embedding ~= nil end
  if type(method.a) ~= "table" then return nil, true end
  for row, entries in ipairs(method.a) do
    if type(entries) ~= "table" or (entries[row] or 0) ~= 0 then
      return "implicit", method.embedding ~= nil
    end
  end
  return "explicit", method.embedding ~= nil
end

return methods
