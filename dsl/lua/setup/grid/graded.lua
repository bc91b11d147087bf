--- The faces of a graded{} grid. A mark is a place that gets a face: {s, rank}.
local along = require "dsl.setup.grid.along"
local bends = require "dsl.setup.grid.bends"
local section = require "dsl.setup.grid.section"
local spacing = require "dsl.setup.grid.spacing"
local words = require "dsl.words"

local NOTICEABLE = 0.1 -- of the duct's height
local ALWAYS_ALLOWED = 500 -- bends, and as many steps
local FEWEST_CELLS, MOST_CELLS = 4, 1000000
-- Of the longest cell. A compressor's ratio acts between the centres of the two cells beside it.
local BESIDE_COMPRESSOR = 1 / 32

-- Of two marks that nearly coincide, the one of lower rank keeps its place.
local END, VALVE, STEP, SOURCE, BEND = 1, 2, 3, 4, 5

local function gather_steps(steps, value)
  if value.kind == "along" then
    local own = along.steps(value)
    return table.move(own, 1, #own, #steps + 1, steps)
  end
  for name, inner in next, value do
    if type(inner) == "table" and name ~= "profile" then gather_steps(steps, inner) end
  end
  return steps
end

--- A tally with a bore for every joint must not become a cell for every joint.
local function largest_steps(session, case, most)
  local steps, marks, is_marked = gather_steps({}, case), {}, {}
  table.sort(steps, function(one, other) return one.share > other.share end)
  for _, step in ipairs(steps) do
    if not is_marked[step.s] then
      if #marks == most then
        while marks[1] and marks[#marks].share <= step.share do marks[#marks] = nil end
        words.warn(session, "cells", "cells: the duct has more than %d steps, so graded{} puts a "
          .. "face only on those of over %.3g%%; a shorter cells.longest allows more", most,
          100 * step.share)
        break
      end
      marks[#marks + 1], is_marked[step.s], step.rank = step, true, STEP
    end
  end
  return marks
end

local function marks_of(case, marks, places, length, longest)
  local inside = { { s = 0, rank = END }, { s = length, rank = END } }
  for kind, rank in next, { valves = VALVE, pumps = VALVE, sources = SOURCE } do
    for _, entry in ipairs(case[kind] or {}) do
      marks[#marks + 1] = { s = entry.value.at, rank = rank }
    end
  end
  for _, entry in ipairs(case.pumps or {}) do
    for side = -1, entry.value.ratio and 1 or -2, 2 do
      marks[#marks + 1] = { s = entry.value.at + side * BESIDE_COMPRESSOR * longest, rank = SOURCE }
    end
  end
  for _, s in ipairs(places) do marks[#marks + 1] = { s = s, rank = BEND, is_bend = true } end
  for _, mark in ipairs(marks) do
    if mark.s > 0 and mark.s < length then inside[#inside + 1] = mark end
  end
  table.sort(inside, function(one, other)
    if one.s ~= other.s then return one.s < other.s end
    return one.rank < other.rank
  end)
  return inside
end

--- Joins marks that lie closer than `near`. Also gives the farthest that any was moved.
local function joined(marks, near)
  local kept, moved = { marks[1] }, 0
  for index = 2, #marks do
    local mark, last = marks[index], kept[#kept]
    if mark.s - last.s >= near then
      kept[#kept + 1] = mark
    else
      if mark.rank < last.rank then kept[#kept], mark, last = mark, last, mark end
      last.is_bend = last.is_bend or mark.is_bend
      last.reach = math.max(last.reach or 0, math.abs(mark.s - last.s) + (mark.reach or 0))
      moved = math.max(moved, last.reach)
    end
  end
  return kept, moved
end

--- Leaves out each bend for which its neighbours can stand in.
local function needed(marks, route, tolerance)
  local kept = {}
  for index, mark in ipairs(marks) do
    local last, following = kept[#kept], marks[index + 1]
    if mark.rank ~= BEND or route:farthest(last.s, following.s) > tolerance then
      kept[#kept + 1] = mark
    else
      local nearer = mark.s - last.s < following.s - mark.s and last or following
      nearer.is_bend = true
    end
  end
  return kept
end

local function stretches_of(marks, longest, per_segment)
  local stretches, start = {}, 1
  for index = 2, #marks do
    if marks[index].is_bend or index == #marks then
      local own = math.min(longest, (marks[index].s - marks[start].s) / per_segment)
      for inner = start, index - 1 do
        stretches[inner] = { from = marks[inner].s, to = marks[inner + 1].s, longest = own }
      end
      start = index
    end
  end
  return stretches
end

local function tolerant_bends(session, given, line, route, wanted, most)
  local scatter = bends.scatter(line, given.longest / given.per_segment)
  local places, tolerance = route:find(math.max(wanted, scatter), most)
  if tolerance > math.max(wanted, scatter) then
    words.warn(session, "cells", "cells: the profile has more than %d bends, so graded{} follows "
      .. "only those of over %.3g m, where %.3g m would matter; a shorter cells.longest allows "
      .. "more", most, tolerance, wanted)
  elseif tolerance > wanted then
    words.warn(session, "cells", "cells: the profile's elevations look noisy or rounded, so "
      .. "graded{} follows only the bends of over %.3g m, where %.3g m would matter; smooth the "
      .. "survey to keep smaller ones", tolerance, wanted)
  end
  return places, tolerance
end

local function account_of(marks, route, moved)
  local count, gap, derived = 0, 0, {}
  for index = 2, #marks do
    if marks[index].is_bend and index < #marks then count = count + 1 end
    gap = math.max(gap, (route:farthest(marks[index - 1].s, marks[index].s)))
  end
  local others = route.count - 2 - count
  if route.count > 2 then
    derived[1] = { "cells.bends", others <= 0 and ("all %d kept"):format(count)
      or ("%d kept; %d points smoothed, by at most %.3g m"):format(count, others,
        gap < 1e-9 and 0 or gap) }
  end
  if moved > 1e-12 * route.length then
    derived[#derived + 1] = {
      "cells.joined", ("places up to %.3g m apart share a face"):format(moved),
    }
  end
  return derived
end

--- Also leaves an account of what was smoothed, as the `derived` settings of `case.cells`.
---@param session table
---@param case table
---@param line table the route
---@return number[] faces
return function(session, case, line)
  local given, route = case.cells, bends.of(line)
  local longest = math.min(given.longest, line.length / FEWEST_CELLS)
  if line.length / longest > MOST_CELLS then
    words.refuse("cells.longest", "cells.longest is %s, which makes more than %d cells of the "
      .. "duct's %s; make it longer", words.number(longest, "m"), MOST_CELLS,
      words.number(line.length, "m"))
  end
  local height = section.least_height(session, case.geometry, line.length)
  local most = math.max(ALWAYS_ALLOWED, line.length / longest // given.per_segment)
  local places, tolerance = tolerant_bends(session, given, line, route, NOTICEABLE * height, most)
  local steps = largest_steps(session, case, most)
  local marks, moved = joined(marks_of(case, steps, places, line.length, longest),
    math.min(height, longest / FEWEST_CELLS))
  marks = needed(marks, route, tolerance)
  given.derived = account_of(marks, route, moved)
  local faces, cells = spacing.faces(stretches_of(marks, longest, given.per_segment), given.growth,
    MOST_CELLS)
  if not faces then
    words.refuse("cells", "cells: graded{} comes to at least %.0f cells, and the limit is %d; "
      .. "raise longest or growth, or lower per_segment", cells, MOST_CELLS)
  end
  return faces
end
