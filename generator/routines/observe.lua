-- The routine of the results, with the methods by which models and terms add theirs.

local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"

-- A list of {row, value} that every fitting has, one fitting after the other. With `if_free`, a
-- trend gives way to a result of the case's own with the same name.
local function add_for_fittings(routine, fittings, trends, if_free)
  local tables, targets, rows = fittings.duct.tables, {}, {}
  for number, entry in ipairs(fittings.entries) do
    for _, trend in ipairs(trends) do
      local row = fittings.row_of(entry, trend[1])
      if not (if_free and tables:has_result(row.name)) then
        targets[row.name], rows[#rows + 1] = tables:trend(row), row
        routine.trends[row.name] = function() return fittings:of_number(number, trend[2]) end
      end
    end
  end
  for _, trend in ipairs(trends) do
    local function target(_, entry) return targets[entry.name .. trend[1].name] end
    routine:set_if(graph.less(0, fittings:each("has_trend", function(...)
      return target(...) and 1 or 0
    end)), fittings:each("trend", function(...)
      return target(...) or graph.number "in->trends[0]"
    end), trend[2])
  end
  return rows
end

--- The routine's `trends` has a function for each, by name, that gives its value. Its `fields`
--- lists their names, and has each value by name. Call `finish` last.
---@param routines Routine[]
---@param duct Duct
---@return Routine
return function(routines, duct)
  local routine = common.routine(routines,
    { name = "observe", purpose = "The results.", trends = {}, fields = {} })
  local tables, waiting = duct.tables, {}

  function routine.trend(_, row, value)
    routine:set(tables:trend { name = row.name, unit = row.unit, description = row.description,
      key = row.key, traits = row.traits }, value)
    routine.trends[row.name] = function() return value end
  end

  --- Takes a list of {row, value}, with rows as Fittings.row_of does. Gives all rows that it made.
  function routine.trends_of(_, fittings, trends)
    return add_for_fittings(routine, fittings, trends)
  end

  --- The same, for trends that give way to a result of the case's own with the same name.
  function routine.trends_if_free(_, fittings, trends)
    table.insert(waiting, { fittings, trends })
  end

  --- A field on cells also takes its values on faces, or a function of an end, for the end faces.
  function routine.field(_, row, value, at_ends)
    row.grid = row.grid or "cell"
    local array = tables:field(row)
    routine:fill(array, value, row.grid .. "s")
    routine.fields[#routine.fields + 1], routine.fields[row.name] = row.name, value
    for _, side in ipairs(at_ends and duct.sides or {}) do
      routine:set_at(array, { face = side.name == "left" and "-1" or "cells" },
        type(at_ends) == "function" and at_ends(side) or side.at(at_ends))
    end
  end

  function routine.finish()
    for _, own in ipairs(waiting) do add_for_fittings(routine, own[1], own[2], true) end
  end
  return routine
end
