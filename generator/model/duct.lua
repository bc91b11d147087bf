-- The duct: what the case says, as expressions. It is the first of the three records that a term
-- sees. The state (state.lua) follows from the unknowns, and terms add to the equations
-- (equations.lua).

local context = require "generator.context"
local graph = require "generator.compiler.graph"
local record = require "generator.record"
local section_of = require "generator.model.section"
local side_of = require "generator.model.side"
local terms = require "generator.model.terms"

local ducts, Duct = {}, {}

-- Slips and flows below this part of sqrt(g H) are round-off.
local NEGLIGIBLE_SPEED = 1e-9

local EARTH_GRAVITY = 9.81

-- A state that follows another is late by the time in which this speed crosses the shortest cell.
-- That is faster than any sound, and does not shorten an explicit step by much.
local SIGNAL_SPEED = 3000

-- In the search for a steady state it is late by this many steps, so that its round-off is small.
local SEEKING_LAG = 100

---@class Duct
local new_duct = record.define("the duct", {
  "structure", "tables", -- what selects this kernel, and the tables that describe it
  "compressible", "advection", "conserve", "sloped", -- as the case has them
  "dissipative", -- the scheme is not "central", so a layer may vanish
  "gravity", "reference", -- g, and the reference section
  "typical_gravity", -- a g for scales, which is never zero
  "negligible_speed", -- a speed of round-off
  "densities", -- of each fluid, by name; at the reference pressure if they depend on it
  "medium?", "reference_pressure?", -- of compressible fluids: see media/
  "thermal?", -- of fluids that have a temperature: see `add_medium`
  "viscosities?", "tension?", -- in a uniform flow of such fluids
  "sides", "inlet?", -- both ends, and the one that prescribes the flows
  "network?", -- the keys of terms/network.lua, if it is part of one
  "lagged_flow?", -- in a network: a superficial velocity that follows the flow slowly
  "wires", -- unknowns that the runtime fills with what is measured elsewhere in the network
  "periodic", "has_wall", "has_outlet",
  "free_total_flow", -- incompressible fluids whose summed flow no end prescribes
  "given", -- the keys of each active term, by the term's name
  "unknowns", "field_unknowns", -- the model's own, by name; and all that lie on the grid
  "own_states", "measures", -- see `integrate` and `measure`
  "extensions", -- see `extend`
  "dampings", -- functions (equations) of how fast a device answers, which limits explicit steps
  "wells", -- the reservoirs that feed the duct: see reservoir_law.lua
  "guessed_losses", -- functions (equations) of the pressure that a steady flow loses on each face
  "settings", -- numbers of single fittings, each {record, value}, which are computed first
  "costly", -- values that are read from the pass that computes them, and not written out again
  "stiff_weight", "stiff_step", -- the factor and the step of what an IMEX method takes implicitly
  "regularised", "resisted", -- a term acts on short waves; a force selects an equilibrium
  "one_fluid?", -- in a uniform flow: a vanishing layer leaves its wall to the other fluid
  -- Terms and ends add these in `declare`.
  "drive?", "valves?", "pumps?", "sources?", "manufactured?",
  "suction_relief", -- the part of the slip's suction that an interface pressure cancels
  "flux_limits", -- incompressible: functions (state, flux) that limit what crosses a face
  "donor_limits", -- compressible: functions (state, fluid, from_left, from_right) that do so
}, Duct)

--- Adds an unknown: a field if the row has a `grid`, and else one number.
---@param row Quantity
---@return Unknown
function Duct:unknown(row)
  local unknown = self.tables:unknown(row)
  if row.grid then table.insert(self.field_unknowns, unknown) end
  return unknown
end

local function require_pressure(duct, key)
  assert(duct.compressible, key .. " follows the state, so its declaration needs `needs_pressure`")
end

---@class OwnState
---@field key string of the case, which also names it in a checkpoint
---@field unit string
---@field initial Expression
---@field scale Expression its typical size, against which its error counts
---@field rate (fun(value: Node): Expression)|nil without it, set the rate of the second result
---@field first Expression|nil takes the place of `initial` once the duct has its first state
---@field damping Expression|nil how fast it answers a change of itself, which limits explicit steps

--- Adds a number that is integrated in time with the flow. A steady start makes its rate zero.
---@param own OwnState
---@return Node value
---@return { rate: Expression, first: Expression?, damping: Expression? }
function Duct:integrate(own)
  require_pressure(self, own.key)
  local unknown = self:unknown { name = own.key, unit = own.unit, traits = { "SETTLES" } }
  local state = {
    unknown = unknown, initial = own.initial, scale = own.scale, first = own.first,
    damping = own.damping, rate = own.rate and own.rate(unknown.value),
  }
  table.insert(self.own_states, state)
  return unknown.value, state
end

--- The shortest time in which a state should follow another.
---@return Node
function Duct.lag()
  return graph.where(context.seeking_steady, SEEKING_LAG * context.step,
    context.shortest_cell / SIGNAL_SPEED)
end

--- Adds a state that follows `target`, and is late by `lag` or else by as little as it can be.
---@param own { key: string, unit: string, initial: Expression, scale: Expression,
--- target: Expression, lag: Expression? }
---@return Node
function Duct:follow(own)
  local lag = graph.max(self:lag(), own.lag or 0)
  return (self:integrate {
    key = own.key, unit = own.unit, initial = own.initial, scale = own.scale, first = own.target,
    damping = 1 / lag, rate = function(value) return (own.target - value) / lag end,
  })
end

--- Lets a signal or an end add to a routine, as a term's `routines` do.
---@param name string of the routine
---@param extension fun(routine: Routine, equations: Equations)
function Duct:extend(name, extension)
  table.insert(self.extensions, { routine = name, add = extension })
end

--- The present value of a trend, such as "pressure_left". The trends are made last, so this is a
--- placeholder until then.
---@param trend string|fun(equations: Equations, routines: Routine[]): Node or any other number
---@param guess Expression stands in for it until the duct has its first state
---@param key string of the case, for an error
---@return Node
function Duct:measure(trend, guess, key)
  require_pressure(self, key)
  local placeholder = graph.number(("measure_%d"):format(#self.measures + 1))
  table.insert(self.measures, { node = placeholder, trend = trend, guess = guess, key = key })
  return placeholder
end

--- The condition on faces that a valve or a pump lies there. The duct must have one.
---@return Node
function Duct:is_fitted()
  return graph.less(0.5, (self.valves and self.valves:scatter("here", 1) or 0)
    + (self.pumps and self.pumps:scatter("here", 1) or 0))
end

--- Marks a value as too costly to write out again at an end or a fitting.
---@param value Expression
---@return Node
function Duct:keep(value)
  self.costly[graph.node(value)] = true
  return graph.node(value)
end

--- The integral of a density over the duct's volume.
---@param space Space
---@param density Expression
---@param left_out Node|nil a condition for the faces that do not count
---@return Node
function Duct:integral(space, density, left_out)
  return self.reference.area * space.integral(density, left_out)
end

--- The duct's volume in m3.
---@param space Space
---@return Node
function Duct:volume(space)
  return space.varying and space.line_integral(space.given("section.area", "m2"))
    or self.reference.area * context.length
end

--- Each active term in this model's form, with its keys. With `listed`, also those that are not
--- active but keep their lines in the budget.
---@param listed boolean|nil
---@return fun(): Term, table|nil
function Duct:terms(listed)
  local index = 0
  return function()
    for next_index = index + 1, #terms do
      local term = terms[next_index]
      if self.given[term.name] or listed and term.always_listed then
        index = next_index
        return term:form(self.compressible), self.given[term.name]
      end
    end
  end
end

local function add_fluids(duct)
  for _, name in ipairs { "upper", "lower" } do
    duct.densities[name] = duct.tables:parameter {
      name = name .. ".density", unit = "kg/m3", description = "At any reference pressure.",
    }
  end
  if not duct.compressible then return end
  duct.reference_pressure = duct.tables:parameter {
    name = "reference_pressure", unit = "Pa", description = "At which the densities are given.",
  }
  duct.tables:mark(duct.reference_pressure, "FIXED")
end

-- The duct's `thermal` has the keys `heat` or `temperature`, the unknowns `energy` and `rings`, and
-- what thermal/cells.lua keeps there.
local function add_medium(duct)
  local given = duct.given.thermal
  if not given then
    duct.medium = require "generator.model.media.barotropic" (duct)
    return
  end
  duct.thermal = {
    heat = given.heat, temperature = given.temperature, rings = {}, properties = {}, slopes = {},
  }
  duct.medium = given.table and require("generator.model.media.tabulated").of(duct, given.table)
    or require("generator.model.media.separate").of(duct, given.fluids)
end

local function add_ends(duct, bind)
  for index, name in ipairs { "left", "right" } do
    local side = side_of(duct, name, bind(duct.structure[name], duct))
    duct.sides[index], duct.periodic = side, side.role == "joined"
    duct.inlet = side.role == "inlet" and side or duct.inlet
    duct.has_wall = duct.has_wall or side.role == "wall"
    duct.has_outlet = duct.has_outlet or side.role == "outlet"
  end
  duct.free_total_flow = not (duct.inlet or duct.has_wall or duct.compressible)
end

---@param structure Structure
---@param tables Tables
---@param bind fun(tree: table, duct: Duct): table gives the keys of a term or an end as expressions
---@return Duct
function ducts.of(structure, tables, bind)
  local duct = new_duct {
    structure = structure, tables = tables, compressible = structure.laws ~= nil,
    advection = structure.advection, conserve = structure.conserve, sloped = structure.sloped,
    dissipative = structure.advection ~= "central", reference = section_of(structure.section, {}),
    gravity = tables:parameter {
      name = "gravity", unit = "m/s2", description = "Acceleration of gravity.",
    },
    stiff_weight = structure.stiff_weight or 1,
    stiff_step = structure.stiff_weight and context.stiff_step or context.step,
    has_wall = false, has_outlet = false, regularised = false, suction_relief = 0,
    densities = {}, sides = {}, given = {}, field_unknowns = {}, own_states = {}, measures = {},
    wires = {}, extensions = {}, dampings = {}, wells = {}, guessed_losses = {},
    settings = {}, costly = {}, flux_limits = {}, donor_limits = {},
  }
  duct.typical_gravity = graph.where(graph.less(0, duct.gravity), duct.gravity, EARTH_GRAVITY)
  duct.negligible_speed = NEGLIGIBLE_SPEED
    * graph.sqrt(duct.typical_gravity * duct.reference.height)
  duct.unknowns = { time = duct:unknown { name = "time", unit = "s", description = "time" } }
  add_fluids(duct)
  for _, term in ipairs(terms) do duct.given[term.name] = bind(structure.terms[term.name], duct) end
  duct.network = duct.given.network
  if duct.compressible then add_medium(duct) end
  for term in duct:terms() do duct.regularised = duct.regularised or term.regularises ~= nil end
  add_ends(duct, bind)
  return duct
end

return ducts
