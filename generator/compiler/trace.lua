-- Turns a user's Lua function into an expression by calling it on traced values.
--
-- Lua forces `a < b` to a boolean, so `where` cannot see the comparison that it was given. The
-- function is therefore called once more for each comparison, with that one answered the other way:
-- the `where` whose condition flips is the one that it belongs to. If anything else changes, the
-- comparison steered plain Lua.

local graph = require "generator.compiler.graph"
local traced_math = require "generator.compiler.traced_math"

local trace = { math = traced_math.library }

local MOST_OPERATIONS = 20000
local MOST_COMPARISONS, MOST_PATHS = 200, 256
local AGREEMENT, NEAR_ZERO = 1e-7, 1e-11

local BRANCH_ADVICE = "a comparison of a value that changes during the run can only be the"
  .. " condition of where(), not of if, while, and or or.\n"
  .. "  Write `return where(x < 2000, a, b)` for `if x < 2000 then return a else return b end`,"
  .. " and nest where() for several conditions"

local on_where

--- Set while a `param` is to give a placeholder in place of its number.
---@type (fun(name: string, value: number): table)|nil
trace.on_param = nil

--- `a` where the condition holds and `b` elsewhere. Both are evaluated.
---@param condition boolean
---@param a number
---@param b number
---@return number
function trace.where(condition, a, b)
  if type(condition) ~= "boolean" or a == nil or b == nil then
    error("where takes a comparison and two values, as in where(x < 2000, a, b)", 2)
  end
  if on_where then return on_where(condition, a, b) end
  if condition then return a end
  return b
end

--- Ends a trace, also one that a limit of the host has cut short.
function trace.finish()
  traced_math.listener, on_where = nil, nil
end

local function place_of(info, line)
  return info.source:gsub("^[@=]", "") .. ":" .. line
end

local function refuse(job, message, place)
  local info = debug.getinfo(job.action, "S")
  place = place or info.linedefined > 0 and place_of(info, info.linedefined) or nil
  error({ key = job.key, message = job.key .. ": " .. message, place = place }, 0)
end

local NO_OTHER_FIELDS = { __metatable = false }
function NO_OTHER_FIELDS.__index(fields, key)
  if math.type(key) == "integer" then return nil end
  local names = {}
  for name in pairs(fields) do names[#names + 1] = name end
  table.sort(names)
  error(("there is no field '%s'; there are %s"):format(key,
    names[1] and table.concat(names, ", ") or "none, since the case defines none"), 2)
end

-- The same nesting of tables, with `convert` applied to each placeholder.
local function fill(shape, convert)
  if shape.op then return convert(shape) end
  local copy = {}
  for key, part in pairs(shape) do copy[key] = fill(part, convert) end
  return setmetatable(copy, NO_OTHER_FIELDS)
end

local function member_of(job, result)
  local form = ("{ %s = ... }"):format(table.concat(job.members, " = ..., "))
  if type(result) ~= "table" or traced_math.unwrap(result) then
    refuse(job, ("the function returns %s; it must return a table, %s"):format(
      traced_math.unwrap(result) and "a number" or result == nil and "nothing"
        or "a " .. type(result), form))
  end
  local strays, known = {}, {}
  for _, name in ipairs(job.members) do known[name] = true end
  for name in next, result do
    if not known[name] then
      strays[#strays + 1] = type(name) == "string" and "the key '" .. name .. "'"
        or "a value without a key"
    end
  end
  table.sort(strays)
  if strays[1] then
    refuse(job, ("the function returns %s; it must return %s"):format(strays[1], form))
  end
  local value = rawget(result, job.member)
  if value ~= nil and not traced_math.unwrap(value) then
    refuse(job, ("the function returns a %s as %s; it must be a number"):format(type(value),
      job.member))
  end
  return value or 0
end

local function call(job, arguments)
  local succeeded, result = pcall(job.action, table.unpack(arguments))
  trace.finish()
  if succeeded and job.member then return member_of(job, result) end
  if succeeded then return result end
  if type(result) ~= "string" or result == "not enough memory" then error(result, 0) end
  local place, cause = result:match("^(.-:%d+): (.*)$")
  if place and place:find("^generator") then place = nil end
  refuse(job, cause or result, place)
end

-- One call, in which `answer` says how each comparison comes out, by its number.
local function run(job, answer, choose)
  local seen = { conditions = {}, places = {}, answers = {} }
  local arguments, count = fill(job.parameters, traced_math.wrap), 0
  traced_math.listener = {
    operation = function()
      count = count + 1
      if count > MOST_OPERATIONS then
        refuse(job, ("the function takes more than %d operations"):format(MOST_OPERATIONS))
      end
    end,
    comparison = function(condition)
      local number, caller = #seen.conditions + 1, debug.getinfo(2, "Sl")
      seen.conditions[number], seen.places[number] = condition, place_of(caller, caller.currentline)
      if number > MOST_COMPARISONS then
        local limit = ("the function makes more than %d comparisons; "):format(MOST_COMPARISONS)
        refuse(job, limit .. BRANCH_ADVICE, seen.places[number])
      end
      return answer(number)
    end,
  }
  on_where = function(condition, a, b)
    seen.answers[#seen.answers + 1] = condition
    a, b = traced_math.unwrap(a), traced_math.unwrap(b)
    if not (a and b) then error("where chooses between two numbers", 0) end
    return traced_math.wrap(choose(seen, #seen.answers, a, b))
  end
  seen.result = traced_math.unwrap(call(job, arguments))
  return seen
end

local function undecided(_, number, a, b)
  return graph.where(graph.field("condition" .. number), a, b)
end

local function all_but(flipped)
  return function(number) return number ~= flipped end
end

local function as_answered(seen, index, a, b) return seen.answers[index] and a or b end

-- Follows every way through a function whose comparisons steer plain Lua.
local function by_paths(job)
  local paths = 0
  local function follow(answers)
    local seen = run(job, function(number) return answers[number] ~= false end, as_answered)
    local result = seen.result or refuse(job, "the function must return a number")
    paths = paths + 1
    if paths > MOST_PATHS then
      refuse(job, ("there are more than %d ways through the function's comparisons; use "
        .. "where(x < y, a, b) in place of if"):format(MOST_PATHS))
    end
    for number = #seen.conditions, #answers + 1, -1 do
      local other = {}
      for earlier = 1, number do other[earlier] = earlier < number and answers[earlier] ~= false end
      result = graph.where(seen.conditions[number], result, follow(other))
    end
    return result
  end
  return follow {}
end

--- The traced expression, not yet checked at the job's samples.
---@param job TraceJob
---@return Node
function trace.unchecked(job)
  local base, owners = run(job, all_but(), undecided), {}
  for number = 1, #base.conditions do
    local other, used = run(job, all_but(number), undecided), false
    local same_path = other.result == base.result and #other.conditions == #base.conditions
      and #other.answers == #base.answers
    for index, answer in ipairs(base.answers) do
      if other.answers[index] ~= answer then
        same_path, owners[index], used = same_path and not owners[index], number, true
      end
    end
    if not (same_path and used) then
      return job.may_branch and by_paths(job) or refuse(job, BRANCH_ADVICE, base.places[number])
    end
  end
  if not base.result then refuse(job, "the function must return a number") end
  return run(job, all_but(), function(seen, index, a, b)
    if not seen.answers[index] then a, b = b, a end
    return owners[index] and graph.where(seen.conditions[owners[index]], a, b) or a
  end).result
end

-- Checks the trace against a call on plain numbers. That catches `==` and `type`, which cannot be
-- traced and raise no error.
local function check_sample(job, order, sample, tolerant)
  local plain = call(job, fill(job.parameters, function(node) return sample[node] end))
  local traced = graph.evaluate(order, sample)
  local at = job.describe(sample)
  if type(plain) ~= "number" then refuse(job, "the function must return a number " .. at) end
  local least = job.least or -math.huge
  if not (plain >= least and math.abs(plain) < math.huge) then
    if tolerant then return false end
    local wanted = job.least and "finite and not negative" or "finite"
    refuse(job, ("the function gives %s %s; it must be %s"):format(
      plain ~= plain and "NaN (not a number)" or ("%g"):format(plain), at, wanted))
  end
  local agrees = math.abs(plain - traced) <= AGREEMENT * math.abs(plain) + NEAR_ZERO
  if not agrees then
    refuse(job, "the function gives another value " .. at .. " once compiled. It must depend on"
      .. " its arguments alone, and test them with where(x <= y, a, b), not with == or ~=")
  end
  return true
end

---@class TraceJob
---@field key string the case's key, for messages
---@field action function
---@field parameters table its arguments: placeholders, or tables of them
---@field samples table<Node, number>[] where the expression is checked against the function
---@field describe fun(sample: table<Node, number>): string
---@field least number|nil
---@field tolerant boolean|nil it need be finite at only one of the samples
---@field may_branch boolean|nil its comparisons may steer plain Lua
---@field members string[]|nil it returns a table with some of these keys
---@field member string|nil the one that is wanted

--- Raises { key, message, place } for a function that cannot be traced.
---@param job TraceJob
---@return Node
function trace.expression(job)
  local expression = trace.unchecked(job)
  local order = graph.sorted { expression }
  local any_finite = false
  for index, sample in ipairs(job.samples) do
    local tolerant = job.tolerant and (any_finite or index < #job.samples)
    any_finite = check_sample(job, order, sample, tolerant) or any_finite
  end
  return expression
end

return trace
