-- Indented lines of C, broken where they are too long.

local LINE_LENGTH = 100

---@class Lines
---@field depth integer
local Lines = {}
Lines.__index = Lines

-- Where to break a line: after the operator or comma that lies inside the fewest brackets.
local function best_break(head)
  local cut, depth, best_depth = nil, 0, math.huge
  for place, character in head:gmatch("()([(),=+*/-])") do
    depth = depth + (character == "(" and 1 or character == ")" and -1 or 0)
    local breaks = character ~= ")" and head:sub(place + 1, place + 1) == " "
    if breaks and place > #head // 4 and depth <= best_depth then
      cut, best_depth = place + 1, depth
    end
  end
  return cut
end

-- Hides the string literals, inside which a line cannot be broken.
local function masked(text)
  return (text:gsub('"[^"]*"', function(literal) return ("x"):rep(#literal) end))
end

--- A line that ends in "{" indents those after it, until one that is "}".
---@param text string
function Lines:add(text)
  if text == "}" or text == "};" then self.depth = self.depth - 1 end
  local indent = ("  "):rep(self.depth)
  local margin = indent
  while #margin + #text > LINE_LENGTH do
    local cut = best_break(masked(text):sub(1, LINE_LENGTH - #margin + 1))
    if not cut then break end
    self[#self + 1] = margin .. text:sub(1, cut - 1) .. "\n"
    text, margin = text:sub(cut + 1), indent .. "    "
  end
  self[#self + 1] = margin .. text .. "\n"
  if text:sub(-1) == "{" then self.depth = self.depth + 1 end
end

function Lines:__tostring()
  return table.concat(self)
end

---@param depth integer
---@return Lines
return function(depth)
  return setmetatable({ depth = depth }, Lines)
end
