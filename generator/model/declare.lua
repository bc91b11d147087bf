-- Declares a term, a kind of end or a kind of signal. docs/extending.md says what each may have.

local keys = require "generator.keys"

local declare = {}

local function checked(title, members, declared)
  for name in pairs(declared) do
    assert(members:find("%f[%w_]" .. name .. "%f[^%w_]"),
      ("%s cannot have '%s', as %s does; it may have: %s"):format(title, name, declared.name,
        members))
  end
  assert(type(declared.name) == "string" and declared.name:find("^%l[%l_]*$"),
    title .. " needs a name of lower-case letters and _")
  return declared
end

-- Keys may be written as plain numbers by name. Such a number is zero unless the case gives it.
local function as_fields(declared)
  if not declared or declared[1] then return declared or {} end
  local fields = {}
  for name, number in pairs(declared) do
    assert(number.unit and number.doc, "the key " .. name .. " needs a unit and a doc")
    fields[#fields + 1] = keys.key(name, keys.quantity {
      unit = number.unit, least = number.at_least, most = number.at_most, default = 0,
    }, (number.doc:gsub("([^.])$", "%1.")))
  end
  table.sort(fields, function(a, b) return a.name < b.name end)
  return fields
end

local TERM = [[name keys fluid_keys force energy mass_source mass_sources work dissipation
  needs_pressure damping stiffness stiff regularises resists check declare prepare forces routines
  incompressible compressible always_listed always_active constructors internal]]

-- A term's form for one model is a module, whose members replace the term's own.
local function form(term, compressible)
  local module = term[compressible and "compressible" or "incompressible"]
  return module and setmetatable({}, { __index = function(_, name)
    return require(module)[name] or term[name]
  end }) or term
end

---@class Term
---@field name string
---@field keys table|nil of the case: nodes of generator.keys, or plain numbers by name
---@field fluid_keys table|nil the same, for `upper` and `lower`
---@field force (fun(fluid: Fluid, space: Space, given: table, state: State): Expression)|nil N/m
---@field energy (fun(state: State, space: Space, given: table): Expression)|nil J/m
---@field mass_source (fun(fluid: Fluid, space: Space, given: table, state: State): Expression)|nil

---@param term Term
---@return Term
function declare.term(term)
  checked("a term", TERM, term)
  term.keys, term.fluid_keys, term.form = as_fields(term.keys), as_fields(term.fluid_keys), form
  -- The key that a message about the term points to.
  term.key = term.keys[1] and term.keys[1].name
    or term.fluid_keys[1] and "lower." .. term.fluid_keys[1].name or term.name
  if term.mass_source or term.mass_sources then
    assert(not (term.force or term.forces), "a term gives a force or a mass source, and not both")
    term.needs_pressure, term.compressible = true, "generator.model.compressible.mass_source"
  end
  return term
end

local ROLES = { joined = true, wall = true, inlet = true, outlet = true }

--- A kind without `keys` is written as a word, and one with them as NAME{...}. One that `is_node`
--- stands only in a network.
---@param kind { name: string, role: string, doc: string?, keys: table?, prescribe: function? }
---@return table
function declare.end_kind(kind)
  checked("a kind of end", "name role doc keys prescribe needs_pressure is_node", kind)
  assert(ROLES[kind.role], 'the role of an end is "inlet", "outlet", "wall" or "joined"')
  kind.constructor = kind.keys and keys.constructor(kind.name, kind.doc, as_fields(kind.keys))
  return kind
end

--- A value over time that follows the state. A case writes NAME{...} wherever a signal may stand.
---@param kind { name: string, doc: string, keys: fun(unit: string, range: table): table,
--- value: function, check: function?, measures: function? }
---@return table
function declare.signal_kind(kind)
  checked("a kind of signal", "name doc keys value check measures", kind).needs_pressure = true
  function kind.constructor_for(unit, range)
    return keys.constructor(kind.name, kind.doc, as_fields(kind.keys(unit, range or {})))
  end
  return kind
end

--- Lets a list of declarations be read by name too.
---@param list table[]
---@return table
function declare.registry(list)
  return setmetatable(list, { __index = function(_, name)
    for index = 1, #list do
      if list[index].name == name then return list[index] end
    end
  end })
end

return declare
