-- Valves: their keys and checks. valve_law.lua has what both models share of their physics, and
-- each model has a valves.lua with the rest.

local declare = require "generator.model.declare"
local keys = require "generator.keys"
local valve_law = require "generator.model.valve_law"

local SIZES = { "loss", "kv", "cv", "bore" }

-- The part of itself by which an opening may change in a step.
local STEP_OF_OPENING = 0.05

local function share(name, doc)
  return keys.required(name, keys.quantity { unit = "1", least = 0, most = 1 }, doc)
end

local declaration = keys.record {
  keys.required("at", keys.quantity { unit = "m" }, "Distance along the duct. It may be an end."),
  keys.key("loss", keys.quantity { unit = "1", above = 0 },
    "K of the open valve, on the velocity in the duct there. Give this, `kv`, `cv` or `bore`."),
  keys.key("kv", keys.quantity { unit = "1", above = 0 }, "m3/h of water at a drop of 1 bar."),
  keys.key("cv", keys.quantity { unit = "1", above = 0 },
    "US gal/min of water at a drop of 1 psi."),
  keys.key("bore", keys.quantity { unit = "m", above = 0 }, "Diameter of the open valve's hole."),
  keys.key("discharge", keys.quantity { unit = "1", above = 0, most = 1 },
    ("Discharge coefficient of the `bore`. Without it, %g."):format(valve_law.DISCHARGE)),
  keys.key("x_t", keys.quantity { unit = "1", above = 0, most = 1 },
    ("The drop over the upstream pressure at which a gas chokes. Without it %g, or %g with a "
      .. "`bore`."):format(valve_law.X_T, valve_law.X_T_OF_BORE)),
  keys.key("opening", valve_law.opening_key(), "From 0, which is shut, to 1."),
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

-- What schedules show before the run. Functions are checked as it goes.
local function check_passage(duct, key, characteristic)
  local names = { key .. ".opening", "inflow.upper", "inflow.lower" }
  for _, time in ipairs(duct.breakpoints(names)) do
    local flow = duct.value(names[2], time) + duct.value(names[3], time)
    local capacity = valve_law.capacity(characteristic, duct.value(names[1], time)).detail
    if capacity < valve_law.SHUT and math.abs(flow) > 1e-12 then
      duct.refuse(names[1], "%s is shut at t = %g s while the inflow goes on, and the fluids are "
        .. "incompressible; stop the inflow as the valve shuts, or leave the valve a little open",
        key, time)
    end
  end
end

local function check(case, duct)
  for _, entry in ipairs(case.valves) do
    local key, valve = "valves." .. entry.name, entry.value
    duct.check_inside(key .. ".at", valve.at)
    duct.check_one_of(key, valve, SIZES)
    if valve.discharge and not valve.bore then
      duct.refuse(key .. ".discharge", "%s.discharge would be ignored, since the valve has no "
        .. "bore; remove it, or size the valve by its bore", key)
    end
    check_characteristic(valve.characteristic or {}, key .. ".characteristic", duct)
    if valve.x_t and not duct.compressible then
      duct.warn(key .. ".x_t", "%s.x_t has no effect, since a fluid of constant density does not "
        .. "choke; give upper.density as ideal_gas{...}", key)
    end
    if not (case.sources or duct.compressible) then
      check_passage(duct, key, valve.characteristic)
    end
  end
end

return declare.term {
  name = "valves",
  keys = {
    keys.key("valves", keys.map { of = declaration }, "Each adds the trends "
      .. "`NAME_pressure_drop`, `NAME_mass_flow`, `NAME_opening`, `NAME_choked`, "
      .. "`NAME_dissipation` and `NAME_liquid_passed`."),
  },
  check = check,
  incompressible = "generator.model.incompressible.valves",
  compressible = "generator.model.compressible.valves",
  -- Not for stability: the steps should follow a valve that moves.
  damping = function(equations)
    return valve_law.relative_rate(equations.duct.valves, STEP_OF_OPENING) / STEP_OF_OPENING, 0
  end,
}
