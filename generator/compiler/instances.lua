-- Several things of one kind, such as a duct's valves. Their law is written once, for "the instance
-- at hand", and generator.compiler.passes turns it into a loop over all of them. So the generated
-- code does not grow with their number; only the lists that say where each one's numbers are.

local graph = require "generator.compiler.graph"
local lines_of = require "generator.compiler.lines"
local spelling = require "generator.compiler.spelling"

local instances = {}
local lists, unique

--- Forgets the lists of the last kernel.
function instances.reset()
  lists, unique = {}, spelling.namer()
end

--- The lists that the routines so far use, in C.
---@return string
function instances.lists()
  local lines = lines_of(0)
  for _, text in ipairs(lists) do lines:add(text) end
  return tostring(lines)
end

--- The number of the instance at hand, from 0. The other functions take it to say which kind.
---@param noun string
---@param count integer
---@return Node
function instances.of(noun, count)
  local instance = graph.number(("(double)%s_number"):format(noun), noun .. "_index")
  instance.instance, instance.noun, instance.count = instance, noun, count
  instance.variable = noun .. "_number"
  return instance
end

--- C that gives the item of the instance at hand.
---@param instance Node
---@param name string
---@param c_type string
---@param items string[] in C
---@return string
function instances.item(instance, name, c_type, items)
  local text = table.concat(items, ", ")
  local key = instance.noun .. c_type .. text
  if not lists[key] then
    lists[key] = unique(("%s_%s_list"):format(instance.noun, name))
    table.insert(lists, ("static %s const %s[] TFM_UNUSED = {%s};"):format(c_type, lists[key],
      text))
  end
  return ("%s[%s]"):format(lists[key], instance.variable)
end

--- A text for each instance, as a message's key or as its argument for "%s".
---@param instance Node
---@param texts string[]
---@return Text
function instances.text(instance, texts)
  local items = {}
  for index, text in ipairs(texts) do items[index] = spelling.text(text) end
  return { instance = instance, text = instances.item(instance, "key", "const char *", items) }
end

--- Each instance's own number, if all are constants or all lie in one array of the context. The
--- result has them as its `members`.
---@param instance Node
---@param name string
---@param members Node[]
---@return Node|nil
function instances.number(instance, name, members)
  local items, form = {}, nil
  for index, member in ipairs(members) do
    local own
    if member.op == "constant" then
      own, items[index] = "%s", spelling.number(member.detail)
    elseif member.op == "number" then
      local array, row, part = member.detail:match("^(in%->%a+)%[([%w_]+)%](.*)$")
      own, items[index] = array and array .. "[%s]" .. part, row
    end
    if not own or form and form ~= own then return nil end
    form = own
  end
  local item = instances.item(instance, name, form == "%s" and "double" or "int", items)
  local number = graph.number(form:format(item), instance.noun .. "_" .. name, instance)
  number.members = members
  return number
end

---@param instance Node
---@param value Expression
---@return Node
function instances.sum(instance, value)
  value = graph.node(value)
  return value == graph.node(0) and value or graph.opaque("instance_sum", nil, nil, value, instance)
end

--- It has no derivative.
---@param instance Node
---@param value Expression
---@return Node
function instances.largest(instance, value)
  return graph.opaque("instance_largest", nil, nil, graph.node(value), instance)
end

--- A field that holds each instance's value at its point, and is zero elsewhere. Values that share
--- a point add up. With `onwards`, a value counts at every point after its own instead.
---@param array Node a field that serves only this purpose
---@param value Expression
---@param point Node
---@param onwards boolean|nil
---@return Node
function instances.scatter(array, value, point, onwards)
  value = graph.node(value)
  if value == graph.node(0) then return value end
  return graph.opaque("scatter", onwards and "scatter_onwards" or "scatter", array.grid, array,
    value, point)
end

return instances
