--- A case's `fluid`: its table for the runtime, and its densities at the reference.
local envelope = require "dsl.setup.pvt.envelope"
local fluid_of = require "dsl.setup.pvt.fluid"
local supply_table = require "dsl.setup.thermal.supplied_table"

-- In a dense phase the table's two densities meet, and the scales of the unknowns must not.
local MOST_DENSITY_RATIO = 0.9

local function span(reached)
  local least, greatest = math.huge, 0
  for _, entry in ipairs(reached) do
    least, greatest = math.min(least, entry[1]), math.max(greatest, entry[1])
  end
  return { least = least, greatest = greatest }
end

local function pvt_of(inputs)
  local session, given = inputs.session, inputs.case.fluid
  if given.kind == "pvt_table" then
    local pvt = require "dsl.setup.pvt.file" (session, given)
    session.notes["fluid.file"] = { given.file, pvt.fingerprint }
    return pvt
  end
  local black_oil = require "dsl.setup.pvt.black_oil"
  return black_oil.table(given), black_oil.check_range(session, given, inputs.temperatures)
end

local function add_parameters(inputs, fluid, phases)
  for _, name in ipairs {
    "lightness", "lightness_unit", "enthalpy_offset", "water", "liquid_water", "water_offset",
  } do
    inputs:parameter("fluid." .. name, fluid.feed[name])
  end
  inputs:parameter("fluid.gas_share", phases.upper.mass / (phases.upper.mass + phases.lower.mass))
end

---@param settled Fluids with its `pressure`
---@param inputs table
---@param reached { [1]: number, [2]: string }[] the pressures of the case, each with its key
return function(settled, inputs, reached)
  local temperature, pvt, sure = inputs.temperatures.reference, pvt_of(inputs)
  local has_water = pvt.water_fraction > 0 or inputs.adds_water
  local fluid = fluid_of(pvt, has_water, settled.pressure, temperature)
  supply_table(inputs, "fluid", fluid.table, reached, sure)
  if pvt.place_of then
    require "dsl.setup.pvt.soundness" (inputs.session, pvt, fluid.columns,
      { pressures = span(reached), temperatures = inputs.temperatures })
  end
  local phases, standard = fluid:flash(settled.pressure, temperature), fluid:standard()
  add_parameters(inputs, fluid, phases)
  settled.envelope = envelope.of(fluid)
  for _, name in ipairs { "bubble_points", "dew_points" } do
    for _, member in ipairs(settled.envelope[name].pressures[1] and { "temperatures", "pressures" }
      or {}) do
      inputs:array(("fluid.%s.%s"):format(name, member), settled.envelope[name][member])
    end
  end
  settled.real, settled.feed, settled.lower = fluid, standard.feed, phases.lower.density
  settled.upper = math.min(phases.upper.density, MOST_DENSITY_RATIO * settled.lower)
  settled.laws = { upper = "table", lower = "table" }
  settled.variable = { upper = true, lower = true }
  settled.standard = {
    upper = standard.gas, gas = standard.gas, lower = standard.oil, oil = standard.oil,
    liquid = standard.oil, water = standard.water,
  }
end
