--- What a term's `check` may ask about the case that it is in.
local model = require "dsl.setup.model"
local route = require "dsl.setup.grid.route"
local terms = require "generator.model.terms"
local value_of = require "dsl.setup.signal_value"
local words = require "dsl.words"

local function duct_of(inputs, structure)
  local signals, stop = {}, structure.stop
  for _, entry in ipairs(inputs.signals) do
    signals[entry.name] = entry.signal.times and entry.signal
  end
  local duct = {
    refuse = words.refuse,
    compressible = structure.laws ~= nil,
    open = model.has_end(inputs.case, "outlet"),
  }
  function duct.warn(...) words.warn(inputs.session, ...) end
  function duct.check_inside(key, place) route.check_inside(key, place, structure.length) end
  function duct.check_one_of(key, given, names)
    local count = 0
    for _, name in ipairs(names) do count = count + (given[name] and 1 or 0) end
    if count ~= 1 then
      words.refuse(key, "%s has %s of %s; give exactly one", key,
        count == 0 and "none" or "several", words.series(names, "and"))
    end
  end
  --- The times of the run at which these signals bend, in order; none unless all are schedules.
  function duct.breakpoints(names)
    local times = { 0 }
    for _, name in ipairs(names) do
      if not signals[name] then return {} end
      for _, time in ipairs(signals[name].times) do
        if time > 0 and time <= stop then times[#times + 1] = time end
      end
    end
    table.sort(times)
    return times
  end
  function duct.value(name, time) return value_of(signals[name], time) end
  return duct
end

---@param inputs table
---@param structure Structure
return function(inputs, structure)
  local duct = duct_of(inputs, structure)
  for _, term in ipairs(terms) do
    if term.check and structure.terms[term.name] then term.check(inputs.case, duct) end
  end
end
