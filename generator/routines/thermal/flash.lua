-- The routines that find each cell's pressure and temperature: see model/thermal/cells.lua.

local cells = require "generator.model.thermal.cells"
local common = require "generator.routines.common"
local graph = require "generator.compiler.graph"
local media = require "generator.model.media.medium"
local routine_of = require "generator.compiler.routine"

local flash = {}
local abs, max, min, where, less = graph.abs, graph.max, graph.min, graph.where, graph.less

-- After a step below these, of the pressure and in K, only round-off is left. The guess then stays
-- as it is, so the same state gives the same bits again.
local CLOSE_PRESSURE, CLOSE_TEMPERATURE = 1e-8, 1e-6

local LARGEST_HEATING = 40 -- K in one iteration

-- The last flash may have been of a wild iterate, so a slow search begins again from the last
-- step's values. Whole steps can swing to and fro across a kink of a table, so later ones are
-- halved.
local FRESH_START, WHOLE_STEPS, MOST_STEPS = 8, 20, 80

local function add_search(routines, duct, space)
  local routine = common.routine(routines, {
    name = "search", purpose = "Newton's method for each cell's pressure and temperature.",
    opening = {}, hot = true, inner = true,
  })
  local gauge, temperature = cells.guesses(duct, "guessed")
  local trusted = { cells.guesses(duct, "trusted") }
  local equations = cells.equations(duct, space, gauge, temperature)
  local rise, heating = cells.corrector(equations)(table.unpack(equations.residuals))
  local limited = max(-LARGEST_HEATING, min(heating, LARGEST_HEATING))
  local next_gauge = duct.medium.advance(equations.conditions,
    { gauge = rise, temperature = limited }, equations.masses, duct.thermal.volume)
  local next_temperature = media.bounded_temperature(duct.medium, temperature + limited)
  local pressure_miss = duct.medium.changes_phase and rise or next_gauge - gauge
  local miss = graph.named("miss", abs(heating) / CLOSE_TEMPERATURE + abs(pressure_miss)
    / (CLOSE_PRESSURE * (duct.reference_pressure + abs(gauge))))
  local goes_on, is_lost = graph.all(less(1, miss), less(miss, math.huge)),
    where(graph.at_most(miss, 1), 0, where(less(miss, math.huge),
      where(less(abs(graph.iteration() - FRESH_START), 0.5), 1, 0), 1))
  local part = where(less(graph.iteration(), WHOLE_STEPS), 1, 0.5)
  for index, own in ipairs {
    { gauge, next_gauge, duct.thermal.solved.gauge },
    { temperature, next_temperature, duct.thermal.solved.temperature },
  } do
    local guess, stepped, solved = table.unpack(own)
    routine:fill(solved, where(graph.at_most(miss, 1), stepped, 0 / 0), "cells")
    routine:fill(guess, where(less(0, is_lost), trusted[index],
      where(goes_on, guess + part * (stepped - guess), guess)), "cells")
  end
  routine.again = less(graph.iteration(),
    where(goes_on, MOST_STEPS, is_lost * (FRESH_START + 1)))
end

local function fill_all(routine, duct, list)
  for _, own in ipairs(list) do
    routine:fill(own.array, own.value, "cells")
    routine:add(common.ghosts(duct, own.array))
  end
end

-- A step asks several things of the same state, and each would flash it again.
local function leave_if_unchanged(duct)
  local tests, unknowns = {}, { duct.unknowns.u_upper, duct.unknowns.u_lower, duct.thermal.energy }
  for _, component in ipairs(duct.medium.components) do
    table.insert(unknowns, 1, component.unknown)
  end
  for index, unknown in ipairs(unknowns) do
    local field = unknown.value
    tests[#tests + 1] = field.grid and ("tfm_renew(%s, %s, cells%s)"):format(
      duct.tables:scratch("last_flashed_" .. index, field.grid).array, field.array,
      field.grid == "face" and " + 1" or "")
  end
  return ("if (%s == 0) return;"):format(table.concat(tests, " + "))
end

--- Adds `flash`, which begins by filling the unknowns' ghost values.
---@param routines Routine[]
---@param equations Equations
---@param opening string[] the statements that do so
function flash.add(routines, equations, opening)
  local duct = equations.duct
  add_search(routines, duct, equations.space)
  local routine = common.routine(routines,
    { name = "flash", purpose = "The fluids in each cell.", opening = opening, hot = true })
  table.insert(opening, leave_if_unchanged(duct))
  table.insert(opening, "search(in);")
  for _, name in ipairs { "gauge", "temperature" } do
    table.insert(opening, common.ghosts(duct, duct.thermal.solved[name]))
  end
  fill_all(routine, duct, duct.thermal.properties)
end

--- The routine that a Jacobian calls after a flash.
---@param duct Duct
---@param name string
---@return Routine
function flash.slopes(duct, name)
  local routine = routine_of {
    name = name, purpose = "The derivatives of a flash.", in_newton = true,
  }
  fill_all(routine, duct, duct.thermal.slopes)
  return routine
end

return flash
