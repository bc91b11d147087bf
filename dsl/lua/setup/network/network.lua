--- From a checked network to the runtime's set-up, and to the structures of its kernels.
local copy = require("generator.record").copy
local duct_case = require "dsl.setup.network.duct_case"
local elevations = require "dsl.setup.network.elevations"
local graph = require "dsl.setup.network.graph"
local junctions = require "dsl.setup.network.junctions"
local kernels = require "generator.kernels"
local levels = require "dsl.setup.network.levels"
local lists = require "dsl.lists"
local model = require "dsl.setup.model"
local native = require "dsl.native"
local schema = require "dsl.schema.case"
local sensor = require "generator.model.signals.sensor"
local settings = require "dsl.settings"
local setup = require "dsl.setup.case"
local shared_fluids = require "dsl.setup.network.shared_fluids"
local time = require "dsl.setup.time"
local tracers = require "dsl.setup.tracers"
local views = require "dsl.setup.network.views"
local wires = require "dsl.setup.network.wires"
local words = require "dsl.words"

local network = {}

-- Each step of a duct's set-up may take the memory of so many rows of a table.
local ROWS_A_STEP = 25

local function for_each_duct(session, ducts, task)
  for _, duct in ipairs(ducts) do
    native.allow_rows(ROWS_A_STEP)
    views.within(session, duct, task)
  end
end

local function check_alike(duct, first)
  for _, name in ipairs { "heat", "temperature" } do
    if (not duct.case[name]) ~= (not first.case[name]) then
      words.refuse(name, "%s is %s, and the duct %s has %s; all ducts or none must have it", name,
        duct.case[name] and "given" or "missing", first.name, first.case[name] and "it" or "none")
    end
  end
end

local function lay_out(session, case, work)
  for _, duct in ipairs(work.ducts) do
    duct.view, duct.sensors = views.of(session, duct), {}
  end
  for_each_duct(session, work.ducts, function(duct)
    duct.case = duct_case.of(case, duct)
    elevations.incline(duct)
    duct.line = setup.route(duct.view, duct.case)
    check_alike(duct, work.ducts[1])
  end)
  elevations.settle(work.nodes, work.ducts)
  levels.settle(work.ducts)
  work.is_thermal = model.is_thermal(work.ducts[1].case)
  work.feed_temperature = shared_fluids.feed_temperature(session, case, work.nodes)
  for_each_duct(session, work.ducts, function(duct)
    duct.work = setup.begin(duct.view, duct.case, duct.line,
      { name = duct.name, feed_temperature = work.feed_temperature })
    wires.connect(work, duct)
  end)
end

local function give_faces(grid)
  local faces = {}
  for face = 0, grid.cells do faces[face + 1] = face / grid.cells * grid.length end
  grid.faces = native.keep(faces)
end

local function network_tree(duct, has_inlet)
  local sensors = {}
  for index, measure in ipairs(duct.sensors) do
    sensors[index] =
      { index, duct.work.inputs:tree(sensor.key(), measure, ("sensors[%d]"):format(index)) }
  end
  return { { "has_inlet", has_inlet }, { "sensors", sensors } }
end

-- A duct takes the structure of slopes and of unequal cells if any duct needs it. It is then more
-- likely to share a kernel.
local function finish_ducts(session, work)
  local ducts, lowest, highest = work.ducts, math.huge, -math.huge
  local function any(test) return lists.find(ducts, test) ~= nil end
  local is_uneven = any(function(duct) return duct.work.grid.faces end)
  local has_inlet = any(function(duct) return model.has_end(duct.case, "inlet") end)
  for_each_duct(session, ducts, function(duct)
    if is_uneven and not duct.work.grid.faces then give_faces(duct.work.grid) end
    for _, elevation in ipairs(duct.line.elevations) do
      lowest, highest = math.min(lowest, elevation), math.max(highest, elevation)
    end
    local tree = network_tree(duct, has_inlet)
    duct.plain, duct.structure = setup.finish(duct.view, duct.work)
    duct.structure.terms.network = tree
  end)
  local is_sloped = lowest < highest or any(function(duct) return duct.structure.sloped end)
  for _, duct in ipairs(ducts) do
    duct.structure.sloped, duct.lowest_elevation = is_sloped, lowest
  end
end

---@class Part the kernels that some ducts share, or the junctions'
---@field structure Structure
---@field view table the session, as the first of those ducts sees it

local function find_parts(session, ducts)
  local parts, numbers = {}, {}
  for_each_duct(session, ducts, function(duct)
    local signature = setup.trace(duct.view, duct.case, duct.plain, duct.structure, true)
    if not numbers[signature] then
      numbers[signature], parts[#parts + 1] = #parts,
        { structure = duct.structure, view = duct.view,
          signature = kernels.signature(duct.structure) }
    end
    duct.kernels = numbers[signature]
  end)
  return parts
end

local function add_settings(listed, duct, entries)
  for _, entry in ipairs(entries) do
    local key = views.own_key(duct, entry[1]) or entry[1]
    if not listed[key] then
      listed[key], listed[#listed + 1] = true, setmetatable({ key }, { __index = entry })
    end
  end
end

local function add_node_settings(listed, node)
  local own, key = duct_case.supplier(node), "nodes." .. node.name
  local given = node.kind == "junction" and copy(node.given, {}) or own.duct.case.ends[own.side]
  if type(given) == "table" then given.elevation, given.volume = nil, nil end
  add_settings(listed, own.duct,
    settings.list(own.duct.view, given, schema.fields.nodes[1].of, "ends." .. own.side))
  table.insert(listed, { key .. ".elevation", node.elevation, unit = "m" })
  table.insert(listed, node.kind == "junction"
    and { key .. ".volume", junctions.volume(node), unit = "m3" } or nil)
end

-- A key that all ducts share is listed once.
local function list_settings(session, case, work)
  local listed, is_schedule = {}, {}
  for_each_duct(session, work.ducts, function(duct)
    local key, own = "ducts." .. duct.name, copy(duct.case, {})
    own.ends = nil
    add_settings(listed, duct,
      { { key .. ".from", duct.given.from }, { key .. ".to", duct.given.to } })
    add_settings(listed, duct, settings.list(duct.view, own))
    for _, schedule in ipairs(duct.view.schedules) do
      is_schedule[views.own_key(duct, schedule) or schedule] = true
    end
  end)
  for _, node in ipairs(work.nodes) do add_node_settings(listed, node) end
  table.insert(listed,
    case.output.drain_rate and { "output.drain_rate", case.output.drain_rate, unit = "m3/s" })
  session.schedules = lists.filter(words.sorted_keys(is_schedule),
    function(key) return listed[key] end)
  return listed
end

-- A doubt about a key of the case's own is told of the first duct that has it.
local function gather_warnings(session, ducts)
  local told = {}
  for _, duct in ipairs(ducts) do
    for _, warning in ipairs(duct.view.warnings) do
      local key = duct.view.written_key(duct.view.spelt[warning.key] or warning.key)
      if not told[key .. warning.message] then
        told[key .. warning.message] = true
        words.warn(session, key, "%s", duct.view.written_text(warning.key, warning.message))
      end
    end
  end
end

local function plain_of(work, inputs, case)
  local first = work.ducts[1].plain
  local plain = {
    cells = 0, ducts = {}, nodes = {}, wires = work.wires, parameters = inputs.parameters,
    arrays = inputs.arrays, output = case.output, implicit_by_default = true,
    initial = { steady = first.initial.steady }, inexact_start = first.inexact_start,
    start_note = first.start_note, start_solution = first.start_solution,
  }
  for _, own in ipairs(first.arrays) do table.insert(plain.arrays, own) end
  for index, duct in ipairs(work.ducts) do
    plain.cells = plain.cells + duct.plain.cells
    plain.ducts[index] = {
      name = duct.name, from = duct.nodes.left.number - 1, to = duct.nodes.right.number - 1,
      kernels = duct.kernels, setup = { duct.plain },
    }
  end
  for index, node in ipairs(work.nodes) do
    plain.nodes[index] = {
      name = node.name, kind = node.kind, elevation = node.elevation,
      volume = junctions.volume(node),
    }
  end
  return plain
end

--- Also gives the session its `parts`, its `settings` and its `ducts`.
---@param session table
---@param case table
---@return table setup with the names of tfm_case
function network.of(session, case)
  duct_case.check(case)
  local stepping, work = time.of(session, case), { wires = {} }
  work.nodes, work.ducts = graph.of(case)
  lay_out(session, case, work)
  local inputs = shared_fluids.settle(session, case, work)
  local meetings = lists.filter(work.nodes, function(node) return node.kind == "junction" end)
  junctions.pad_supplies(meetings)
  levels.guess_backflow(work.nodes, work.ducts)
  levels.mark_shared(work.ducts)
  finish_ducts(session, work)
  tracers.check_network(case, work.ducts)
  setup.add_drain_rate(inputs, case.output,
    lists.find(work.nodes, function(node) return node.kind == "outflow" end))
  session.parts, session.ducts = find_parts(session, work.ducts), work.ducts
  local plain = setup.add_stepping(plain_of(work, inputs, case), stepping)
  if meetings[1] then
    local own, structure = junctions.of(meetings, work.ducts[1])
    plain.junctions = { own }
    table.insert(session.parts,
      { structure = structure, view = session, signature = kernels.signature(structure) })
  end
  session.settings = list_settings(session, case, work)
  gather_warnings(session, work.ducts)
  return plain
end

return network
