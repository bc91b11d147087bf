-- The tables by which generated code describes itself. Declaring a quantity gives the expression
-- that reads it, and declaring it again gives the same one.

local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"
local lines_of = require "generator.compiler.lines"
local spelling = require "generator.compiler.spelling"

---@class Quantity
---@field name string
---@field unit string|nil
---@field description string|nil
---@field grid "cell"|"face"|nil
---@field traits string[]|nil of tfm_trait, without the prefix
---@field value number|nil
---@field key string|nil of the case, where the user defined it
---@field symbol string|nil its name in the generated C, if that differs
---@field is_tally boolean|nil of an unknown: Newton's method need not keep it in step with the rest

---@class Tables
local Tables = {}
Tables.__index = Tables

local LISTS = {
  "scalar", "unknown", "parameter", "record", "coefficient", "signal", "field", "trend", "budget",
  "omission", "array",
}
local UNNUMBERED = { budget = true, omission = true, array = true }
local TRANSIENT_ARRAYS = 2
local MOST_PARAMETERS = 512
local COORDINATES = { s_cell = true, s_face = true, s_probe = true, elevation = true,
  cell_length = true, area = true, section_height = true, face_elevation = true }

local function enter(self, list, row)
  local rows = self[list .. "s"]
  if not rows[row.name] then
    row.index, row.traits = self.unique((list .. "_" .. row.name):upper()), row.traits or {}
    rows[row.name], rows[#rows + 1] = row, row
  end
  return rows[row.name]
end

local function number(array, row, suffix)
  return graph.number(("in->%s[%s]"):format(array, row.index),
    row.name:gsub("[^%w_]", "_") .. (suffix or ""))
end

--- A number of the case.
---@param row Quantity
---@return Node
function Tables:parameter(row)
  row = enter(self, "parameter", row)
  if #self.parameters > MOST_PARAMETERS then
    error({ key = "", message = ("the model has more than %d parameters"):format(MOST_PARAMETERS) })
  end
  local node = number("parameters", row)
  self.row_of[node] = row
  return node
end

--- A number that lasts from one routine to the next.
---@param row Quantity
---@return Node
function Tables:record(row)
  return number("records", enter(self, "record", row))
end

--- Gives traits to each parameter and signal that an expression uses.
---@param expression Expression
---@param ... string
function Tables:mark(expression, ...)
  for _, node in ipairs(graph.sorted { graph.node(expression) }) do
    for _, member in ipairs(node.members or { node }) do
      local traits = member.uniform and self.row_of[member] and self.row_of[member].traits
      for _, trait in ipairs(traits and { ... } or {}) do
        if not traits[trait] then traits[trait], traits[#traits + 1] = true, trait end
      end
    end
  end
end

---@class Unknown
---@field value Node
---@field rate Node where its rate goes
---@field earlier Node its value where the last step began
---@field index string its number in C
---@field scale Node where its typical size goes

--- Without a grid, it is one number for the whole duct.
---@param row Quantity
---@return Unknown
function Tables:unknown(row)
  row = enter(self, row.grid and "unknown" or "scalar", row)
  local function part(vector, suffix)
    if not row.grid then return number(vector, row, suffix) end
    return graph.field((row.key and "own_" or "") .. (row.symbol or row.name) .. suffix, row.grid,
      ("TFM_FIELD(in->%s, %s)"):format(vector, row.index))
  end
  return {
    value = part("state", ""), rate = part("rate", "_rate"), earlier = part("earlier", "_before"),
    index = row.index,
    scale = graph.number(("in->scales[%s%s]"):format(row.grid and "SCALAR_COUNT + " or "",
      row.index)),
  }
end

--- An array that does not change during a run.
---@param row Quantity
---@return Node
function Tables:coefficient(row)
  row = enter(self, "coefficient", row)
  local field = graph.field(row.name:gsub("[^%w_]", "_"), row.grid,
    ("in->coefficients[%s]"):format(row.index))
  self.row_of[field] = row
  return field
end

--- An array of any length that the case supplies. Gives its number, for graph.entry and its kin.
---@param row Quantity
---@return Node
function Tables:array(row)
  row = enter(self, "array", row)
  row.number = row.number or #self.arrays - 1
  return graph.node(row.number)
end

--- A value over time, from the case's schedule or from `row.formula`, a function of an expression.
---@param row Quantity
---@return { value: Node, rate: Node }
function Tables:signal(row)
  row = enter(self, "signal", row)
  local name, reading = row.name:gsub("[^%w_]", "_"), ("in->signals[%s]"):format(row.index)
  local value = graph.number(reading .. ".value", name)
  self.row_of[value], self.rates[value] = row, graph.number(reading .. ".rate", name .. "_rate")
  return { value = value, rate = self.rates[value] }
end

--- The rate in time of an expression of signals.
---@param expression Expression
---@return Node
function Tables:rate_of(expression)
  return derivative.along(expression, self.rates)
end

--- An array for a routine's own use. With a `slot`, other routines use it for other things.
---@param name string
---@param grid "cell"|"face"
---@param slot 0|1|nil
---@return Node
function Tables:scratch(name, grid, slot)
  if not (slot or self.slots[name]) then
    self.slots[name] = math.max(self.scratch_count, TRANSIENT_ARRAYS)
  end
  slot = slot or self.slots[name]
  self.scratch_count = math.max(self.scratch_count, slot + 1)
  return graph.field(name, grid, ("in->scratch[%d]"):format(slot))
end

local function enter_result(self, list, row)
  local other = self.fields[row.name] or self.trends[row.name]
  if other or COORDINATES[row.name] or row.key and row.name:find("^probe") then
    local key = row.key or other.key
    error({ key = key, message = ("%s would give a result named '%s', %s; choose another name")
      :format(key, row.name, other and other.key and other.key ~= key
        and "as " .. other.key .. " does" or "and twofluid's own results use that name") }, 0)
  end
  return enter(self, list, row)
end

--- Whether a field or a trend has this name.
---@param name string
---@return boolean
function Tables:has_result(name)
  return (self.fields[name] or self.trends[name]) ~= nil
end

--- A result along the duct.
---@param row Quantity
---@return Node
function Tables:field(row)
  row = enter_result(self, "field", row)
  return graph.field("field_" .. row.name, row.grid, ("in->fields[%s]"):format(row.index))
end

--- A result that is one number.
---@param row Quantity
---@return Node
function Tables:trend(row)
  return number("trends", enter_result(self, "trend", row))
end

--- A trend that is a line of the energy budget, with the sign `row.value`.
---@param row Quantity
function Tables:line(row)
  enter(self, "budget",
    { name = row.name, unit = row.unit, description = row.description, value = row.value })
end

--- A part of the case that a uniform flow leaves out. Its description is the warning.
---@param row Quantity
function Tables:omission(row)
  enter(self, "omission", row)
end

--- The names of the rows' numbers, in C.
---@return string
function Tables:enumerations()
  local lines = lines_of(0)
  for _, list in ipairs(LISTS) do
    local names = {}
    for index, row in ipairs(self[list .. "s"]) do names[index] = row.index end
    names[#names + 1] = self.unique(list:upper() .. "_COUNT")
    if not UNNUMBERED[list] then
      lines:add(("enum { %s };"):format(table.concat(names, ", ")))
    end
  end
  return tostring(lines)
end

local PLACES = { cell = "TFM_ON_CELLS", face = "TFM_ON_FACES" }

local function row_text(row)
  local traits = row.traits[1] and "TFM_" .. table.concat(row.traits, " | TFM_") or "0"
  return ("{%s, %s, %s, %s, %s, %s, %s},"):format(spelling.text(row.name),
    spelling.text(row.unit or "1"), spelling.text(row.description or ""),
    PLACES[row.grid] or "TFM_IN_DUCT", traits, spelling.number((row.value or 0) + 0.0),
    row.key and spelling.text(row.key) or "NULL")
end

--- The tables in C, and the members of tfm_model that hold them.
---@return string
---@return string[][] members each a name and a value
function Tables:source()
  local lines, members = lines_of(0), {}
  local unknowns = table.move(self.unknowns, 1, #self.unknowns, #self.scalars + 1,
    { table.unpack(self.scalars) })
  for _, list in ipairs { table.unpack(LISTS, 2) } do
    local rows = list == "unknown" and unknowns or self[list .. "s"]
    local member = list == "budget" and list or list .. "s"
    if rows[1] then
      lines:add(("static const tfm_quantity %s_table[] = {"):format(member))
      for _, row in ipairs(rows) do lines:add(row_text(row)) end
      lines:add("};")
      members[#members + 1] = { member, ("{%d, %s_table}"):format(#rows, member) }
    end
  end
  return tostring(lines), members
end

---@return Tables
return function()
  local tables = {
    unique = spelling.namer(), row_of = {}, rates = {}, derived = {}, slots = {},
    scratch_count = 0,
  }
  for _, list in ipairs(LISTS) do tables[list .. "s"] = {} end
  return setmetatable(tables, Tables)
end
