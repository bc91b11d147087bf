-- What both models know of a valve: its keys, its loss coefficient K and its trends.

local fitting_of = require "generator.model.fitting"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"

local abs, max, min, less = graph.abs, graph.max, graph.min, graph.less

local valve_model = {}

local SHUT = 1e-9 -- a capacity below this is none
valve_model.SHUT = SHUT

-- Kv passes that many m3/h of water at a drop of 1 bar, and Cv that many US gal/min at 1 psi.
local PER_KV = 2 * 1e5 / 1000 * 3600 ^ 2
local KV_PER_CV = 0.003785411784 * 60 / math.sqrt(6894.757293168 / 1e5)

local DISCHARGE = 0.84

-- A typical control valve's, and the one that gives an ideal nozzle's critical flow at gamma = 1.3.
local X_T, X_T_OF_BORE = 0.7, 0.5

local SIZES = { "loss", "kv", "cv", "bore" }

local function opening_fault(value)
  return not (value >= 0 and value <= 1) and "it must lie between 0, which is shut, and 1" or nil
end

local function share(name, doc)
  return keys.required(name, keys.quantity { unit = "1", least = 0, most = 1 }, doc)
end

valve_model.keys = keys.record {
  keys.required("at", keys.quantity { unit = "m" }, "Distance along the duct. It may be an end."),
  keys.key("loss", keys.quantity { unit = "1", above = 0 },
    "K of the open valve, on the velocity in the duct there. Give this, `kv`, `cv` or `bore`."),
  keys.key("kv", keys.quantity { unit = "1", above = 0 }, "m3/h of water at a drop of 1 bar."),
  keys.key("cv", keys.quantity { unit = "1", above = 0 },
    "US gal/min of water at a drop of 1 psi."),
  keys.key("bore", keys.quantity { unit = "m", above = 0 }, "Diameter of the open valve's hole."),
  keys.key("discharge", keys.quantity { unit = "1", above = 0, most = 1 },
    ("Discharge coefficient of the `bore`. Without it, %g."):format(DISCHARGE)),
  keys.key("x_t", keys.quantity { unit = "1", above = 0, most = 1 },
    ("The drop over the upstream pressure at which a gas chokes. Without it %g, or %g with a "
      .. "`bore`."):format(X_T, X_T_OF_BORE)),
  keys.key("opening", keys.signal { unit = "1", default = 1, fault = opening_fault },
    "From 0, which is shut, to 1."),
  keys.key("characteristic", keys.list { fewest = 1, longest = 32, of = keys.record {
    positional = 2,
    share("opening", "Rising from row to row, up to 1."),
    share("capacity", "The flow there, as a part of the open valve's at the same drop."),
  } }, "Rows of `{opening, capacity}`. Without it, the capacity equals the opening."),
  keys.key("check", keys.boolean { default = false },
    "Lets neither fluid flow back: against the inflow, or without one towards falling s."),
}

local function check_characteristic(rows, key, duct)
  for index, row in ipairs(rows) do
    local before, own = rows[index - 1], ("%s[%d]"):format(key, index)
    if before and row.opening <= before.opening then
      duct.refuse(own, "%s has the opening %g after %g; the openings must rise", own, row.opening,
        before.opening)
    elseif before and row.capacity < before.capacity then
      duct.refuse(own, "%s has the capacity %g after %g; it must not fall as the valve opens", own,
        row.capacity, before.capacity)
    elseif index == #rows and row.opening < 1 then
      duct.refuse(own, "%s ends at the opening %g; add a row for the opening 1", key, row.opening)
    end
  end
end

--- Refuses keys that do not go together.
---@param valve table as the case gives it
---@param key string
---@param duct table what a term's `check` gets
function valve_model.check(valve, key, duct)
  duct.check_inside(key .. ".at", valve.at)
  local count = 0
  for _, name in ipairs(SIZES) do count = count + (valve[name] and 1 or 0) end
  if count ~= 1 then
    duct.refuse(key, "%s has %s of loss, kv, cv and bore; give exactly one", key,
      count == 0 and "none" or "several")
  elseif valve.discharge and not valve.bore then
    duct.refuse(key .. ".discharge", "%s.discharge would be ignored, since the valve has no bore; "
      .. "remove it, or size the valve by its bore", key)
  end
  check_characteristic(valve.characteristic or {}, key .. ".characteristic", duct)
end

--- Linear between the rows, and from shut up to the first.
---@param rows { opening: Expression, capacity: Expression }[]|nil
---@param opening Expression
---@return Node
function valve_model.capacity(rows, opening)
  if not rows then return graph.node(opening) end
  local capacity, before = 0, { opening = 0, capacity = 0 }
  for _, row in ipairs(rows) do
    local still_to_go = max(row.opening - opening, 0) / max(row.opening - before.opening, 1e-300)
    capacity, before = capacity + (row.capacity - before.capacity) * (1 - min(still_to_go, 1)), row
  end
  return capacity
end

--- A fitting that also has its `capacity`, `critical_ratio`, `forward` direction and `shut`.
---@param duct table
---@param entry { name: string, key: string, value: table }
---@param grid "face"|"any face"
---@return Fitting
function valve_model.place(duct, entry, grid)
  local valve = fitting_of(duct, entry, grid)
  valve.capacity = valve_model.capacity(valve.characteristic, valve.opening.value)
  valve.shut = less(valve.capacity, SHUT)
  valve.forward = duct.inlet and duct.inlet.inward or 1
  valve.critical_ratio = valve.x_t or valve.bore and X_T_OF_BORE or X_T
  return valve
end

--- K, which grows as one over the capacity squared.
---@param valve Fitting
---@param area Node of the duct at the valve
---@return Node
function valve_model.loss(valve, area)
  local kv = valve.kv or valve.cv and KV_PER_CV * valve.cv
  local jet = valve.bore and (valve.discharge or DISCHARGE) * math.pi / 4 * valve.bore * valve.bore
  local open = valve.loss or area * area * (kv and PER_KV / (kv * kv) or 1 / (jet * jet))
  return graph.named("valve_loss", open / max(valve.capacity, SHUT) ^ 2)
end

--- The unknown that counts the lower fluid through a valve.
---@param valve Fitting
---@return Quantity
function valve_model.passed(valve)
  return {
    name = valve.name .. "_liquid_passed", unit = "m3", key = valve.key,
    description = "volume of the lower fluid that has passed the valve " .. valve.name,
  }
end

--- Stops the run where a function gives an opening outside 0 to 1.
---@param routine Routine
---@param valve Fitting
function valve_model.check_opening(routine, valve)
  local opening, key = valve.opening.value, valve.key .. ".opening"
  routine:halt(less(0.5 + 1e-12, abs(opening - 0.5)), key,
    key .. " is %.6g; it must lie between 0, which is shut, and 1", opening)
end

---@param routine Routine
---@param model table
---@param valve Fitting
---@param drop Node
---@param choked Expression 1 or 0
function valve_model.add_trends(routine, model, valve, drop, choked)
  local function row(suffix, unit, description)
    return {
      name = valve.name .. suffix, unit = unit, key = valve.key,
      description = description:format(valve.name),
    }
  end
  local mass_flow = 0
  for _, fluid in ipairs(model.fluids) do
    mass_flow = mass_flow + fluid.reference_density * valve.at(fluid.load_flow)
  end
  routine:trend(row("_pressure_drop", "Pa", "pressure drop over the valve %s"), drop)
  routine:trend(valve_model.passed(valve), model:unknown(valve_model.passed(valve)).value)
  routine:trend_if_free(row("_mass_flow", "kg s-1", "mass flow through the valve %s"),
    model.reference.area * mass_flow)
  routine:trend_if_free(row("_opening", "1", "opening of the valve %s"), valve.opening.value)
  routine:trend_if_free(row("_choked", "1", "1 while the valve %s is choked"), choked)
end

return valve_model
