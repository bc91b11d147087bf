--- Which model a case selects, and what its ends do.
local ends = require "generator.model.ends"
local lists = require "dsl.lists"
local signal_kinds = require "generator.model.signals"
local terms = require "generator.model.terms"

local model = {}

-- The case need not have been checked yet, so any of its parts may be something else than a table.
local function member(holder, name)
  return type(holder) == "table" and holder[name] or nil
end

local function is_set(value)
  return value ~= nil and value ~= 0 and not (type(value) == "table" and next(value) == nil)
end

--- Whether the case gives any of a term's keys a value other than zero.
---@param term Term
---@param case table
---@return boolean
function model.is_active(term, case)
  local active = term.always_active
  for _, field in ipairs(term.keys) do
    active = active or is_set(member(field.within and case[field.within] or case, field.name))
  end
  for _, field in ipairs(term.fluid_keys) do
    active = active or is_set(member(case.upper, field.name))
      or is_set(member(case.lower, field.name))
  end
  return active
end

local function given_end(case, side)
  local given = type(case.ends) == "string" and case.ends or case.ends[side]
  return type(given) == "string" and { kind = given } or given
end

local function has_source(case, kind)
  return lists.find(case.sources or {}, function(entry) return entry.value.kind == kind end) ~= nil
end

--- One end of a checked case, as a table with its `kind`, and its role: see generator.model.side.
--- A reservoir that faces a feed takes the flow. The closed bottom of a well feeds it with nothing.
---@param case table
---@param side "left"|"right"
---@return table
---@return string
function model.end_of(case, side)
  local given, facing = given_end(case, side), given_end(case, side == "left" and "right" or "left")
  if given.kind == "reservoir"
    and (facing.kind == "inflow" or facing.kind == "reservoir" and side == "right") then
    return given, "outlet"
  elseif given.kind == "closed" and (facing.kind == "outflow" or facing.kind == "junction")
    and has_source(case, "reservoir") then
    return given, "inlet"
  end
  return given, ends[given.kind].role
end

--- Whether a checked case has a reservoir, at an end or along the duct.
---@param case table
---@return boolean
function model.has_reservoir(case)
  return given_end(case, "left").kind == "reservoir" or given_end(case, "right").kind == "reservoir"
    or has_source(case, "reservoir")
end

--- Whether a checked case has a pump, a leak or a reservoir.
---@param case table
---@return boolean
function model.has_device(case)
  return is_set(case.pumps) or has_source(case, "leak") or model.has_reservoir(case)
end

--- Whether a checked case adds water to its `fluid`. A water cut that is given as 0 counts too, so
--- that rows which vary it share their kernels.
---@param case table
---@return boolean
function model.adds_water(case)
  local fluid = case.fluid or {}
  if fluid.water_cut and not (fluid.defaulted or {}).water_cut then return true end
  for _, side in ipairs { "left", "right" } do
    local flows = given_end(case, side).mass_flow
    if type(flows) == "table" and flows.water then return true end
  end
  return lists.find(case.sources or {}, function(source)
    return (source.value.mass_flow or {}).water
  end) ~= nil
end

--- Whether either end of a checked case has one of these roles.
---@param case table
---@param ... string
---@return boolean
function model.has_end(case, ...)
  for _, role in ipairs { ... } do
    for _, side in ipairs { "left", "right" } do
      if select(2, model.end_of(case, side)) == role then return true end
    end
  end
  return false
end

local LONGEST_RECORD, DEEPEST = 64, 6 -- a longer list is a table of numbers

-- By the name of the constructor.
local NEEDS_PRESSURE = {}
for _, kinds in ipairs { signal_kinds, ends } do
  for _, kind in ipairs(kinds) do NEEDS_PRESSURE[kind.name] = kind.needs_pressure end
end
for _, term in ipairs(terms) do
  for _, node in ipairs(term.constructors or {}) do
    NEEDS_PRESSURE[node.constructor] = node.needs_pressure
  end
end

local function follows_state(value, depth)
  if type(value) ~= "table" or depth > DEEPEST or #value > LONGEST_RECORD then return false end
  if NEEDS_PRESSURE[value.kind or ""] then return true end
  for _, part in next, value do
    if follows_state(part, depth + 1) then return true end
  end
  return false
end

local function has_density_law(case)
  for _, name in ipairs { "upper", "lower" } do
    local density = type(member(case[name], "density"))
    if density == "table" or density == "function" then return true end
  end
  return false
end

--- Whether the fluids have a temperature.
---@param case table
---@return boolean
function model.is_thermal(case)
  return (case.heat or case.fluid or case.temperature) ~= nil
end

--- A density that is a law selects the compressible model. So does anything that needs the pressure
--- as part of the state.
---@param case table
---@return boolean
function model.is_compressible(case)
  if case.ducts or case.is_in_network or has_density_law(case) or model.is_thermal(case) then
    return true
  end
  for _, term in ipairs(terms) do
    if term.needs_pressure and model.is_active(term, case) then return true end
  end
  return follows_state(case, 0)
end

--- In a line, where a duct may run full, or where both densities are constant, sound would set an
--- explicit step, and is rarely the aim.
---@param case table
---@return boolean
function model.is_implicit_by_default(case)
  local open = case.ducts or type(member(case.ends, "left")) == "table"
    or type(member(case.ends, "right")) == "table"
  return (open or (member(case.scheme, "advection") or "central") ~= "central"
    or not has_density_law(case)) and model.is_compressible(case)
end

return model
