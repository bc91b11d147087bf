--- What the host calls: from a case file to a checked set-up, and on to its C source.
---
--- A session holds all that belongs to one load:
---   path, overrides   as requested, as is uniform_only
---   environment       the case's globals
---   texts, modules    the Lua files that it has read and what they returned, by path
---   kinds             which constructor made a table
---   params            {value} by name
---   spelt             the case's own key for one that the generator or the runtime names
---   traced            the generator's keys for the functions of the case that it compiles
---   notes             what the settings show for a function or a table, by key
---   schedules         the keys of the signals that are not functions
---   warnings          {key, message} of each doubt about the case
---   units, own_texts  output.units unless that is SI, and the strings that are not converted to it
---   fluids            what dsl.properties needs of the set-up
---   parts, ducts      the structure of each of its kernels; a network's ducts, by name
---   rows              the place of each node or duct that is a row of a file, by key
---   view              the duct that is being set up: see dsl.setup.network.views
---   calling           the key whose function is being sampled
local check = require "dsl.check"
local files = require "dsl.files"
local kernels = require "generator.kernels"
local lists = require "dsl.lists"
local overrides = require "dsl.overrides"
local sandbox = require "dsl.sandbox"
local settings = require "dsl.settings"
local setup = require "dsl.setup.case"
local shown_units = require "dsl.shown_units"
local variables = require "dsl.variables"
local words = require "dsl.words"

local case = {}

local DEEPEST_SEARCH = 64

--- Runs a task, and raises any failure again with its place.
local function placing(session, task, ...)
  local running
  local function note_line(raised)
    for level = 2, DEEPEST_SEARCH do
      local frame = debug.getinfo(level, "Sl")
      if frame and frame.source:find("^@") then
        running = frame.source:sub(2) .. ":" .. frame.currentline
        break
      end
    end
    return raised
  end
  local succeeded, result = xpcall(task, note_line, ...)
  if succeeded then return result end
  error(require("dsl.place").explain(session.view or session, result, running), 0)
end

local function run(session, lines)
  session.overrides = overrides.parse(lines)
  session.environment = sandbox.environment(session)
  return files.run(session, session.path)
end

local function understand(session, lines)
  local given = run(session, lines)
  if type(given) ~= "table" or session.kinds[given] then
    words.refuse("", "the file returns %s; a case must end with return { geometry = ..., ... }",
      session.kinds[given] and session.kinds[given] .. "{...}" or words.value(given))
  end
  if given.nodes or given.ducts then
    given = require("dsl.setup.network.tables").expand(session, given)
  end
  session.written = overrides.apply(session, given)
  local checked = check.case(session.written, session.kinds)
  local name = words.printable(session.path:match("[^/]*$"):gsub("(.)%.[^.]*$", "%1"))
  checked.title = checked.title or name
  shown_units.choose(session, checked)

  local is_network = checked.nodes or checked.ducts
  if is_network and session.uniform_only then
    words.refuse("ducts", "each row is to be one uniform flow, and the case is a network; add "
      .. "--line to solve the whole of it for each row")
  end
  local result = (is_network and require "dsl.setup.network.network" or setup).of(session, checked)
  overrides.check_used(session)
  result.origin = {
    name = name,
    title = checked.title,
    text = session.texts[session.path],
    overrides = table.concat(lines, "\n"),
    settings = settings.json(session.settings, session.schedules),
  }
  local kept = result.initial.kept and result.initial.kept(result.origin.settings) or {}
  table.move(kept, 1, #kept, #result.parameters + 1, result.parameters)
  for index, warning in ipairs(session.warnings) do
    local message = shown_units.convert(session, words.printable(warning.message))
    session.warnings[index] = case.place(session, warning.key, message):gsub("\n", " ")
  end
  result.warnings = session.warnings[1] and table.concat(session.warnings, "\n")
  return result
end

local function new_session(path)
  return {
    path = path, overrides = {}, texts = {}, modules = {}, params = {}, spelt = {}, traced = {},
    notes = {}, warnings = {}, schedules = {}, rows = {},
    kinds = setmetatable({}, { __mode = "k" }),
  }
end

--- Runs and checks a case.
---@param path string
---@param lines string[] the overrides
---@param uniform_only boolean
---@return table session
---@return table setup with the names of tfm_case
---@return string[] signatures of its kernels; a single duct has one
function case.load(path, lines, uniform_only)
  local session = new_session(path)
  session.uniform_only = uniform_only
  local result = placing(session, understand, session, lines)
  local signatures = {}
  for index, part in ipairs(session.parts) do signatures[index] = part.signature end
  return session, result, signatures
end

--- The names of the params that a case declares, as far as it runs. Loading it reports a failure.
---@param path string
---@param lines string[] the overrides
---@return string[]
function case.params(path, lines)
  local session = new_session(path)
  pcall(run, session, lines)
  local names = variables.named_params(session)
  for name in next, session.params do names[name] = true end
  return words.sorted_keys(names)
end

--- The C source of the case's kernels.
---@param session table
---@param wanted string see generator.kernels
---@param number string which of its kernels, from 0
---@return string
function case.source(session, wanted, number)
  local part = session.parts[tonumber(number) + 1]
  return placing(part.view, kernels.source, part.structure, wanted)
end

--- The settings and params as aligned lines.
---@param session table
---@return string
function case.describe(session)
  return shown_units.convert(session, settings.text(session.settings, session.params))
end

--- The fluids' properties as JSON: those of one point, or without a pressure the charts' rows.
---@param session table
---@param pressure string|nil
---@param temperature string|nil
---@return string
function case.properties(session, pressure, temperature)
  local properties = require "dsl.properties"
  if not pressure then return placing(session, properties.rows, session.fluids) end
  return placing(session, properties.at, session.fluids, tonumber(pressure),
    temperature and tonumber(temperature))
end

--- The unit that a bare number has for a key that the case sets, or "".
---@param session table
---@param key string
---@return string
function case.unit(session, key)
  local found = lists.find(session.settings, function(entry) return entry[1] == key end)
  return found and found.unit or ""
end

--- The value of a param as text.
---@param session table
---@param name string
---@return string
function case.param(session, name)
  local param, names = session.params[name], words.sorted_keys(session.params)
  if not param then
    error({ key = "", message = words.printable(("%s has no param '%s'; %s"):format(session.path,
      name, names[1] and "its params are " .. table.concat(names, ", ")
        or ('declare one with param("%s", VALUE)'):format(name))) }, 0)
  end
  return type(param.value) == "number" and ("%.17g"):format(param.value) or tostring(param.value)
end

--- A message of the runtime's with the place of its key in front, unless it has a place already.
---@param session table
---@param key string
---@param message string
---@return string
function case.place(session, key, message)
  for path in next, session.texts do
    if message:sub(1, #path + 1) == path .. ":" then return message end
  end
  local name, own_key = key:match "^ducts%.([^.]+)%.(.+)$"
  if session.ducts and session.ducts[name] then session, key = session.ducts[name].view, own_key end
  if session.traced[key] and session.spelt[key] then
    message = session.spelt[key] .. ": " .. message
  end
  return words.printable(require("dsl.place").of_key(session, key)) .. ": " .. message
end

return case
