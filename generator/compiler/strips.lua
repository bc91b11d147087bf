-- A kernel's statements as several short loops over each strip of the grid. A processor overlaps
-- iterations only if they are short, and it loads a neighbour from the cache faster than it shifts
-- one between narrow registers. So a loop ends at each stencil, and wherever a chain of dependent
-- operations grows long.

local lines_of = require "generator.compiler.lines"
local spelling = require "generator.compiler.spelling"

-- Rough latencies, in cycles.
local LATENCIES = {
  tfm_log = 55, tfm_exp = 45, tfm_sin = 60, tfm_cos = 60, TFM_FIT = 30, tfm_sqrt = 20,
  tfm_pow = 200, tfm_rough_log2 = 5, tfm_rough_exp2 = 4, tfm_binade = 1,
}
local OPERATOR_LATENCY, DIVISION_LATENCY = 2, 13
local LOOP_LATENCY = 24

local strips = {}

local function count(text, pattern)
  return select(2, text:gsub(pattern, ""))
end

local function latency_of(text)
  local latency = OPERATOR_LATENCY * count(text, " [-+*] [^i%d]")
    + DIVISION_LATENCY * count(text, " / ")
  for word in text:gmatch("[%a_][%w_]*") do latency = latency + (LATENCIES[word] or 0) end
  return latency
end

-- The statements that a text reads, each with its delay.
local function inputs_of(defined, text)
  local inputs = {}
  for word in text:gmatch("[%a_][%w_]*") do
    local name, delay = word, 0
    if not defined[word] then name, delay = spelling.undelayed(word) end
    if defined[name] then inputs[#inputs + 1] = { source = defined[name], delay = delay } end
  end
  return inputs
end

local function by_name(body)
  local defined = {}
  for _, statement in ipairs(body) do
    if statement.name then defined[statement.name] = statement end
  end
  return defined
end

--- The cycles that the longest chain of dependent statements takes.
---@param body Statement[]
---@return integer
function strips.latency(body)
  local defined, ready, longest = by_name(body), {}, 0
  for _, statement in ipairs(body) do
    local start = 0
    for _, input in ipairs(inputs_of(defined, statement.text)) do
      start = math.max(start, ready[input.source])
    end
    ready[statement] = start + latency_of(statement.text)
    longest = math.max(longest, ready[statement])
  end
  return longest
end

local function use(statement, source, delay, cut)
  local round, chain = statement.round + (cut and 1 or 0), cut and 0 or statement.chain
  if round > (source.round or 0) or round == source.round and chain > source.chain then
    source.round, source.chain = round, chain
  end
  source.reach = math.max(source.reach or 0, statement.reach + delay)
  source.last_use = math.min(source.last_use or math.huge, statement.round)
end

local function add_to_loop(rounds, statement)
  rounds[statement.round] = rounds[statement.round] or {}
  local round = rounds[statement.round]
  for _, loop in ipairs(round) do
    if loop.test == statement.test then statement.loop = loop end
  end
  if not statement.loop then
    statement.loop = { reach = 0, test = statement.test }
    table.insert(round, 1, statement.loop)
  end
  table.insert(statement.loop, 1, statement)
  statement.loop.reach = math.max(statement.loop.reach, statement.reach)
end

-- Assigns each statement to a round, which has one loop for each branch. Round 1 runs last and has
-- the outputs. A statement goes into the latest round that it can, so that few values must be
-- stored. `reach` is how many points before the strip its value is needed.
local function place(body, defined)
  local rounds = {}
  for index = #body, 1, -1 do
    local statement = body[index]
    local latency = latency_of(statement.text)
    statement.round, statement.reach = statement.round or 1, statement.reach or 0
    statement.chain = (statement.chain or 0) + latency
    if statement.chain > math.max(LOOP_LATENCY, latency) then
      statement.round, statement.chain = statement.round + 1, latency
    end
    if not statement.again then
      for _, input in ipairs(inputs_of(defined, statement.text)) do
        use(statement, input.source, input.delay,
          input.delay > 0 or input.source.test ~= statement.test)
      end
      if statement.test then use(statement, statement.test, 0, true) end
      add_to_loop(rounds, statement)
    end
  end
  return rounds
end

-- Gives a row of the buffer `kept` to each value that a later round reads. A row is reused once its
-- readers have run. Returns the number of rows.
local function give_rows(loops)
  local holders = {}
  for _, loop in ipairs(loops) do
    for _, statement in ipairs(loop) do
      if statement.name and statement.last_use < statement.round then
        local row = 1
        while holders[row] and holders[row].last_use <= statement.round do row = row + 1 end
        holders[row], statement.row = statement, row - 1
      end
    end
  end
  return #holders
end

local function add_loop(lines, loop, defined)
  local known = {}
  local function add(statement, delay)
    local name = statement.name and spelling.delayed(statement.name, delay)
    if known[name] then return end
    local own = statement.again or statement.loop == loop
    local text = statement.again and statement.again(delay) or own and statement.text
      or ("%sTFM_KEPT(%d, %d)"):format(statement.kind == "tfm_mask" and "(tfm_mask)" or "",
        statement.row, delay)
    for _, input in ipairs(inputs_of(defined, text)) do add(input.source, input.delay) end
    if not name then return lines:add(text .. ";") end
    known[name] = true
    lines:add(("const %s %s = %s;"):format(statement.kind, name, text))
    if own and statement.row then lines:add(("TFM_KEEP(%d, %s);"):format(statement.row, name)) end
  end
  lines:add(("%sTFM_ALONG_STRIP(%d) {"):format(loop.test and ("if (%s) "):format(loop.test.flag)
    or "", loop.reach))
  for _, statement in ipairs(loop) do
    if statement.reach > 0 then add(statement, 0) end
  end
  local waiting = loop.reach > 0
  for _, statement in ipairs(loop) do
    if statement.reach == 0 then
      if waiting then lines:add("if (i < strip) continue;") end
      add(statement, 0)
      waiting = false
    end
  end
  lines:add("}")
end

--- The statements as loops over strips. Nil if they would make only one loop.
---@param body Statement[] each after those that it uses
---@param forms_state boolean|nil it first has the runtime sum the stage for each strip
---@return Lines|nil
function strips.loops(body, forms_state)
  local defined, lines = by_name(body), lines_of(1)
  local rounds, loops, reach, longest_delay = place(body, defined), {}, 0, 0
  for number = #rounds, 1, -1 do
    table.move(rounds[number], 1, #rounds[number], #loops + 1, loops)
  end
  if #loops < 2 then return nil end
  for _, loop in ipairs(loops) do reach = math.max(reach, loop.reach) end
  for _, statement in ipairs(body) do
    local delays = statement.name and not statement.again and statement.delays or {}
    longest_delay = math.max(longest_delay, delays[#delays] or 0)
  end
  lines:add(("TFM_KEPT_ROWS(%d, %d, %d);"):format(give_rows(loops), reach, longest_delay))
  lines:add("TFM_EACH_STRIP {")
  if forms_state then lines:add("TFM_FORM_STRIP;") end
  for _, statement in ipairs(body) do
    if statement.flag then lines:add(("unsigned %s = 0;"):format(statement.flag)) end
  end
  for _, loop in ipairs(loops) do add_loop(lines, loop, defined) end
  lines:add("}")
  return lines
end

return strips
