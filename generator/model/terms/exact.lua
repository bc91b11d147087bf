-- A case's exact solution: its fields as results, and whether they suit the duct.

local context = require "generator.context"
local declare = require "generator.model.declare"
local graph = require "generator.compiler.graph"
local keys = require "generator.keys"

local abs, less = graph.abs, graph.less

local FIELDS = {
  { name = "holdup", unit = "1", doc = "Hold-up." },
  { name = "u_upper", unit = "m/s", doc = "Velocity of the upper fluid.", grid = "face" },
  { name = "u_lower", unit = "m/s", doc = "Velocity of the lower fluid.", grid = "face" },
  { name = "pressure", unit = "Pa", doc = "At the interface. Only its differences count where "
    .. "incompressible fluids have no outflow." },
}

-- What the fields may miss, as a part of their size.
local ALLOWED, ALLOWED_IF_MANUFACTURED = 1e-3, 1e-6

-- A similarity solution has no value at t = 0, so the first frame takes it this late, in seconds.
local FIRST_TIME = 1e-12

local declaration = {}
for index, field in ipairs(FIELDS) do
  declaration[index] = keys.key(field.name,
    keys.formula { arguments = { "s", "t" }, unit = field.unit, role = "exact" }, field.doc)
end
local function manufactured_key(doc) return keys.key("manufactured", keys.boolean {}, doc) end
table.insert(declaration, manufactured_key("Adds the sources and the initial state that make "
  .. "these fields a solution."))

local function fields_at(duct, exact, place, time)
  local fields = {}
  for _, field in ipairs(FIELDS) do
    fields[field.name] = exact[field.name] and graph.node(exact[field.name](place, time))
  end
  if not exact.manufactured then return fields end
  fields.u_lower = fields.u_lower or graph.node(0)
  fields.u_upper = fields.u_upper or duct.compressible and graph.node(0)
    or -fields.holdup * fields.u_lower / (1 - fields.holdup)
  return fields
end

local function now(space, exact)
  return exact.manufactured and space.time() or graph.max(space.time(), FIRST_TIME)
end

local function add_fields(routine, equations, given)
  local duct, space, results = equations.duct, equations.space, equations.duct.tables.fields
  local on_cells = fields_at(duct, given.exact, space.position "cell", now(space, given.exact))
  local on_faces = fields_at(duct, given.exact, space.position "face", now(space, given.exact))
  if on_cells.pressure and not (duct.compressible or duct.has_outlet) then
    local mean = on_cells.pressure.uniform and on_cells.pressure
      or space.line_integral(on_cells.pressure) / context.length
    on_cells.pressure, on_faces.pressure = on_cells.pressure - mean, on_faces.pressure - mean
  end
  for number, row in ipairs { table.unpack(results) } do
    if on_cells[row.name] then
      routine:field({
        name = "exact_" .. row.name, unit = row.unit, grid = row.grid, traits = { "EXACT" },
        description = "exact " .. row.description, value = number - 1,
      }, (row.grid == "face" and on_faces or on_cells)[row.name],
        row.grid == "cell" and on_faces[row.name])
    end
  end
end

-- A fluid's superficial velocity, or its velocity if the hold-up is not known.
local function flux_of(fields, name)
  local holdup, velocity = fields.holdup, fields["u_" .. name]
  return velocity and velocity * (not holdup and 1 or name == "lower" and holdup or 1 - holdup)
end

-- Gives the function that stops the run if two values differ by more than a field's range allows.
local function comparing(routine, equations, exact, time)
  local space = equations.space
  local allowed = exact.manufactured and ALLOWED_IF_MANUFACTURED or ALLOWED
  return function(name, field, value, wanted, text)
    local size = space.largest(field) + space.largest(-field) + 1e-3 * space.largest(abs(field))
    local key = "exact" .. (exact[name] and "." .. name or "")
    routine:halt(graph.all(exact.manufactured and 1 or context.starting,
      less(allowed * size + equations.duct.negligible_speed, abs(value - wanted))), key,
      key .. " breaks " .. text .. ", at t = %.6g s", value, wanted, time)
  end
end

local function check_volume(equations, fields, compare)
  local duct, space = equations.duct, equations.space
  local is_whole = fields.holdup and fields.u_upper and fields.u_lower
  if duct.compressible or duct.sources or not is_whole then return end
  local area = equations.state.section.area
  local total = area * (flux_of(fields, "upper") + flux_of(fields, "lower"))
  compare("u_upper", area * flux_of(fields, "lower"), -space.largest(-total), space.largest(total),
    "the volume constraint: incompressible fluids have the same summed flow everywhere, but these "
    .. "fields' runs from %.6g to %.6g m3/s")
end

local function check_wall(side, fields, compare)
  for _, name in ipairs { "upper", "lower" } do
    local flux = flux_of(fields, name)
    if flux then
      compare("u_" .. name, flux, side.at(flux), 0, "the closed " .. side.name .. " end: the "
        .. name .. " fluid passes it at %.6g m/s, and not at %g")
    end
  end
end

local function check_seam(duct, fields, compare)
  for _, field in ipairs(FIELDS) do
    local value = fields[field.name]
    local rise = field.name == "pressure" and not duct.compressible and duct.drive * context.length
    if value then
      compare(field.name, value, duct.sides[2].at(value), duct.sides[1].at(value) + (rise or 0),
        "the periodic ends: it is %.9g at the right end, where the left end asks for %.9g")
    end
  end
end

local function check_open_end(equations, side, fields, compare)
  local duct, pressure = equations.duct, fields.pressure
  if side.pressure and pressure then
    compare("pressure", pressure, side.at(pressure), side.pressure,
      "the " .. side.name .. " end: it is %.9g Pa there, where the " .. side.kind .. " has %.9g Pa")
  end
  if side ~= duct.inlet or not fields.holdup or duct.compressible and not pressure then return end
  for _, name in ipairs { "upper", "lower" } do
    local flux = flux_of(fields, name)
    flux = flux and flux
      * (duct.compressible and duct.medium[name].ratio(pressure - duct.reference_pressure) or 1)
    if flux then
      compare("u_" .. name, flux, side.inward * side.at(flux), side.superficial_velocity[name],
        "the " .. side.name .. " end: it brings in a superficial velocity of %.6g m/s, where the "
        .. side.kind .. " has %.6g m/s")
    end
  end
end

-- An outlet has a condition of its own on the waves that could come in, which no source can lift.
local function check_outlet(routine, equations, exact, side, time, stop)
  local duct, space = equations.duct, equations.space
  local place, nudge = space.position "face", 1e-4
  local fields, later, further = fields_at(duct, exact, place, time),
    fields_at(duct, exact, place, time + nudge * stop),
    fields_at(duct, exact, place + side.inward * nudge * context.length, time)
  for _, name in ipairs { "holdup", "u_lower" } do
    local value = fields[name]
    local change = side.at(abs(later[name] - value) + abs(further[name] - value)) / nudge
    routine:warn(less(ALLOWED * space.largest(abs(value)), change), "exact." .. side.name,
      "exact." .. name .. " changes at the " .. side.name .. " end, along the duct or in time. The "
      .. side.kind .. " there takes the flow beyond it as uniform, so the errors will not fall "
      .. "with the cells. Keep the fields constant near that end")
  end
end

-- The signals of an open end are known only at the present time. The rest is tried at two others.
local function check_fields(routine, equations, given)
  local duct, space, exact = equations.duct, equations.space, given.exact
  local stop = duct.tables:parameter { name = "time.stop", unit = "s" }
  for index, time in ipairs { now(space, exact), stop / math.exp(1), stop / math.sqrt(2) } do
    local fields = fields_at(duct, exact, space.position "face", time)
    local compare = comparing(routine, equations, exact, time)
    if duct.periodic then check_seam(duct, fields, compare) end
    for _, side in ipairs(duct.sides) do
      if side.role == "wall" then check_wall(side, fields, compare) end
      if index == 1 then check_open_end(equations, side, fields, compare) end
      if side.pressure and exact.manufactured then
        check_outlet(routine, equations, exact, side, time, stop)
      end
    end
    check_volume(equations, fields_at(duct, exact, space.position "cell", time), compare)
  end
end

return declare.term {
  name = "exact",
  keys = {
    keys.key("exact", keys.record(declaration),
      "An [exact solution](integrators.md#exact-solutions). "
      .. "Each field that it has adds the result `exact_NAME`."),
    manufactured_key "The same as `exact.manufactured`.",
  },
  declare = function(duct, given) duct.manufactured = given.exact.manufactured end,
  forces = function(duct, given)
    if not given.exact.manufactured then return {} end
    return { require("generator.model.manufactured").force(duct, function(space)
      return fields_at(duct, given.exact, space.position(), space.time())
    end) }
  end,
  routines = { observe = add_fields, check = check_fields },
}
