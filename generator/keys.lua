-- How a key of a case is declared. Terms declare theirs with these, and so does the case's schema.
--
-- Every node has a `type`. As a field of a record it also has a `name` and a `doc`, and may be
-- `required` or have a `default`. Numbers have a `unit` and the bounds `least`, `above`, `most` and
-- `below`.

local keys = {}

local function tagged(tag)
  return function(node)
    node.type = tag
    return node
  end
end

keys.quantity = tagged "quantity"
keys.integer = tagged "integer"
keys.boolean = tagged "boolean"
keys.text = tagged "text"
keys.word = tagged "word" -- one of the node's entries
keys.formula = tagged "formula" -- a Lua function of `arguments`, which gives a number in `unit`
keys.list = tagged "list" -- `of` one node, with at least `fewest` entries and at most `longest`
keys.map = tagged "map" -- `of` one node, under identifiers that the case chooses, or `any_names`
keys.either = tagged "either" -- one of the node's entries

--- A table with named fields, which are the node's entries. `constructor` names the function
--- that must have made it. The first `positional` fields may be given without their names.
--- Where `bare` names a field, the constructor also takes that field's value alone.
---@param node table
---@return table
function keys.record(node)
  node.type, node.fields, node.names = "record", {}, {}
  for index, field in ipairs(node) do
    node.fields[field.name], node.names[index] = field, field.name
  end
  return node
end

--- Makes a node a field.
---@param name string
---@param node table
---@param doc string
---@return table
function keys.key(name, node, doc)
  node.name, node.doc = name, doc
  return node
end

--- The same, for a field that must be given.
---@param name string
---@param node table
---@param doc string
---@return table
function keys.required(name, node, doc)
  node.required = true
  return keys.key(name, node, doc)
end

--- A value that a case makes by calling a function of the language, such as `pipe{...}`.
---@param name string
---@param summary string
---@param node table a node, or the fields of a record
---@return table
function keys.constructor(name, summary, node)
  node.constructor, node.summary = name, summary
  return node.type and node or keys.record(node)
end

--- `schedule{...}` for values in one unit.
---@param unit string
---@return table
function keys.schedule(unit)
  return keys.list { constructor = "schedule", fewest = 1, of = keys.record {
    positional = 2,
    keys.required("t", keys.quantity { unit = "s" }, "Time."),
    keys.required("value", keys.quantity { unit = unit }, "Value then."),
  } }
end

--- Stands for `csv`, whose keys the case language fills in.
keys.csv = { type = "record" }

--- Every node that `signal` has made. The case language adds the other kinds of signal to them.
keys.signals = setmetatable({}, { __mode = "k" })

--- A value over time. A term gets its `value` and its `rate`, or with `uniform_is_parameter` a
--- plain number as a parameter. The node may hold one more form, a `fault` for its values, and
--- the `range` within which a controller keeps them.
---@param node { unit: string }
---@return table
function keys.signal(node)
  local other = node[1]
  node.input = "signal"
  table.move({
    keys.quantity { unit = node.unit }, keys.schedule(node.unit), keys.csv,
    keys.formula { arguments = { "t" }, unit = node.unit },
  }, 1, 4, 1, node)
  node[5], keys.signals[node] = other, true
  return keys.either(node)
end

--- The `fault` of an absolute pressure.
---@param pressure number
---@return string|nil
function keys.pressure_fault(pressure)
  return pressure <= 0 and "it must be absolute, and above zero" or nil
end

--- `along{...}` for values in one unit.
---@param unit string
---@return table
function keys.along(unit)
  return keys.list { constructor = "along", fewest = 1, of = keys.record {
    positional = 2,
    keys.required("s", keys.quantity { unit = "m" }, "Distance along the duct."),
    keys.required("value", keys.quantity { unit = unit }, "Value there."),
  } }
end

--- A value along the duct. A term gets it on cells; or, with `uniform_is_parameter`, as a
--- parameter where it does not vary.
---@param node { unit: string, least: number?, most: number?, uniform_is_parameter: boolean? }
---@return table
function keys.profile(node)
  node.input = "profile"
  node[1] = keys.quantity { unit = node.unit, least = node.least, most = node.most }
  node[2] = keys.formula { arguments = { "s" }, unit = node.unit }
  node[3] = keys.along(node.unit)
  return keys.either(node)
end

return keys
