--- A CSV file of one quantity over the pressure.
local headings = require "dsl.schema.headings"
local sheet = require "dsl.setup.csv.sheet"

---@param session table
---@param given table a csv{}
---@param about { key: string, name: "density"|"temperature", unit: string }
---@return number[] pressures
---@return number[] values
---@return fun(row: integer, format: string, ...) refuse_row
return function(session, given, about)
  local name = about.name
  local file = sheet.open(session, given, about.key, { "pressure", name })
  local choices = {
    sheet.choice("Pa", headings.pressure), sheet.choice(about.unit, headings[name]),
  }
  local named = { file.named.pressure, given.column or file.named[name] }
  for index, choice in ipairs(choices) do
    local other = named[3 - index] and { named[3 - index]:lower(), unit = choices[3 - index].unit }
    if named[index] then
      choices[index] = file:column_headed(named[index], choice, other or choices[3 - index])
    end
  end
  local columns = file:read {
    file.units:applied(choices[1], "pressure"), file.units:applied(choices[2], name),
  }
  file.units:check_used()
  return columns[1], columns[2], file:row_refuser(columns.lines)
end
