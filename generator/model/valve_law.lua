-- What both models share of valves: the loss coefficient K, and the trends.

local fittings_of = require "generator.model.fittings"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"

local abs, max, min, less = graph.abs, graph.max, graph.min, graph.less

local valve_law = {
  SHUT = 1e-9, -- a capacity below this is none
  DISCHARGE = 0.84,
  -- A typical control valve's, and the one that gives an ideal nozzle's critical flow at gamma =
  -- 1.3.
  X_T = 0.7, X_T_OF_BORE = 0.5,
}

-- Kv passes that many m3/h of water at a drop of 1 bar, and Cv that many US gal/min at 1 psi.
local PER_KV = 2 * 1e5 / 1000 * 3600 ^ 2
local KV_PER_CV = 0.003785411784 * 60 / math.sqrt(6894.757293168 / 1e5)

-- Pressure over bulk modulus, which is 1 in an isothermal ideal gas. Below the first a fluid is a
-- liquid to the valve, and above the second a gas.
local LIQUID_BELOW, GAS_ABOVE = 0.05, 0.2

local PASSED = {
  name = "_liquid_passed", unit = "m3",
  description = "volume of the lower fluid that has passed the valve %s",
}

--- The node of an opening's key.
---@return table
function valve_law.opening_key()
  return keys.signal {
    unit = "1", default = 1, range = { least = 0, most = 1 },
    fault = function(value)
      return not (value >= 0 and value <= 1) and "it must lie between 0, which is shut, and 1"
        or nil
    end,
  }
end

--- Linear between the rows, and from shut up to the first.
---@param rows { opening: Expression, capacity: Expression }[]|nil
---@param opening Expression
---@return Node
function valve_law.capacity(rows, opening)
  if not rows then return graph.node(opening) end
  local capacity, before = 0, { opening = 0, capacity = 0 }
  for _, row in ipairs(rows) do
    local still_to_go = max(row.opening - opening, 0) / max(row.opening - before.opening, 1e-300)
    capacity, before = capacity + (row.capacity - before.capacity) * (1 - min(still_to_go, 1)), row
  end
  return capacity
end

--- The factor by which a fluid's flow at its reference density counts in the drop, which is 1 for a
--- liquid.
---@param law table its density law upstream
---@param gauge Node there
---@param upstream Node the same as an absolute pressure
---@param ratio Node x/x_T
---@return Expression factor
---@return Node|nil choking which is that ratio for a gas, and 0 for a liquid
function valve_law.expansion(law, gauge, upstream, ratio)
  if law.constant then return 1, nil end
  local gaseous = (upstream * law.compliance(gauge) * law.ratio(gauge) - LIQUID_BELOW)
    / (GAS_ABOVE - LIQUID_BELOW)
  local choking = graph.named("choking", max(0, min(gaseous, 1)) * ratio)
  return law.expansion(gauge) * max(1, choking) / (1 - min(choking, 1) / 3) ^ 2, choking
end

-- K over the duct's area squared, for a valve that is sized by its flow or its bore.
local function loss_per_area_squared(given)
  if given.loss then return 0 end
  local kv = given.kv or given.cv and KV_PER_CV * given.cv
  if kv then return PER_KV / (kv * kv) end
  local jet = (given.discharge or valve_law.DISCHARGE) * math.pi / 4 * given.bore * given.bore
  return 1 / (jet * jet)
end

--- Gives the duct its `valves`. Each has its `opening`, `capacity`, `critical_ratio`, and the
--- conditions `shut` and `is_check`. A check valve lets pass what flows `forward`.
---@param duct Duct
---@param entries table[]
---@return Fittings
function valve_law.declare(duct, entries)
  local valves = fittings_of(duct, "valve", entries, "face")
  valves.opening = valves:each("opening", function(given) return given.opening.value end)
  valves.opening_rate = valves:each("opening_rate", function(given) return given.opening.rate end)
  valves.capacity = valves:each("capacity",
    function(given) return valve_law.capacity(given.characteristic, given.opening.value) end)
  valves.critical_ratio = valves:each("critical_ratio",
    function(given) return given.x_t or given.bore and valve_law.X_T_OF_BORE or valve_law.X_T end)
  valves.fixed_loss = valves:each("fixed_loss", function(given) return given.loss or 0 end)
  valves.loss_per_area_squared = valves:each("loss_per_area_squared", loss_per_area_squared)
  valves.is_check = less(0, valves:each("is_check",
    function(given) return given.check and 1 or 0 end))
  valves.shut = less(valves.capacity, valve_law.SHUT)
  valves:omit("a uniform flow has neither a valve's pressure drop nor the liquid that it holds "
    .. "back; " .. (duct.inlet and "the whole line of 'twofluid steady' has both"
      or "'twofluid run' gives both"))
  duct.valves = valves
  return valves
end

--- K, which grows as one over the capacity squared.
---@param valves Fittings
---@param state State
---@return Node
function valve_law.loss(valves, state)
  local area = valves:at(state.face_section.area)
  return graph.named("valve_loss", (valves.fixed_loss + area * area * valves.loss_per_area_squared)
    / max(valves.capacity, valve_law.SHUT) ^ 2)
end

--- How fast the quickest valve moves, as a part of its opening plus `least` in a second.
---@param valves Fittings
---@param least number
---@return Node
function valve_law.relative_rate(valves, least)
  return valves:largest(abs(valves.opening_rate) / (valves.opening + least))
end

--- The valves' line of the energy budget.
---@param duct Duct
---@param power fun(equations: Equations): Node
---@return Force[]
function valve_law.budget(duct, power)
  return { { fittings = duct.valves, dissipation = "energy lost in the valve %s", power = power } }
end

--- Counts the lower fluid that passes each valve.
---@param routine Routine
---@param equations Equations
function valve_law.count_liquid(routine, equations)
  local duct = equations.duct
  routine:set(duct.valves:unknown(PASSED).rate,
    duct.reference.area * duct.valves:at(equations.lower.scaled_mass_flow))
end

--- Stops the run where a function gives an opening outside 0 to 1.
---@param routine Routine
---@param key Text|string
---@param opening Node
function valve_law.halt_if_not_opening(routine, key, opening)
  local text = " is %.6g; it must lie between 0, which is shut, and 1"
  local condition = less(0.5 + 1e-12, abs(opening - 0.5))
  if type(key) == "string" then return routine:halt(condition, key, key .. text, opening) end
  routine:halt(condition, key, "%s" .. text, key, opening)
end

---@param routine Routine
---@param equations Equations
function valve_law.check_opening(routine, equations)
  local valves = equations.duct.valves
  valve_law.halt_if_not_opening(routine, valves:keys ".opening", valves.opening)
end

---@param routine Routine
---@param equations Equations
---@param drop Node
---@param choked Expression 1 or 0
function valve_law.add_trends(routine, equations, drop, choked)
  local duct, mass_flow = equations.duct, 0
  local valves = duct.valves
  for _, name in ipairs { "upper", "lower" } do
    mass_flow = mass_flow + duct.densities[name] * valves:at(equations[name].scaled_mass_flow)
  end
  routine:trends_of(valves, {
    { { name = "_pressure_drop", unit = "Pa", description = "pressure drop over the valve %s" },
      drop },
    { PASSED, valves:unknown(PASSED).value },
  })
  routine:trends_if_free(valves, {
    { { name = "_mass_flow", unit = "kg s-1", description = "mass flow through the valve %s" },
      duct.reference.area * mass_flow },
    { { name = "_opening", description = "opening of the valve %s" }, valves.opening },
    { { name = "_choked", description = "1 while the valve %s is choked" }, choked },
  })
end

return valve_law
