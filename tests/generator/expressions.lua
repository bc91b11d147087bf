-- Seeded random functions, as compiled kernels and as plain Lua, and what tracing must refuse.
local derivative = require "generator.compiler.derivative"
local emit = require "generator.compiler.emit"
local graph = require "generator.compiler.graph"
local trace = require "generator.compiler.trace"

local m, where = trace.math, trace.where

-- Each keeps its result moderate and smooth nearly everywhere, so that errors stay at round-off.
local forms = {
  function(a, b) return a + b end,
  function(a, b) return a - 0.3 * b end,
  function(a, b) return -a * b / 2 end,
  function(a, b) return a / (1.5 + b * b) end,
  function(a, b) return 3 / (2 + m.abs(a)) - b end,
  function(a, b) return m.sqrt(1 + a * a) * m.tanh(b) end,
  function(a, b) return m.exp(-a * a) + m.log(0.2 + b * b) end,
  function(a, b) return m.sin(a) * m.cos(b) + m.tan(m.sin(b)) end,
  function(a, b) return m.asin(m.sin(a) / 2) - m.acos(m.cos(b) / 2) end,
  function(a, b) return m.atan(a, 2 + b * b) + m.atan(b) end,
  function(a, b) return (0.5 + a * a) ^ -1.75 + (2 / (1 + b * b)) ^ 0.9 end,
  function(a, b) return m.sin(a) ^ 7 + (1 + b * b) ^ m.cos(a) / (1 + b * b) end,
  function(a, b) return m.min(a, b + 0.01, 1.1) + m.max(a, 0.123) end,
  function(a, b) return m.max(a, m.log(-1 - b * b)) + m.min(b, m.sqrt(-1 - a * a)) end,
  function(a, b) return where(a < b + 0.01, a * 2, where(0.321 >= b, b, 1 - a)) end,
  function(a, b) return m.log(2 + a * a, 10) + (b + 0.017) % 0.7 + m.fmod(a + 0.013, 0.9) end,
  function(a, b) return m.floor(a + 0.011) / 4 + m.ceil(b + 0.019) / 4 + m.rad(m.deg(a)) end,
  function(a, b) return where(a < 0.2, b, m.log(1.3 + a) * where(b < 0, m.exp(b), m.sin(a))) end,
  function(a, b)
    local low = a <= 0.456
    return where(not low, a, b) + where(low, where(true, 1, a), 0)
  end,
}

local function random_function(seed)
  math.randomseed(seed)
  local steps = {}
  for index = 1, 12 do
    steps[index] = { forms[math.random(#forms)], index + 1, math.random(index + 1) }
  end
  return function(x, y)
    local values = { x, y }
    for _, step in ipairs(steps) do
      values[#values + 1] = step[1](values[step[2]], values[step[3]])
    end
    return values[#values]
  end
end

local function traced(action, samples)
  local x, y = graph.field "x", graph.field "y"
  for index, sample in ipairs(samples) do samples[index] = { [x] = sample, [y] = 0.5 } end
  local expression = trace.expression {
    key = "f", action = action, parameters = { x, y }, samples = samples,
    describe = function() return "there" end,
  }
  return function(a, b) return graph.substitute(expression, { [x] = a, [y] = b }) end
end

local function add_output(outputs, value)
  outputs[#outputs + 1] = {
    kind = "store", name = "result", array = ("in->fields[%d]"):format(#outputs), value = value,
  }
end

-- `rates` is written as a hot routine, and `observe` as a plain one.
local function source_of(outputs)
  local text = "#include <twofluid/generated.h>\n#include <twofluid/lanes_math.h>\n"
    .. "#include <twofluid/routines.h>\n"
  for _, name in ipairs { "observe", "rates" } do
    text = text .. emit.pass {
      heading = ("TFM_PASS(%s_pass)"):format(name), purpose = "", outputs = outputs,
      hot = name == "rates",
    } .. ("static TFM_ROUTINE(%s) { %s_pass(in, NULL, NULL, 0, in->cells); }\n"):format(name, name)
  end
  return text .. "static const tfm_model model = {.observe = observe, .rates = rates};\n"
    .. "const tfm_kernels TFM_KERNELS_NAME = {.version = TFM_MODEL_VERSION, .model = &model};\n"
end

local M = {}

-- Function n gives three values at a point i: f(holdup, flux), its derivative by the hold-up, and
-- f at i + 2 less f at i - 1.
function M.source(count)
  local holdup = graph.field("holdup", "cell", "in->coefficients[0]")
  local flux, outputs = graph.field("flux", "cell", "in->coefficients[1]"), {}
  for seed = 1, count do
    local value = traced(random_function(seed), { 0.25 })(holdup, flux)
    local stencil = graph.shift(value, 2, "cell") - graph.shift(value, -1, "cell")
    for _, result in ipairs { value, derivative.partial(value, holdup), stencil } do
      add_output(outputs, result)
    end
  end
  return source_of(outputs)
end

-- Churchill's factor of x and y, and then x to each of the powers.
function M.laws()
  local x = graph.field("x", "cell", "in->coefficients[0]")
  local churchill = require "generator.model.closures.churchill"
  local outputs = {}
  add_output(outputs, churchill.tuned_wall(x, graph.field("y", "cell", "in->coefficients[1]")))
  for _, exponent in ipairs { 0.9, 1 / 12, 1 / 3, -0.2, -11 / 12 } do
    add_output(outputs, x ^ exponent)
  end
  return source_of(outputs)
end

function M.plain(seed, x, y)
  return random_function(seed)(x, y)
end

local untraceable = {
  function(x) if x < 1 then return 1 end return 2 end,
  function(x, y) return where(x < 1 and y < 1, 1, 2) end,
  function(x, y) return where(x < 1 or y < 1, 1, 2) end,
  function(x) return x < 1 and x or 1 end,
  function(x) while x > 1 do x = x / 2 end return x end,
  function(x) return where(x == 0, 1, 2) end,
  function(x) return type(x) == "number" and 1 or 2 end,
}

-- The message for one of those; nil past the last.
function M.refusal(index)
  if not untraceable[index] then return nil end
  local succeeded, problem = pcall(traced, untraceable[index], { 0.0, 3.0 })
  return succeeded and "accepted" or problem.place .. ": " .. problem.message
end

function M.simplifies()
  local x, c = graph.field("x", "cell"), graph.number "in->gravity"
  return x * c + 1 == 1 + c * x and (2 * x) * (3 * x) == 6 * (x * x)
    and x * 0 + 2 * 3 == graph.node(6)
    and c * x - c * graph.sqrt(x) == c * (x - graph.sqrt(x)) and x - x == graph.node(0)
    and derivative.partial(graph.fit("moment", x), x) == graph.fit("level", x)
end

return M
