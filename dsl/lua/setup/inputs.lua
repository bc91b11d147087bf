--- Hands the keys of the terms and the ends to the model. Their numbers go to the runtime by name,
--- and the generator gets a tree that says only which of them there are: see generator.inputs.
local check = require "dsl.check"
local model = require "dsl.setup.model"
local profile_of = require "dsl.setup.grid.profile"
local route = require "dsl.setup.grid.route"
local signal_kinds = require "generator.model.signals"
local signal_of = require "dsl.setup.signal"
local terms = require "generator.model.terms"
local types = require "dsl.schema.types"
local words = require "dsl.words"

local Inputs = {}
Inputs.__index = Inputs

--- Gives the runtime a number.
---@param key string
---@param value number
function Inputs:parameter(key, value)
  table.insert(self.parameters, { name = key, value = value })
end

--- Gives the runtime a list of numbers.
---@param key string
---@param values number[]
function Inputs:array(key, values)
  table.insert(self.arrays, { name = key, array = { values = values } })
end

--- Gives the runtime a sampled profile, and the generator's leaf for it.
---@param key string
---@param profile table
---@param node { unit: string, doc: string? }
---@return Input
function Inputs:profile(key, profile, node)
  table.insert(self.profiles, { name = key, profile = profile })
  return { input = "profile", key = key, unit = node.unit, doc = node.doc }
end

--- Gives the runtime a signal, and the generator's leaf for it.
---@param name string what the model calls it
---@param given any
---@param about SignalUse
---@return Input
function Inputs:signal(name, given, about)
  if type(given) == "table" and signal_kinds[given.kind] then
    return require("dsl.setup.controllers").tree(self, given, about)
  end
  local action = type(given) == "function" and given or nil
  about.fluids, about.area = self.fluids, self.area
  table.insert(self.signals,
    { name = name, signal = signal_of(self.session, self.case, given, about) })
  self.session.spelt[name] = name ~= about.key and about.key or nil
  if action then self.session.traced[name] = "function(t)" end
  if not action then table.insert(self.session.schedules, about.key) end
  return { input = "signal", key = name, unit = about.unit, action = action, role = "time" }
end

local function form_of(node, value)
  for _, option in ipairs(types.options(node)) do
    if type(value) == check.LUA_TYPES[option.type]
      and (type(value) ~= "table" or option.constructor == value.kind) then
      return option
    end
  end
  return node
end

local function record_tree(self, node, value, key)
  local tree = { kind = node.constructor }
  for _, field in ipairs(node) do
    if value[field.name] ~= nil then
      table.insert(tree, { field.name, self:tree(check.in_own_unit(field, value), value[field.name],
        check.join(key, field.name)) })
    end
  end
  for _, own in ipairs(node.built_in or {}) do
    if value[own.name] == nil then
      table.insert(tree, { own.name,
        { input = "function", key = key .. "." .. own.name, role = own.role,
          built_in = true, action = own.action } })
    end
  end
  return tree
end

--- The generator's tree for a checked value.
---@param node table of the schema
---@param value any
---@param key string
---@return any
function Inputs:tree(node, value, key)
  local about = { key = key, name = node.name, unit = node.unit, fault = node.fault,
    meaning = node.name, range = node.range }
  local folded = node.uniform_is_parameter and type(value) == "number"
  if node.input == "signal" and not folded and type(value) ~= "string" then
    return self:signal(key, value, about)
  elseif node.input == "profile" and not folded then
    local profile = profile_of(self.session, value, about, self.grid)
    if node.uniform_is_parameter then self:parameter(key, profile.reference) end
    return self:profile(key, profile, node)
  end
  local form = form_of(node, value)
  if type(value) == "table" and value.kind == "standard" then
    words.refuse(key, "%s is a volume at standard conditions, which it cannot be; give it in %s",
      key, form.unit)
  end
  if form.is_switch then
    table.insert(self.signals,
      { name = key, signal = { times = { value, value }, values = { 0, 1 } } })
    return { input = "signal", key = key }
  elseif form.type == "quantity" then
    if form.inside then route.check_inside(key, value, self.length) end
    self:parameter(key, value)
    return { input = "parameter", key = key, unit = form.unit, doc = node.doc }
  elseif form.type == "formula" then
    self.session.traced[key] = form.stored_as or types.forms(form)[1]
    return { input = "function", key = key, action = value, role = form.role,
      members = form.members, units = form.units }
  elseif form.type == "map" then
    local tree = { named = true, key = key }
    for index, entry in ipairs(value) do
      tree[index] = { entry.name, self:tree(form.of, entry.value, key .. "." .. entry.name) }
    end
    return tree
  elseif form.type == "list" then
    local tree = {}
    for index, row in ipairs(value) do
      tree[index] = { index, self:tree(form.of, row, ("%s[%d]"):format(key, index)) }
    end
    return tree
  end
  return form.type == "record" and record_tree(self, form, value, key) or value
end

local function holder_of(case, field)
  return field.within and case[field.within] or case
end

local function add_keys(self, tree, fields, holder, path)
  tree.names = { "upper?", "lower?" }
  for _, field in ipairs(fields) do
    table.insert(tree.names, field.name .. "?")
    local value = (holder or holder_of(self.case, field))[field.name]
    if value == nil and field.type == "quantity" then value = 0 end
    if value ~= nil then
      table.insert(tree,
        { field.name, self:tree(field, value, check.join(field.within or path, field.name)) })
    end
  end
  return tree
end

--- The trees of the active terms, by name.
---@return table<string, table>
function Inputs:terms()
  local trees, case = {}, self.case
  for _, term in ipairs(terms) do
    if model.is_active(term, case) then
      trees[term.name] = add_keys(self, {}, term.keys, nil, "")
      for _, fluid in ipairs(term.fluid_keys[1] and { "upper", "lower" } or {}) do
        table.insert(trees[term.name],
          { fluid, add_keys(self, {}, term.fluid_keys, case[fluid], fluid) })
      end
    end
  end
  return trees
end

---@param session table
---@param case table
---@param grid Grid
---@param length number of the duct
---@return table inputs with the lists `parameters`, `signals`, `profiles` and `arrays` of tfm_case,
--- and the fluids' `tables`
return function(session, case, grid, length)
  return setmetatable({
    session = session, case = case, grid = grid, parameters = {}, signals = {}, profiles = {},
    arrays = {}, tables = {}, controllers = {}, length = length,
  }, Inputs)
end
