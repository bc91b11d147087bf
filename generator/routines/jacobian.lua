-- The Jacobian of any model's rates, in the terms of twofluid/jacobian.h. It follows from what the
-- routines `bind` and `rates` assign, so no term, end or fitting has a part in it.

local along = require "generator.compiler.along"
local common = require "generator.routines.common"
local gradients_of = require "generator.compiler.gradient"
local graph = require "generator.compiler.graph"
local instances = require "generator.compiler.instances"
local lines_of = require "generator.compiler.lines"
local routine_of = require "generator.compiler.routine"
local split = require "generator.routines.split"

-- Tallies are left out: nothing reads them, and their rows would be full. So is the time, which a
-- stage knows beforehand.
local function index_unknowns(work, tables)
  for _, row in ipairs(tables.scalars) do
    if row.name ~= "time" and not row.is_tally then
      local unknown = tables:unknown(row)
      work.numbers[unknown.value], work.rows[unknown.rate] = row.index, row.index
    end
  end
  for _, row in ipairs(tables.unknowns) do
    local unknown, quantity = tables:unknown(row), "SCALAR_COUNT + " .. row.index
    work.fields[unknown.value], work.rows[unknown.rate] = quantity, quantity
    work.is_local[quantity] = row.traits and row.traits[1] == "LOCAL"
    table.insert(work.images, { field = unknown.value })
    work.images[unknown.value] = work.images[#work.images]
  end
end

local function new_array(work, grid)
  work.arrays = work.arrays + 1
  local array = graph.field(("partials_%d"):format(work.arrays - 1), grid,
    ("in->partials[%d]"):format(work.arrays - 1))
  work.number_of[array] = work.arrays - 1
  return array
end

local function store(work, value, extent)
  if value.op == "stored" and value.detail == extent and work.number_of[value[1]] then
    return value
  end
  local key = value.id .. extent
  work.stored[key] = work.stored[key]
    or along.stored(new_array(work, value.grid or "face"), value, extent)
  return work.stored[key]
end

local function add_diagonals(work, row, gradient, extent)
  for _, column in ipairs(gradient) do
    local stored = store(work, gradient[column], extent)
    work.routine:fill(stored[1], stored, extent)
    table.insert(work.diagonals, ("{%s, %s, %d, %d, %s},"):format(row, column.quantity,
      column.offset or 0, work.number_of[stored[1]], extent == "faces"))
  end
end

local NEW_ROW = { quantity = "TFM_NEW_ROW" }

-- With an `instance`, each one has these entries, and its own stand together.
local function add_entries(work, row, point, gradient, instance, replaces)
  local columns = table.move(gradient, 1, #gradient, replaces and 2 or 1,
    { replaces and NEW_ROW or nil })
  for index, column in ipairs(columns) do
    local slot = work.entries + index - 1
      .. (instance and (" + %d * %s"):format(#columns, instance.variable) or "")
    work.routine:add(("in->entries[%s] = (tfm_entry){%s, %s, %s, %s, $};"):format(slot, row,
      column.quantity, point or 0, column.face and along.index(column.face, column.offset) or 0),
      gradient[column] or 0).instance = instance
  end
  work.entries = work.entries + #columns * (instance and instance.count or 1)
end

-- The runtime takes a local field only as a column of a field or of a sum that nothing reads. A
-- setting that follows one makes the Jacobian inexact.
local function without_local(work, gradient)
  local kept = {}
  for _, column in ipairs(gradient) do
    if not work.is_local[column.quantity] then
      kept[#kept + 1], kept[column] = column, gradient[column]
    end
  end
  return kept
end

local function new_number(work, node, gradient)
  local quantity = ("SCALAR_COUNT + UNKNOWN_COUNT + %d"):format(work.derived)
  work.derived = work.derived + 1
  gradient = without_local(work, gradient)
  if node and node.op == "total" then
    add_diagonals(work, quantity, gradient, node.detail)
  else
    add_entries(work, quantity, nil, gradient,
      node and node.op == "instance_sum" and node[2] or nil)
  end
  return quantity
end

local function new_scattered(work, node, gradient)
  local quantity = ("TFM_%s(%d)"):format(node.detail:upper(), work.scattered)
  work.scattered = work.scattered + 1
  add_entries(work, quantity, "(ptrdiff_t)" .. node[3].detail, gradient, node[3].instance)
  return quantity
end

-- Gives how many of the derived numbers belong to the ends. Those of the settings follow them.
local function differentiate_bind(work, bind, gradients)
  local records, of_ends = {}, nil
  for index, statement in ipairs(bind.statements) do
    if index == bind.first_setting then of_ends = work.derived end
    local assigns = statement.assigns
    local gradient = assigns and gradients:of(statement[1]) or {}
    table.insert(work.routine.statements, statement)
    if assigns and assigns.beyond then
      work.images[assigns.array][assigns.beyond] = new_number(work, nil, gradient)
    elseif gradient[1] then
      records[assigns.target] = new_number(work, nil, gradient)
    end
  end
  for record, quantity in pairs(records) do work.numbers[record] = quantity end
  gradients:forget()
  return of_ends or work.derived
end

local function row_of(work, target)
  if not (target.members and work.rows[target.members[1]]) then return work.rows[target] end
  local rows = {}
  for index, member in ipairs(target.members) do rows[index] = work.rows[member] end
  return instances.item(target.instance, "row", "int", rows)
end

local function values_with_rows(work, rates)
  local values = {}
  for _, fill in ipairs(rates.fills) do
    values[#values + 1] = work.rows[fill.array] and fill.value
  end
  for _, statement in ipairs(rates.statements) do
    local assigns = statement.assigns
    values[#values + 1] = assigns and row_of(work, assigns.array or assigns.target) and statement[1]
      or nil
  end
  return values
end

-- A rate that is a multiple of a sum along the duct needs no derived number for that sum.
local function as_total(value, gradients)
  if not value or value.op == "total" then return 1, value end
  for place, argument in ipairs(value.op == "mul" and value or {}) do
    local factor, total = as_total(argument, gradients)
    if total and not gradients:varies(value[3 - place]) then
      return factor * value[3 - place], total
    end
  end
  return nil, nil
end

local function differentiate_rates(work, rates, gradients)
  gradients:prepare(values_with_rows(work, rates))
  for _, fill in ipairs(rates.fills) do
    local row = work.rows[fill.array]
    if row then add_diagonals(work, row, gradients:of(fill.value), fill.extent) end
  end
  for _, statement in ipairs(rates.statements) do
    local assigns = statement.assigns
    local row = assigns and row_of(work, assigns.array or assigns.target)
    local factor, total = as_total(statement[1], gradients)
    if row and total and not (statement.instance or assigns.index) then
      add_diagonals(work, row, gradients:mapped(total[1], function(column, value)
        return column, factor * value
      end), total.detail)
    elseif row then
      add_entries(work, row, assigns.index, without_local(work, gradients:of(statement[1])),
        statement.instance, assigns.index)
    end
  end
end

local function description(work, name, sides, members)
  local lines = lines_of(0)
  lines:add(("static const tfm_diagonal %s_diagonals[] = {"):format(name))
  for _, text in ipairs(work.diagonals[1] and work.diagonals or { "{0}" }) do lines:add(text) end
  lines:add("};")
  lines:add(("static const tfm_image %s_images[] = {"):format(name))
  for _, image in ipairs(work.images) do
    for _, side in ipairs(sides) do
      lines:add(("{%d, %s},"):format(common.reflection(side, image.field), image[side.name] or 0))
    end
  end
  lines:add("};")
  lines:add(("static const tfm_jacobian %s = {"):format(name))
  lines:add((".diagonals = %s_diagonals, .images = %s_images,"):format(name, name))
  lines:add((".diagonal_count = %d, .arrays = %d, .entries = %d, .derived = %d,"):format(
    #work.diagonals, work.arrays, work.entries, work.derived))
  lines:add(members)
  lines:add("};")
  return tostring(lines)
end

---@class Jacobian
---@field routines Routine[]
---@field member string of tfm_kernels
---@field description fun(totals: integer): string its tfm_jacobian in C

local function jacobian_of(program, tables, name, stiff_weight)
  local work = {
    fields = {}, numbers = {}, rows = {}, images = {}, is_local = {}, number_of = {}, stored = {},
    diagonals = {}, arrays = 0, entries = 0, derived = 0, scattered = 0,
  }
  index_unknowns(work, tables)
  local bind, rates, routines, members = program.routines.bind, program.routines.rates, {}, ""
  if stiff_weight then
    routines = split(bind, rates, stiff_weight, function(grid) return new_array(work, grid) end)
    rates, members = routines[3], " .explicit_rates = explicit_rates, .stiff_rates = stiff_rates,"
  end
  local gradients = gradients_of {
    fields = work.fields, numbers = work.numbers, is_compact = name == "compact_jacobian",
    new_scattered = function(...) return new_scattered(work, ...) end,
    new_number = function(...) return new_number(work, ...) end,
    store = function(...) return store(work, ...) end,
  }
  local opening = { table.unpack(bind.opening) }
  if program.duct.thermal then
    table.insert(routines, require("generator.routines.thermal.flash").slopes(program.duct,
      name .. "_slopes"))
    table.insert(opening, name .. "_slopes(in);")
  end
  work.routine = common.routine(routines, {
    name = name .. "_bind", opening = opening, in_newton = true,
    purpose = "The values beyond the ends, and their derivatives.",
  })
  members = members .. (" .of_ends = %d,"):format(differentiate_bind(work, bind, gradients))
  work.routine = routine_of {
    name = name .. "_partials", opening = { name .. "_bind(in);" }, in_newton = true,
    purpose = "The derivatives of the rates.",
  }
  table.insert(routines, work.routine)
  differentiate_rates(work, rates, gradients)
  return {
    routines = routines,
    member = (".jacobians[%s] = &%s"):format(stiff_weight and "TFM_STIFF_PART" or "TFM_WHOLE",
      name),
    description = function(totals, more)
      return description(work, name, program.duct.sides,
        (".evaluate = %s_partials,%s .totals = %d,%s"):format(name, members, totals, more or ""))
    end,
  }
end

---@param program Program
---@param tables Tables
---@param stiff_weight Node|nil with it, the rates are split and the stiff part is differentiated
---@return Jacobian
return function(program, tables, stiff_weight)
  if stiff_weight then return jacobian_of(program, tables, "stiff_jacobian", stiff_weight) end
  local whole = jacobian_of(program, tables, "jacobian")
  if not program.duct.dissipative then return whole end
  local compact = jacobian_of(program, tables, "compact_jacobian")
  table.move(compact.routines, 1, #compact.routines, #whole.routines + 1, whole.routines)
  return {
    routines = whole.routines, member = whole.member,
    description = function(totals)
      return compact.description(totals) .. "\n"
        .. whole.description(totals, " .compact = &compact_jacobian,")
    end,
  }
end
