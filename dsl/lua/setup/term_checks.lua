--- What a term's `check` may ask about the case that it is in.
local model = require "dsl.setup.model"
local terms = require "generator.model.terms"
local value_of = require "dsl.setup.signal_value"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local function duct_of(inputs, structure)
  local signals, length, stop = {}, structure.length, structure.stop
  for _, entry in ipairs(inputs.signals) do
    signals[entry.name] = entry.signal.times and entry.signal
  end
  local duct = {
    refuse = refuse,
    compressible = structure.laws ~= nil,
    open = model.has_end(inputs.case, "outlet"),
  }
  function duct.warn(...) words.warn(inputs.session, ...) end
  function duct.check_inside(key, place)
    -- The far end may be missed by the rounding of a unit.
    if place < 0 or place > length * (1 + 1e-12) then
      refuse(key, "%s is %s, outside the duct; it must lie between 0 and %s", key,
        number(place, "m"), number(length, "m"))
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
