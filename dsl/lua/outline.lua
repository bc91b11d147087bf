--- Where a Lua file sets which key. Lua keeps no lines for table fields, so this reads the source.
---
--- A node has the `line` of its key, `children` by key, and for a value that comes from elsewhere
--- the `variable` or the `module` that holds it.
local outline = {}

local function string_end(text, at)
  local stops = "[\\" .. text:sub(at, at) .. "]"
  repeat
    at = text:find(stops, at + 1) or #text
    local escaped = text:sub(at, at) == "\\"
    if escaped then at = at + 1 end
  until not escaped or at >= #text
  return at
end

local function long_bracket_end(text, at)
  local equals_signs = text:match("^%[(=*)%[", at)
  return equals_signs and (select(2, text:find("]" .. equals_signs .. "]", at, true)) or #text)
end

--- The tokens, with their `lines`. A string's token is `"` followed by its text, which is left out
--- for a long string.
local function tokenise(text)
  local tokens, lines, line = {}, {}, 1
  local line_end = text:find("\n", 1, true)
  local at = text:find("%S")
  while at do
    while line_end and line_end < at do
      line, line_end = line + 1, text:find("\n", line_end + 1, true)
    end
    local token, last
    if text:find("^%-%-", at) then
      last = long_bracket_end(text, at + 2) or text:find("\n", at, true) or #text
    elseif text:find("^[\"']", at) then
      last = string_end(text, at)
      token = '"' .. text:sub(at + 1, last - 1)
    elseif text:find("^%[=*%[", at) then
      token, last = '"', long_bracket_end(text, at)
    else
      token = text:match("^[%w_]+", at) or text:match("^[=~<>]=", at) or text:sub(at, at)
      last = at + #token - 1
    end
    if token then tokens[#tokens + 1], lines[#lines + 1] = token, line end
    at = text:find("%S", last + 1)
  end
  tokens.lines = lines
  return tokens
end

local function is_name(token)
  return token and token:find("^[%a_]")
end

local function quoted(token)
  return token and token:match('^"(.*)')
end

local NESTING = {
  ["("] = 1, ["["] = 1, ["function"] = 1, ["if"] = 1, ["do"] = 1, ["repeat"] = 1,
  [")"] = -1, ["]"] = -1, ["end"] = -1, ["until"] = -1,
}

local function child(node, key, line)
  node.children = node.children or {}
  node.children[key] = node.children[key] or { line = line }
  return node.children[key]
end

--- Notes where the value that starts at token `at` comes from.
local function note_source(node, tokens, at)
  if tokens[at] == "require" then
    node.module = quoted(tokens[at + 1]) or quoted(tokens[at + 2])
  elseif is_name(tokens[at]) and tokens[at + 1] ~= "{" and tokens[at + 1] ~= "(" then
    node.variable = tokens[at]
  end
end

local read_table

--- Reads one field, and gives the index of the token that ends it.
local function read_field(node, tokens, at)
  note_source(node, tokens, at)
  local depth = 0
  while tokens[at] and tokens[at] ~= "}" do
    if depth <= 0 and (tokens[at] == "," or tokens[at] == ";") then break end
    if tokens[at] == "{" then at = read_table(node, tokens, at) end
    depth, at = depth + (NESTING[tokens[at]] or 0), at + 1
  end
  return at
end

--- Reads from a "{", and gives the index of its "}".
function read_table(node, tokens, at)
  local position, seen = 0, {}
  while tokens[at] and tokens[at] ~= "}" and tokens[at + 1] ~= "}" do
    at = at + 1
    local key, line = nil, tokens.lines[at]
    if is_name(tokens[at]) and tokens[at + 1] == "=" then
      key, at = tokens[at], at + 2
    elseif tokens[at] == "[" and quoted(tokens[at + 1]) and tokens[at + 3] == "=" then
      key, at = quoted(tokens[at + 1]), at + 4
    else
      position = position + 1
    end
    if key then
      tokens.repeated = tokens.repeated or seen[key] and { key, seen[key], line }
      seen[key] = line
    end
    at = read_field(child(node, key or tostring(position), line), tokens, at)
  end
  return tokens[at] == "}" and at or at + 1
end

--- The node for `a.b.c =`, read backwards from the "=".
local function assigned(root, tokens, equals)
  local first = equals - 1
  while tokens[first - 1] == "." and is_name(tokens[first - 2]) do first = first - 2 end
  local node = root
  for at = first, equals - 1, 2 do node = child(node, tokens[at], tokens.lines[at]) end
  node.line = tokens.lines[equals]
  return node
end

--- The file's root node. Its children are the file's variables, and its last `return` under the key
--- "return". Where a table gives a key twice, `repeated` is {key, first line, second line}.
---@param text string
---@return table
function outline.of(text)
  local tokens = tokenise(text)
  local root, target, at = { children = {} }, {}, 1
  while tokens[at] do
    local token = tokens[at]
    if token == "return" then
      target = { line = tokens.lines[at] }
      -- An earlier `return` belongs to a function. It stays in the list, so that its keys can be
      -- found.
      root.children[#root.children + 1], root.children[token] = root.children[token], target
      note_source(target, tokens, at + 1)
    elseif token == "=" and is_name(tokens[at - 1]) then
      target = assigned(root, tokens, at)
      note_source(target, tokens, at + 1)
    elseif token == "{" then
      at = read_table(target, tokens, at)
    end
    at = at + 1
  end
  root.repeated = tokens.repeated
  return root
end

return outline
