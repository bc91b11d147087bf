--- docs/case-reference.md: tables from the schema, between the prose of dsl.pages.prose.
local check = require "dsl.check"
local constructors = require "dsl.schema.constructors"
local headings = require "dsl.schema.headings"
local lists = require "dsl.lists"
local prose = require "dsl.pages.prose"
local schema = require "dsl.schema.case"
local types = require "dsl.schema.types"
local words = require "dsl.words"

local lines = {}

local function add(...)
  table.move({ ... }, 1, select("#", ...), #lines + 1, lines)
end

local function add_row(...)
  add("| " .. table.concat({ ... }, " | ") .. " |")
end

local function code(text)
  return "`" .. text .. "`"
end

local function values_of(field)
  local forms = types.forms(field)
  for index, form in ipairs(forms) do forms[index] = form:match("^a (.*)") or code(form) end
  local range = types.range(field)
  if range and forms[2] then
    forms[1] = forms[1] .. " " .. range
  else
    forms[#forms + 1] = range
  end
  return table.concat(forms, ", ")
end

local function unit_of(field)
  local first = types.options(field)[1]
  local unit = (first.of or first).unit
  return unit ~= "1" and unit or ""
end

local function default_of(field)
  if field.required then return "required" end
  if field.default == nil or type(field.default) == "table" then return "" end
  return code(words.value(field.default))
end

local function add_fields(node, path)
  for _, field in ipairs(lists.filter(node, function(own) return not own.is_inherited end)) do
    local key = check.join(path, field.name)
    local doc = field.doc .. (field.adaptive and " Only with a relative tolerance." or "")
    add_row(code(key), values_of(field), unit_of(field), default_of(field), doc)
    for _, option in ipairs(types.options(field)) do
      -- A constructor has a section of its own, also where it is the entry of a list or a map.
      for _, inner in ipairs(option.constructor and {} or types.options(option.of or option)) do
        if inner.type == "record" and not inner.constructor then
          add_fields(inner, key .. (({ list = "[i]", map = ".NAME" })[option.type] or ""))
        end
      end
    end
  end
end

local function add_table(node)
  add_row("Key", "Value", "Unit", "Default", "Meaning")
  add("|---|---|---|---|---|")
  add_fields(node, "")
  add("")
end

local function add_headings(meaning, ...)
  local names = {}
  for _, list in ipairs { ... } do
    for _, name in ipairs(list) do names[#names + 1] = code(name) end
  end
  add_row(meaning, table.concat(names, ", "))
end

add(prose.introduction, "## Keys", "")
add_table(schema)
add("## Constructors", "")
for _, node in ipairs(constructors) do
  add("### " .. node.constructor, "", node.summary, "")
  if node[1] then add_table(node) end
end
add(prose.tables, "| Column | Headings, in any letter case |", "|---|---|")
add_headings("Distance along the duct", headings.distance, headings.chainage, headings.station)
add_headings("Horizontal distance", headings.horizontal)
add_headings("First plan coordinate", headings.east)
add_headings("Second plan coordinate", headings.north)
add_headings("Elevation", headings.elevation, headings.terrain, headings.y)
add_headings("Depth", headings.depth, headings.other_depth)
add_headings("A well's inclination", headings.inclination)
add_headings("A well's azimuth", headings.azimuth)
add_headings("Diameter", headings.diameter)
add_headings("Roughness", headings.roughness)
add_headings("Time", headings.time, headings.short_time, headings.date)
add_headings("Upper fluid", headings.upper)
add_headings("Lower fluid", headings.lower, headings.water, headings.oil)
add_headings("Around a fluid's name", headings.upper.qualifiers)
add_headings("Hold-up", headings.holdup)
add("", prose.functions, prose.overrides, prose.sandbox)

return { text = table.concat(lines, "\n") }
