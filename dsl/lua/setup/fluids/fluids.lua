--- The two fluids' densities, and the pressure at which those count.
local first_value = require "dsl.setup.first_value"
local model = require "dsl.setup.model"
local native = require "dsl.native"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local fluids = {}

local NAMES = { "upper", "lower" }

--- A constant-density fluid is made slightly compressible, with this speed of sound. A duct full of
--- it would otherwise have no pressure. For water, 10 bar then change the volume by 4e-7.
local CONSTANT_SOUND_SPEED = 5e4

--- A fluid that is lighter than this at standard conditions is a gas there.
local HEAVIEST_GAS = 20

---@param session table
---@param case table
---@param initial table|nil the profile of initial.pressure
---@return number|nil the first value of an outlet's key `pressure`
---@return { [1]: number, [2]: string }[] the pressures that it is sure to reach, with their keys
function fluids.pressures(session, case, initial)
  local reference, reached = nil, {}
  for _, side in ipairs { "left", "right" } do
    local key, given, role = ("ends.%s.pressure"):format(side), model.end_of(case, side)
    local first, values = first_value(session, case, role == "outlet" and given.pressure,
      { key = key, name = "pressure", unit = "Pa" })
    if first then
      if first <= 0 or first ~= first then
        refuse(key, "%s is %s, but a compressible fluid needs the absolute pressure there; give "
          .. 'one such as "1 bar" or "5 barg"', key, number(first, "Pa"))
      end
      reference = first
      for _, value in ipairs(values) do reached[#reached + 1] = { value, key } end
    end
  end
  if initial then
    reached[#reached + 1] = { initial.least, "initial.pressure" }
    reached[#reached + 1] = { initial.greatest, "initial.pressure" }
  end
  return reference, reached
end

--- The reference pressure is an outlet's, or else the middle of the initial ones.
---@param at_outlet number|nil
---@param reached { [1]: number, [2]: string }[]
---@return number
---@return { [1]: number, [2]: string }[] reached
function fluids.reference_of(at_outlet, reached)
  if not reached[1] then
    refuse("initial.pressure", "initial.pressure is missing. A compressible fluid needs a level of "
      .. 'pressure, and no outflow sets one; give an absolute pressure such as "1 bar"')
  end
  return at_outlet or (reached[1][1] + reached[2][1]) / 2, reached
end

local function fit(law, reference)
  local breaks = law.breaks or require("dsl.setup.fluids.densities").ladder(reference,
    function(pressure) return law.at(pressure) > 0 end)
  return require("dsl.setup.fluids.law_fit").rows(law.at, breaks, reference)
end

local function add_laws(settled, session, case, inputs, reached)
  local densities = require "dsl.setup.fluids.densities"
  local reference, laws = settled.pressure, settled.density_laws
  for _, name in ipairs(NAMES) do
    local key, given = name .. ".density", case[name].density
    local constant = type(given) == "number"
    -- The central scheme lets no duct run full, so there it is enough that the other fluid gives
    -- way.
    local rigid = constant and case.scheme.advection == "central" and not inputs.temperatures
      and type(case[name == "upper" and "lower" or "upper"].density) ~= "number"
    local slope = constant and (rigid and 0 or CONSTANT_SOUND_SPEED ^ -2)
    local function barotropic(form)
      return constant
        and { slope = slope, at = function(p) return given + slope * (p - reference) end }
        or densities.law_of(session, form, key, reference)
    end
    local law = inputs.temperatures
      and require("dsl.setup.thermal.separate_fluids").law(inputs, name, reference, barotropic)
      or barotropic(given)
    constant = constant and not case[name].expansion
    for _, pressure in ipairs(reached) do
      densities.check_range(law, key, table.unpack(pressure))
    end
    laws[name], settled[name], settled.variable[name] = law, law.at(reference), not constant
    settled.standard[name] = settled.standard[name] or law.standard
    settled.laws[name] = rigid and "rigid" or constant and "constant"
      or law.slope and "linear" or "fitted"
    if law.slope then
      inputs:parameter(name .. ".compressibility", law.slope / settled[name])
    else
      inputs:parameter(name .. ".least_pressure", law.least)
      inputs:parameter(name .. ".most_pressure", law.most)
    end
  end
  for _, name in ipairs(NAMES) do
    local law, given = laws[name], case[name].density
    local rows = not (laws.upper.slope and laws.lower.slope) and fit(law, reference) or nil
    settled.rows[name] = rows
    if type(given) == "function" or type(given) == "table" and given.kind == "csv" then
      session.notes[name .. ".density"] = { ("%s, from %.6g to %.6g Pa"):format(
        type(given) == "function" and "function(p)" or given.file, law.least, law.most),
        native.fingerprint({ settled[name], law.at(law.least),
          law.at(math.sqrt(law.least * law.most)), law.at(law.most),
          law.at(math.min(1.5 * reference, law.most)), #rows }) }
    end
    if type(given) ~= "number" then
      case[name].derived = { { name .. ".reference_density", settled[name], implied = true,
        unit = ("kg/m3 at %.7g Pa"):format(reference) } }
    end
  end
end

---@class Fluids
---@field upper number its density, at the reference pressure
---@field lower number
---@field standard table<string, number> densities at standard conditions, where they are known
---@field laws table<string, string>|nil see Structure
---@field variable table<string, boolean> the density is a law
---@field pressure number|nil the reference
---@field rows table<string, number[]> of each tfm_law
---@field density_laws table<string, DensityLaw> of compressible fluids that are no `fluid`
---@field real RealFluid|nil of a case with `fluid`
---@field envelope table<string, Curve>|nil its phase envelope
---@field feed table<string, number>|nil its mass for a standard volume of its oil, liquid and gas

--- Also gives the runtime the fluids' parameters.
---@param session table
---@param case table
---@param inputs table
---@param reference number|nil the pressure, of compressible fluids
---@param reached { [1]: number, [2]: string }[]|nil
---@return Fluids
function fluids.of(session, case, inputs, reference, reached)
  local settled = { upper = case.upper.density, lower = case.lower.density, rows = {},
    variable = {}, density_laws = {},
    standard = { upper = case.upper.standard_density, lower = case.lower.standard_density } }
  if reference then
    settled.pressure, settled.laws = reference, {}
    inputs:parameter("reference_pressure", reference)
    if case.fluid then
      require "dsl.setup.thermal.real_fluid" (settled, inputs, reached)
    else
      add_laws(settled, session, case, inputs, reached)
    end
  end
  if settled.upper > settled.lower then
    refuse("upper.density", "upper.density is %s, heavier than lower.density at %s; swap the "
      .. "fluids, so that the lighter one is on top", number(settled.upper, "kg/m3"),
      number(settled.lower, "kg/m3"))
  end
  for _, name in ipairs(NAMES) do
    inputs:parameter(name .. ".density", settled[name])
    local viscosity = case[name].viscosity
    inputs:parameter(name .. ".viscosity", type(viscosity) == "number" and viscosity or 0)
    local standard = settled.standard[name]
    if standard then inputs:parameter(name .. ".standard_density", standard) end
  end
  return settled
end

local function note_conditions(fluid, name, density, conditions)
  fluid.derived, fluid.conditions = fluid.derived or {}, fluid.conditions or {}
  for _, text in ipairs(conditions) do
    if not fluid.conditions[name .. text] then
      fluid.conditions[name .. text] = true
      table.insert(fluid.derived, { name .. ".standard_conditions", implied = true,
        density and ("%s; a Sm3 is %.7g kg"):format(text, density) or text })
    end
  end
end

--- Until the result is closed, a volume at standard conditions is read as an amount of this fluid.
---@param case table
---@param settled Fluids
---@param name string
---@param unit string of the flow that is wanted
---@return table|nil
function fluids.counting(case, settled, name, unit)
  local density = settled.standard[name]
  if not density or unit ~= "kg/s" and unit ~= "m3/s" then return nil end
  native.count_standard(unit == "kg/s" and density or density / (settled[name] or density),
    unit:sub(1, 2), density < HEAVIEST_GAS)
  return setmetatable({}, { __close = function()
    note_conditions(case.fluid or case[name], name, name ~= "liquid" and density,
      native.count_standard())
  end })
end

return fluids
