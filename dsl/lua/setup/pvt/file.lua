--- One fluid of a file of PVT tables, in either format, with its values checked.
local files = require "dsl.files"
local lists = require "dsl.lists"
local native = require "dsl.native"
local sources = require "dsl.setup.pvt.source"
local words = require "dsl.words"

local number = words.number

---@class PvtPhase lists with a number for each node of a table, in SI units
---@field density number[]
---@field by_pressure number[] the density's slope, at a fixed composition
---@field by_temperature number[]
---@field viscosity number[]
---@field heat_capacity number[]
---@field enthalpy number[]
---@field conductivity number[]

---@class Pvt a fluid at the nodes of a grid, with the pressure running fastest
---@field pressures number[]
---@field temperatures number[]
---@field gas PvtPhase
---@field oil PvtPhase
---@field water PvtPhase|nil
---@field gas_share number[] the gas's mass, without its vapour, over that of gas and oil
---@field vapour number[]|nil the vapour's mass over that of the dry gas
---@field tension number[]
---@field water_fraction number the water's share of the whole mass
---@field bubble_pressures number[]|nil for each temperature
---@field standard { gas: number?, oil: number?, water: number?, gas_oil_ratio: number? }
---@field present table<string, boolean[]> by phase: the feed has some of it there
---@field place_of (fun(node: integer): string)|nil the file and its line

local LETTERS = { gas = "G", oil = "HL", water = "WT" }

-- Each property's column, what a message calls it, its unit, and the bounds of a phase that is
-- there.
local PROPERTIES = {
  { "density", "RO%s", "density", "kg/m3", 1e-6, 3e4 },
  { "by_pressure", "DRO%sDP", "density's slope by pressure", "s2/m2", 1e-14, 1 },
  { "by_temperature", "DRO%sDT", "density's slope by temperature", "kg/m3/K", -1e5, 1e5 },
  { "viscosity", "VIS%s", "viscosity", "Pa s", 1e-9, 1e30 },
  { "heat_capacity", "CP%s", "heat capacity", "J/kg/K", 10, 1e8 },
  { "enthalpy", "H%s", "enthalpy", "J/kg", -1e9, 1e9 },
  { "conductivity", "TC%s", "conductivity", "W/m/K", 1e-6, 1e4 },
}

local function choose(source, fluids, label)
  local labels = {}
  for index, fluid in ipairs(fluids) do labels[index] = words.value(fluid.label) end
  if not fluids[1] then source:refuse(1, "the file has no table") end
  if not label and not fluids[2] then return fluids[1] end
  labels = words.printable(words.series(table.move(labels, 1, 20, 1, {}), "and"))
  return lists.find(fluids, function(fluid) return fluid.label == label end)
    or label and lists.find(fluids, function(fluid) return fluid.label:lower() == label:lower() end)
    or words.refuse("fluid.label", "fluid.label is %s, and %s has the fluid%s %s",
      label and words.value(label) or "missing", source.name, fluids[2] and "s" or "", labels)
end

local function check_axes(source, read)
  for _, axis in ipairs { { "pressures", "Pa", 1e10 }, { "temperatures", "K", 5000 } } do
    local name, unit, most = table.unpack(axis)
    local values = read[name]
    if #values < 2 or #values > sources.LONGEST_AXIS then
      source:refuse(read.line, "the table has %d %s; it needs 2 to %d", #values, name,
        sources.LONGEST_AXIS)
    end
    for index, value in ipairs(values) do
      if value <= (values[index - 1] or 0) * (1 + 1e-9) or value > most then
        source:refuse(read.line, "the %s must be absolute and rise, up to %s, but number %d is %s",
          name, number(most, unit), index, number(value, unit))
      end
    end
  end
end

local function column_of(source, read, name, meaning)
  return read.columns[name] or source:refuse(read.columns_line, "the table has no %s, the %s%s",
    name, meaning, meaning:find "enthalpy" and "; have it written again with enthalpies" or "")
end

local function check_bounds(source, read, node, name, meaning, unit, least, most)
  local value, count = read.columns[name][node], #read.pressures
  if value >= least and value <= most then return end
  source:refuse(read.line_of(name, node),
    "the table is unsound at %s and %s: %s, the %s, is %s; it must lie between %s and %s",
    number(read.pressures[(node - 1) % count + 1], "Pa"),
    number(read.temperatures[(node - 1) // count + 1], "K"), name, meaning, number(value, unit),
    number(least), number(most))
end

local function phase_of(source, read, name, is_present)
  local phase = {}
  for _, property in ipairs(PROPERTIES) do
    local member, column, meaning, unit, least, most = table.unpack(property)
    column, meaning = column:format(LETTERS[name]), name .. "'s " .. meaning
    local values = column_of(source, read, column, meaning)
    for node, value in ipairs(values) do
      if (value < least or value > most) and is_present[node] then
        check_bounds(source, read, node, column, meaning, unit, least, most)
      end
    end
    phase[member] = values
  end
  return phase
end

local function check_enthalpies(source, read, fluid)
  for _, name in ipairs { "gas", "oil" } do
    local first, count = nil, 0
    for node, value in ipairs(fluid[name].enthalpy) do
      if fluid.present[name][node] then
        first = first or node
        count = value == fluid[name].enthalpy[first] and count + 1 or -math.huge
      end
    end
    if count > #fluid.pressures then
      source:refuse(read.line_of("H" .. LETTERS[name], first),
        "the table has no enthalpies: the %s's is %s everywhere; have it written again with them",
        name, number(fluid[name].enthalpy[first], "J/kg"))
    end
  end
end

-- RS counts the vapour with the gas. Within the rounding of a file, a share of nearly all the water
-- in the gas leaves none free.
local function add_shares(source, read, fluid)
  local shares = column_of(source, read, "RS", "gas's share")
  local wet = read.columns.ROWT and read.columns.RSW
  local water = fluid.water_fraction / (1 - fluid.water_fraction)
  fluid.gas_share, fluid.vapour = {}, wet and {}
  fluid.present = { gas = {}, oil = {}, water = {} }
  for node, share in ipairs(shares) do
    check_bounds(source, read, node, "RS", "gas's share", "1", -1e-6, 1 + 1e-6)
    share = math.max(0, math.min(share, 1))
    local vapour = 0
    if wet and share > 0 then
      check_bounds(source, read, node, "RSW", "vapour's share", "1", -1e-9, 1)
      vapour = math.max(0, math.min(wet[node], 0.999))
    end
    fluid.gas_share[node] = share == 1 and 1 or share * (1 - vapour) / (1 - share * vapour)
    fluid.present.gas[node], fluid.present.oil[node] = share > 0, share < 1
    if wet then
      fluid.vapour[node] = vapour / (1 - vapour)
      fluid.present.water[node] = fluid.vapour[node] * fluid.gas_share[node] < 0.999 * water
    end
  end
end

local function understand(source, read)
  check_axes(source, read)
  local has_water = read.columns.ROWT ~= nil
  local fluid = {
    pressures = read.pressures, temperatures = read.temperatures, standard = read.standard,
    water_fraction = has_water and read.water_fraction or 0,
    bubble_pressures = read.bubble_pressures and #read.bubble_pressures == #read.temperatures
      and read.bubble_pressures or nil,
    tension = column_of(source, read, "SIGGHL", "surface tension"),
  }
  if has_water then column_of(source, read, "RSW", "vapour's share of the gas") end
  if fluid.water_fraction < 0 or fluid.water_fraction >= 1 then
    source:refuse(read.line, "the total water fraction is %s; it must be at least 0 and below 1",
      number(fluid.water_fraction))
  end
  add_shares(source, read, fluid)
  for _, name in ipairs { "gas", "oil", has_water and "water" or nil } do
    fluid[name] = phase_of(source, read, name, fluid.present[name])
  end
  check_enthalpies(source, read, fluid)
  function fluid.place_of(node) return ("%s:%d"):format(source.name, read.line_of("ROHL", node)) end
  return fluid
end

-- A sweep loads the same table for every run.
local last = {}

---@param session table
---@param given { file: string, label: string? }
---@return Pvt
return function(session, given)
  local text, cause = native.read_table(files.path(session, given.file))
  if not text then words.refuse("fluid.file", "fluid.file: %s", cause) end
  if last.text == text and last.label == given.label and last.name == given.file then
    return last.fluid
  end
  last = {}
  local source = sources.of(text, given.file, "fluid.file")
  local is_keyword = lists.find(source.lines, function(line)
    return line:find("^%s*[Pp][Vv][Tt][Tt][Aa][Bb][Ll][Ee]%f[^%w_]")
  end)
  local read = is_keyword and require "dsl.setup.pvt.keyword_format"
    or require "dsl.setup.pvt.fixed_format"
  local fluids = read(source)
  local chosen = choose(source, fluids, given.label)
  local fluid = understand(source, chosen.read())
  fluid.label, fluid.fingerprint = chosen.label, native.fingerprint(text)
  last = { text = text, label = given.label, name = given.file, fluid = fluid }
  return fluid
end
