--- initial = from{}: a frame of earlier results as the case's initial profiles.
local check_duct = require "dsl.setup.restart.same_duct"
local model = require "dsl.setup.model"
local holdup = require "dsl.setup.holdup"
local native = require "dsl.native"
local remap = require "dsl.setup.restart.remap"
local stored_frame = require "dsl.setup.restart.stored_frame"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local function constant(value)
  return function() return value end
end

local function old_grid(frame)
  local function size(variable, attribute)
    return frame:fixed(variable, frame.cells)
      or constant(frame:need(tonumber(frame:attribute(attribute)), attribute))
  end
  return {
    cells = frame.cells, face = frame.face, area = size("area", "duct_area"),
    height = size("section_height", "duct_height"),
  }
end

local function new_grid(grid, section)
  local new = {
    cells = grid.cells, area = constant(section.area), height = constant(section.height),
  }
  function new.face(index)
    return grid.faces and native.entry(grid.faces, index) or (index - 1) / grid.cells * grid.length
  end
  for _, profile in ipairs(section.profiles) do
    new[profile.name:match "%a+$"] = function(cell) return native.entry(profile.values, cell) end
  end
  return new
end

local function is_same_grid(old, new, length)
  for face = 1, old.cells == new.cells and old.cells or 0, 1 + old.cells // 20000 do
    if math.abs(old.face(face) - new.face(face)) > 1e-12 * length then return false end
  end
  return old.cells == new.cells
end

local function tabulate(restart, value_at, on_faces)
  local values, fingerprint, least, greatest =
    restart.grid:tabulate(value_at, on_faces, function() restart.frame:need(nil, "grid") end)
  table.insert(restart.fingerprints, fingerprint)
  return { values = values, least = least, greatest = greatest, fingerprint = fingerprint }
end

local function stored(restart, name, on_faces)
  return restart.frame:need(restart.frame:field(name, on_faces), name)
end

local function fractions(lower)
  return { lower = lower, upper = function(cell) return 1 - lower(cell) end }
end

local function clamped(fraction)
  return function(cell) return math.min(math.max(fraction(cell), 0), 1) end
end

local function add_flow(restart, start, case)
  local old_holdup = stored(restart, "holdup")
  -- Where a layer has vanished, round-off may have left the hold-up just outside 0 to 1.
  restart.fractions = fractions(clamped(old_holdup))
  local mean = restart.same and restart.fractions.lower
    or remap.means(restart.old, restart.new, restart.fractions.lower)
  start.holdup = tabulate(restart, clamped(mean))
  local fault = holdup.fault(case, start.holdup.least) or holdup.fault(case, start.holdup.greatest)
  if fault then
    refuse("initial.results", "initial.results has hold-ups from %s to %s; %s",
      number(start.holdup.least), number(start.holdup.greatest), fault)
  end
  local new = fractions(function(cell) return native.entry(start.holdup.values, cell) end)
  for _, name in ipairs { "upper", "lower" } do
    local velocity = stored(restart, "u_" .. name, true)
    start["u_" .. name] = tabulate(restart, restart.same and velocity
      or remap.velocities(restart.old, restart.new, velocity, restart.fractions[name], new[name]),
      true)
  end
end

-- A run with constant densities knows its pressure only up to a constant, so that pressure cannot
-- start a compressible case.
local function pressure_of(restart, case)
  if case.initial.pressure or not model.is_compressible(case)
    or not restart.frame:field "density_upper" then
    return nil
  end
  local pressure = stored(restart, "pressure")
  return tabulate(restart,
    restart.same and pressure or remap.at_centres(restart.old, restart.new, pressure))
end

local function add_tracers(restart, start, session, case)
  start.restored_tracers = {}
  for _, entry in ipairs(case.tracers or {}) do
    local key, tracer = "tracers." .. entry.name, entry.value
    if not tracer.initial then
      start.restored_tracers[entry.name] = true
      if restart.frame:attribute("case_key", entry.name) ~= key then
        refuse(key .. ".initial", "%s.initial is missing, and %s has no such tracer; give it",
          key, restart.frame.folder)
      end
      local value = stored(restart, entry.name)
      tracer.initial = tabulate(restart, restart.same and value
        or remap.means(restart.old, restart.new, value, restart.fractions[tracer.fluid]))
      session.notes[key .. ".initial"] = { "from the results", tracer.initial.fingerprint }
    end
  end
end

local function on_cells(restart, name, convert)
  local value = restart.frame:field(name)
  if not value then return nil end
  value = restart.same and value or remap.at_centres(restart.old, restart.new, value)
  return tabulate(restart, convert and function(cell) return convert(value(cell)) end or value)
end

local function add_thermal(restart, start, session, case)
  start.temperature = case.heat and on_cells(restart, "temperature")
  local water = case.fluid
    and on_cells(restart, "water_fraction", function(value) return math.max(value, 0) end)
  start.has_water = water and water.greatest > 0
  function start.composition(feed)
    function start.lightness_of(value) return feed.lightness + value / feed.lightness_unit end
    return { water = water, lightness = on_cells(restart, "lightness", start.lightness_of) }
  end
  function start.rings(count)
    local rings, stored_count = {}, 0
    while restart.frame:field("wall_temperature_" .. stored_count + 1) do
      stored_count = stored_count + 1
    end
    for ring = 1, stored_count == count and count or 0 do
      rings[ring] = on_cells(restart, "wall_temperature_" .. ring)
    end
    if stored_count > 0 and stored_count ~= count then
      words.warn(session, "initial.results", "initial.results has a wall of %d rings, and this "
        .. "case one of %d, so the wall starts with the temperatures of steady conduction",
        stored_count, count)
    end
    return rings
  end
end

local function take_drive(restart, case)
  if case.ends ~= "periodic" or case.pressure_gradient then return end
  case.pressure_gradient = restart.frame:drive()
  if not case.pressure_gradient then
    refuse("pressure_gradient", "pressure_gradient is missing, and %s has no summary.json to tell "
      .. "what drove it; give it, or finish that run", restart.frame.folder)
  end
end

-- The settings that decide a fluid's mass, from a flat JSON object.
local function density_settings(json)
  local found = {}
  for key, value in (json or ""):gmatch('"([%w_.]+)": ([^,}]*)') do
    if key:find "^%a+%.density" or key:find "^ends%.%a+%.volume$" then
      found[#found + 1] = key .. "=" .. (tonumber(value) and ("%.9g"):format(value) or value)
    end
  end
  return table.concat(found, " ")
end

---@class EarlierStart the members of tfm_initial, and these
---@field pressure table|nil
---@field temperature table|nil
---@field has_water boolean|nil
---@field composition fun(feed: Feed): { lightness: table?, water: table? }
---@field lightness_of fun(stored: number): number once `composition` has been called
---@field restored_tracers table<string, true>
---@field rings fun(count: integer): table[] the temperatures of a wall, if it has as many rings
---@field note string
---@field solution string the real path of the file
---@field kept fun(settings: string): table[] the totals that the start must keep, as parameters

---@param session table
---@param case table
---@param line table the route
---@param grid Grid
---@param section table the section
---@param duct string|nil its name in a network
---@return EarlierStart
return function(session, case, line, grid, section, duct)
  local frame = stored_frame(session, case.initial, duct)
  local old, new = old_grid(frame), new_grid(grid, section)
  local restart = { frame = frame, grid = grid, old = old, new = new, fingerprints = {} }
  check_duct(frame, old, new, line, section)
  restart.same = is_same_grid(old, new, line.length)
  local start = { solution = frame.real_path }
  add_flow(restart, start, case)
  start.pressure = pressure_of(restart, case)
  if model.is_thermal(case) then add_thermal(restart, start, session, case) end
  case.initial.derived = { { "initial.frame", frame.time, unit = "s",
    fingerprint = native.fingerprint(restart.fingerprints) } }
  add_tracers(restart, start, session, case)
  take_drive(restart, case)
  start.note = words.printable(("the frame at t = %.9g s of %s%s"):format(frame.time, frame.folder,
    (restart.same or duct) and "" or (", from its %d cells"):format(frame.cells)))

  --- Its value in the frame, if those results have such a trend.
  function start.trend(name) return frame:has_trend(name) and frame:trend(name) end

  --- The same for a trend of the whole network, which they must have unless it is optional.
  function start.of_network(name, is_optional) return frame:of_file(name, is_optional) end

  function start.kept(settings)
    local function total(name) return { name = "initial." .. name, value = frame:trend(name) } end
    if start.pressure and not model.is_thermal(case)
      and density_settings(settings) == density_settings(frame:attribute "settings") then
      return { total "liquid_inventory", total "mass_upper", total "mass_lower" }
    end
    return restart.same and {} or { total "liquid_inventory" }
  end
  return start
end
