-- What each operation of the graph means: its value on numbers, and its spelling in C.

---@class Operation
---@field value fun(...): number|boolean
---@field infix string|nil
---@field precedence integer|nil
---@field scalar string|nil the C function on doubles
---@field lanes string|nil the C function on vectors
---@field called string|nil the same, never inlined

---@type table<string, Operation>
local operations = {
  add = { infix = "+", precedence = 2, value = function(a, b) return a + b end },
  sub = { infix = "-", precedence = 2, value = function(a, b) return a - b end },
  mul = { infix = "*", precedence = 3, value = function(a, b) return a * b end },
  div = { infix = "/", precedence = 3, value = function(a, b) return a / b end },
  less = { infix = "<", precedence = 1, value = function(a, b) return a < b end },
  at_most = { infix = "<=", precedence = 1, value = function(a, b) return a <= b end },
  where = { value = function(condition, a, b) return condition and a or b end },
  pow = { scalar = "pow", lanes = "tfm_pow", value = function(a, b) return a ^ b end },
  floor = { scalar = "floor", lanes = "tfm_floor", value = function(a) return a // 1.0 end },
  abs = { scalar = "fabs", lanes = "tfm_abs", value = math.abs },
  min = { scalar = "tfm_lesser", lanes = "tfm_min", value = math.min },
  max = { scalar = "tfm_greater", lanes = "tfm_max", value = math.max },
  atan2 = { scalar = "atan2", lanes = "tfm_atan2", value = math.atan },
  -- Its argument, but with a derivative of zero.
  frozen = { value = function(a) return a end },
  -- Its argument. Newton's method in a step does as well without its derivative, which is costly or
  -- widens the band. So the compact Jacobian takes it as frozen.
  minor = { value = function(a) return a end },
  -- Two forms of one value. The second is for hot passes, and the first for all else.
  tuned = { value = function(a) return a end },
  -- Its argument, with the promise that it is NaN or lies between 2^-1000 and 2^1000 wherever the
  -- result is used.
  moderate = { value = function(a) return a end },
  -- The greatest power of two that does not exceed its argument; never uniform.
  binade = { lanes = "tfm_binade" },
  -- Exact at the powers of two and linear between them; never uniform.
  rough_log2 = { lanes = "tfm_rough_log2" },
  rough_exp2 = { lanes = "tfm_rough_exp2" },
  -- The density laws of twofluid/lanes_law.h. They cannot be evaluated before the run.
  law = { scalar = "TFM_LAW_ONE", lanes = "TFM_LAW" },
  filling_pressure = { scalar = "TFM_FILLING_PRESSURE_ONE", lanes = "TFM_FILLING_PRESSURE" },
  -- The same holds for the arrays of twofluid/lanes_table.h.
  entry = { scalar = "TFM_ENTRY_ONE", lanes = "TFM_ENTRY" },
  interval = { scalar = "TFM_INTERVAL_ONE", lanes = "TFM_INTERVAL" },
  step_back = { scalar = "TFM_STEP_BACK_ONE", lanes = "TFM_STEP_BACK" },
  -- The first argument. Pairs of a slope and what it is taken by follow, which only a Jacobian
  -- reads.
  linearised = {},
}

for _, name in ipairs { "sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos" } do
  operations[name] = { scalar = name, lanes = "tfm_" .. name, value = math[name] }
end
operations.log.called, operations.exp.called = "tfm_log_called", "tfm_exp_called"

return operations
