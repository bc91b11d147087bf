--- initial = from{}: a frame of earlier results as the case's initial profiles.
local check_duct = require "dsl.setup.restart.same_duct"
local fluids = require "dsl.setup.fluids.fluids"
local holdup = require "dsl.setup.holdup"
local native = require "dsl.native"
local remap = require "dsl.setup.restart.remap"
local stored_frame = require "dsl.setup.restart.stored_frame"
local words = require "dsl.words"

local refuse, number = words.refuse, words.number

local LARGEST = 0x1p1023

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

local function new_grid(grid, cut)
  local new = { cells = grid.cells, area = constant(cut.area), height = constant(cut.height) }
  function new.face(index)
    return grid.faces and native.entry(grid.faces, index) or (index - 1) / grid.cells * grid.length
  end
  for _, profile in ipairs(cut.profiles) do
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

local function tabulate(job, value_at, on_faces)
  local grid, index = job.grid, 0
  local function next_value()
    index = index + 1
    return value_at(index)
  end
  local values, fingerprint, least, greatest = native.sample(next_value, grid.length, grid.cells,
    on_faces, -LARGEST, LARGEST, function() job.frame:need(nil, "grid") end, grid.faces)
  table.insert(job.fingerprints, fingerprint)
  return { values = values, least = least, greatest = greatest, fingerprint = fingerprint }
end

local function stored(job, name, on_faces)
  return job.frame:need(job.frame:field(name, on_faces), name)
end

local function fractions(lower)
  return { lower = lower, upper = function(cell) return 1 - lower(cell) end }
end

local function add_flow(job, start, case)
  local old_holdup = stored(job, "holdup")
  -- A layer that has vanished is within round-off of nothing, on either side.
  job.fractions = fractions(function(cell) return math.min(math.max(old_holdup(cell), 0), 1) end)
  local mean = job.same and job.fractions.lower
    or remap.means(job.old, job.new, job.fractions.lower)
  start.holdup = tabulate(job, function(cell) return math.min(math.max(mean(cell), 0), 1) end)
  local fault = holdup.fault(case, start.holdup.least) or holdup.fault(case, start.holdup.greatest)
  if fault then
    refuse("initial.results", "initial.results has hold-ups from %s to %s; %s",
      number(start.holdup.least), number(start.holdup.greatest), fault)
  end
  local new = fractions(function(cell) return native.entry(start.holdup.values, cell) end)
  for _, name in ipairs { "upper", "lower" } do
    local velocity = stored(job, "u_" .. name, true)
    start["u_" .. name] = tabulate(job, job.same and velocity
      or remap.velocities(job.old, job.new, velocity, job.fractions[name], new[name]), true)
  end
end

-- Constant densities leave the level of pressure open, so theirs is no start for a density law.
local function pressure_of(job, case)
  if case.initial.pressure or not fluids.are_compressible(case)
    or not job.frame:field "density_upper" then
    return nil
  end
  local pressure = stored(job, "pressure")
  local at = job.same and pressure or remap.at_centres(job.old, job.new, pressure)
  return tabulate(job, at)
end

local function add_tracers(job, session, case)
  for _, entry in ipairs(case.tracers or {}) do
    local key, tracer = "tracers." .. entry.name, entry.value
    if not tracer.initial then
      if job.frame:attribute("case_key", entry.name) ~= key then
        refuse(key .. ".initial", "%s.initial is missing, and %s has no such tracer; give it",
          key, job.frame.folder)
      end
      local value = stored(job, entry.name)
      tracer.initial = tabulate(job, job.same and value
        or remap.means(job.old, job.new, value, job.fractions[tracer.fluid]))
      session.notes[key .. ".initial"] = { "from the results", tracer.initial.fingerprint }
    end
  end
end

local function take_drive(job, case)
  if case.ends ~= "periodic" or case.pressure_gradient then return end
  case.pressure_gradient = job.frame:drive()
  if not case.pressure_gradient then
    refuse("pressure_gradient", "pressure_gradient is missing, and %s has no summary.json to tell "
      .. "what drove it; give it, or finish that run", job.frame.folder)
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
---@field note string
---@field solution string the real path of the file
---@field kept fun(settings: string): table[] the parameters that say what the start must hold

---@param session table
---@param case table
---@param line table the route
---@param grid Grid
---@param cut table the section
---@return EarlierStart
return function(session, case, line, grid, cut)
  local frame = stored_frame(session, case.initial)
  local job = {
    frame = frame, grid = grid, old = old_grid(frame), new = new_grid(grid, cut), fingerprints = {},
  }
  check_duct(frame, job.old, job.new, line, cut)
  job.same = is_same_grid(job.old, job.new, line.length)
  local start = { solution = frame.real_path }
  add_flow(job, start, case)
  start.pressure = pressure_of(job, case)
  case.initial.derived = { { "initial.frame", frame.time, unit = "s",
    fingerprint = native.fingerprint(job.fingerprints) } }
  add_tracers(job, session, case)
  take_drive(job, case)
  start.note = words.printable(("the frame at t = %.9g s of %s%s"):format(frame.time, frame.folder,
    job.same and "" or (", from its %d cells"):format(frame.cells)))

  function start.kept(settings)
    local own = start.pressure and density_settings(settings)
    if not own or own ~= density_settings(frame:attribute "settings") then
      return job.same and {}
        or { { name = "initial.liquid_inventory", value = frame:trend "liquid_inventory" } }
    end
    return {
      { name = "initial.liquid_inventory", value = frame:trend "liquid_inventory" },
      { name = "initial.mass_upper", value = frame:trend "mass_upper" },
      { name = "initial.mass_lower", value = frame:trend "mass_lower" },
    }
  end
  return start
end
