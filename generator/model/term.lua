-- Declares a term of the model. docs/architecture.md lists what a term may have.

local keys = require "generator.keys"

---@class Term
---@field name string
---@field keys table|nil of the case: nodes of generator.keys, or plain numbers by name
---@field fluid_keys table|nil the same, for `upper` and `lower`
---@field force (fun(fluid: Fluid, space: Space, given: table, model: table): Expression)|nil N/m
---@field energy (fun(model: table, space: Space, given: table): Expression)|nil J/m
---@field work string|nil describes NAME_work, the line of a force that may add energy
---@field dissipation string|nil describes NAME_dissipation, the line of one that removes it

local MEMBERS = {}
for name in ([[name keys fluid_keys force energy work dissipation damping stiffness regularises
  forces declare prepare project brake check routines
  shared stiff always_listed always_active constructors]]):gmatch("%S+") do
  MEMBERS[name] = true
end

-- A plain number is zero unless the case gives it, and its term is active only where one is not.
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

---@param term Term
---@return Term
return function(term)
  for name in pairs(term) do assert(MEMBERS[name], "a term cannot have '" .. name .. "'") end
  assert(type(term.name) == "string" and term.name:find("^%l[%l_]*$"), "a term needs a name")
  term.keys, term.fluid_keys = as_fields(term.keys), as_fields(term.fluid_keys)
  return term
end
