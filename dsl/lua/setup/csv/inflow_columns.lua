--- Which column of a CSV file holds a fluid's flow or the hold-up.
local headings = require "dsl.schema.headings"
local lists = require "dsl.lists"
local native = require "dsl.native"
local sheet = require "dsl.setup.csv.sheet"
local timeline = require "dsl.setup.csv.timeline"

local inflow_columns = {}

local ROLES = { "upper", "lower", "water", "oil", "other_liquid", "holdup" }
local NOUNS = { upper = "the upper fluid's flow", lower = "the lower fluid's flow",
  holdup = "the hold-up" }

--- Above this density the upper fluid is a liquid, and a column of oil may be its own.
local HEAVIEST_GAS = 400

--- If a heading describes another quantity than the wanted one, gives both in words: first what the
--- heading says, then what is wanted.
local function contradiction(file, choice)
  local said, other, text = sheet.words_of(choice.text), nil, choice.text:lower()
  if file.counts_standard
    and (file.units.any or text:find "[sn]m[3\194]" or text:find "scf" or text:find "stb") then
    return nil
  end
  local is_standard = sheet.mentions(choice.text, headings.standard_conditions)
  if choice.unit == "m3/s" and is_standard then
    return "a volume at standard conditions", "a volume in the line"
  elseif choice.unit == "1" and (said.void or said.gvf or (said.gas and said.fraction)) then
    return "the share of the gas", "that of the lower fluid"
  elseif choice.unit == "1" and said.cut then
    return "a share of the flow", "a share of the area"
  elseif choice.unit == "m/s" and said.velocity and not said.superficial
    and not choice.is_named then
    return "a velocity, which may be that within the layer", "a superficial velocity"
  end
  local wanted
  for _, measure in ipairs(headings.measures) do
    if measure.unit == choice.unit then
      if sheet.mentions(choice.text:match("^[^(%[]*"), measure.words) then return nil end
      wanted = measure.noun
    elseif sheet.mentions(choice.text, measure.words) then
      other = other or measure.noun
    end
  end
  if is_standard and not choice.text:find("[/(%[]") then
    other = other or "a volume at standard conditions"
  end
  return wanted and other, wanted
end

--- The best column of one substance. One whose heading describes another quantity is the last
--- resort.
local function pick(file, candidates, name)
  local suitable = lists.filter(candidates, function(one) return not contradiction(file, one) end)
  return file:pick(suitable[1] and suitable or { candidates[1] }, timeline.anchor(file),
    { noun = NOUNS[name], role = name, from_zero = true })
end

--- One column for each substance, since "Oil" and "Condensate" are two even if they are equal.
local function substances(file, name, ...)
  local groups, picked = {}, {}
  for _, candidates in ipairs { ... } do
    for _, candidate in ipairs(candidates) do
      local substance = headings.substances[candidate.name] or candidate.name
      if not groups[substance] then groups[substance], groups[#groups + 1] = {}, substance end
      table.insert(groups[substance], candidate)
    end
  end
  for index, substance in ipairs(groups) do picked[index] = pick(file, groups[substance], name) end
  return picked
end

--- The sum of some columns, or nil if one cannot be read.
local function sum_of(file, choices)
  local sum = {}
  for _, choice in ipairs(choices) do
    local columns = file:try { choice, timeline.anchor(file) }
    if not columns then return nil end
    for index, value in ipairs(columns[1]) do sum[index] = (sum[index] or 0) + value end
  end
  return sum
end

local function is_zero(file, choice)
  local values = sum_of(file, { choice })
  return values and not lists.find(values, function(value) return value ~= 0 end)
end

--- The one column that holds a fluid's flow: its total, if the `parts` add up to that, or else the
--- only part that is not zero. Refuses any other file as ambiguous.
local function only_flowing(file, name, totals, parts)
  if #totals + #parts < 2 then return totals[1] or parts[1] end
  local flowing = lists.filter(parts, function(part)
    return not (totals[1] and contradiction(file, part) or is_zero(file, part))
  end)
  if not totals[1] and not flowing[2] then return flowing[1] or parts[1] end
  if totals[1] and not totals[2] then
    if not flowing[1] then return totals[1] end
    local total, sum = sum_of(file, totals), sum_of(file, flowing)
    if not (total and sum) or sheet.agree(total, sum, true) then return totals[1] end
  end
  table.sort(flowing, sheet.by_position)
  local sum = not totals[1] and (', or add them with %s = {"%s", "%s"}'):format(name,
    flowing[1].text, flowing[2].text)
  file:refuse_rivals(table.move(totals, 1, #totals, #flowing + 1, flowing), NOUNS[name], name, sum)
end

--- Whether the case's `columns` already names this column.
local function is_named(file, candidate)
  for _, given in pairs(file.named) do
    for _, heading in ipairs(type(given) == "table" and given or { given }) do
      if heading:lower() == candidate.name or heading:lower() == candidate.text:lower() then
        return true
      end
    end
  end
  return false
end

--- Whether a heading that has no known form, such as "Oil export (t/h)", may still be a flow's.
local function looks_like_flow(text)
  local is_flow = text:find("/%s*[shdSHD]") or sheet.mentions(text, { "flow", "rate", "flowrate" })
  for _, measure in ipairs(headings.measures) do
    if sheet.mentions(text:match("^[^(%[]*"), measure.words) then
      if not measure.unit:find("/s$") then return false end
      is_flow = true
    end
  end
  return is_flow and not sheet.mentions(text, { "cut", "ratio" })
end

--- The column whose heading marks it as `name`: "upper", "lower" or "holdup". Nil if there is none.
local function by_heading(file, name, unit, oil_may_be_upper)
  local roles, all = { any = { unit = unit } }, {}
  for index, role in ipairs(ROLES) do
    roles[role], all[index] = sheet.choice(unit, headings[role]), headings[role]
  end
  local found = file:find({ timeline.anchor(file), sheet.choice(unit, table.unpack(all)) }, roles)
  if not found then return nil end
  local unknown = sheet.unknown(found)
  for role, candidates in pairs(found) do
    found[role] = lists.filter(candidates, function(one) return not is_named(file, one) end)
  end
  if name == "holdup" then return found.holdup[1] and pick(file, found.holdup, name) end
  local oil_is_free = oil_may_be_upper and not (file.has_both and found.upper[1])
  if name == "upper" then
    local gases = substances(file, name, found.upper, found.upper[1] and oil_is_free and found.oil
      or {})
    return gases[1] and gases[1].name == name and gases[1] or only_flowing(file, name, {}, gases)
  end
  local oil = oil_is_free and {} or found.oil
  if not (found.lower[1] or found.water[1] or oil[1]) then return nil end
  local totals = substances(file, name, found.lower)
  if totals[1] and totals[1].name == name then return totals[1] end
  local choice =
    only_flowing(file, name, totals, substances(file, name, found.water, oil, found.other_liquid))
  local other_liquid = choice.role == "oil" and headings.water or not oil_is_free and headings.oil
  for _, heading in ipairs(not totals[1] and other_liquid and unknown or {}) do
    if sheet.mentions(heading.text, other_liquid) and looks_like_flow(heading.text)
      and not is_named(file, heading) then
      file:refuse_rivals({ choice, heading }, NOUNS[name], name)
    end
  end
  return choice
end

local function role_of(name, unit)
  return sheet.choice(unit, headings[name], name == "lower" and headings.water or nil)
end

local function mentions(heading, ...)
  return lists.find({ ... }, function(role) return sheet.mentions(heading, headings[role]) end)
end

--- In a file of two columns, the one that is not the time. Nil if its heading says that it holds
--- something else than `name`.
local function only_other_column(file, name, unit)
  local names = native.read_headings(file.text, file.path)
  if not names or #names ~= 2 then return nil end
  local function is_time(heading)
    return heading:lower() == (file.named.time or ""):lower()
      or mentions(heading, "time", "short_time", "date")
  end
  local first, second = names[1], names[2]
  if is_time(second) and not is_time(first) and not mentions(second, "upper", "lower", "water")
    and not second:lower():find("per") then
    first, second = second, first
  end
  local is_upper, is_lower = mentions(second, "upper"), mentions(second, "lower", "water")
  is_upper = is_upper and not (name == "lower" and mentions(second, "oil"))
  local is_own = (name == "upper" and is_upper) or (name ~= "upper" and is_lower)
  if (mentions(first, "upper", "lower", "water", "holdup") and not is_time(first))
    or ((is_upper or is_lower) and not is_own)
    or (name == "holdup" and file:find({ role_of("lower", unit) }, {})) then
    return nil
  end
  local wanted = { second:lower(), unit = unit }
  if not file:find({ timeline.anchor(file), wanted }, {}) then file.named.time = first end
  return file:column_headed(second, role_of(name, unit), timeline.anchor(file))
end

--- The columns whose sum is the value `name`. If none is found, a choice for a file without
--- headings.
---@param file table a sheet, which `has_both` flows or gives only this value
---@param name "upper"|"lower"|"holdup"
---@param unit string
---@param case table
---@return table[] choices
function inflow_columns.of(file, name, unit, case)
  local given, choices = file.named[name], {}
  for index, heading in ipairs(type(given) == "table" and given or { given }) do
    choices[index] = file:column_headed(heading, role_of(name, unit), timeline.anchor(file))
  end
  if not given and not NOUNS[name] then
    -- A tracer has no standard headings, so its own name stands in for them.
    local owner = file.key:match("([%w_]+)%.[%w_]+$"):lower()
    choices[1] = only_other_column(file, name, unit)
    if not choices[1] then return { sheet.choice(unit, headings[name] or { owner }) } end
  elseif not given then
    local density = case.upper.density
    choices[1] = by_heading(file, name, unit, type(density) == "number" and density > HEAVIEST_GAS)
      or not file.has_both and only_other_column(file, name, unit) or nil
  end
  for _, choice in ipairs(choices) do
    local said, wanted = contradiction(file, choice)
    if said then
      file:refuse(file.line, "the heading '%s' says %s, but %s is asked for; use the key that "
        .. "suits the column, or correct the heading", choice.text, said, wanted)
    end
  end
  return choices[1] and choices or { role_of(name, unit) }
end

return inflow_columns
