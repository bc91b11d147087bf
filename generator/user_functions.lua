-- The functions that a case may supply, as traced expressions that the model can call.

local graph = require "generator.compiler.graph"
local lifting = require "generator.compiler.lifting"
local trace = require "generator.compiler.trace"

local user_functions = {}

local function placeholder(name)
  return graph.field("argument_" .. name)
end

-- Gives each placeholder of a nest of tables its counterpart in another.
local function bind(shape, values, bound)
  if shape.op then
    bound[shape] = values
  else
    for key, part in pairs(shape) do bind(part, values[key], bound) end
  end
  return bound
end

local STATES = { { 0.47, 0.0, 0.0 }, { 0.13, 17.3, 0.41 }, { 0.81, 2.3, 0.07 } }

local function sample_flow(holdup, u_upper, u_lower)
  local function fluid(velocity, density, fraction, kinematic_viscosity)
    local diameter = 0.11 * fraction
    return {
      velocity = velocity, density = density, hydraulic_diameter = diameter, wall_factor = 0.0071,
      reynolds = math.max(math.abs(velocity) * diameter / kinematic_viscosity, 1e-9),
      area = 0.008 * fraction,
    }
  end
  return {
    holdup = holdup, level = 0.1 * holdup, interface_width = 0.09,
    upper = fluid(u_upper, 1.21, 1 - holdup, 1.5e-5), lower = fluid(u_lower, 998.0, holdup, 1e-6),
  }
end

-- Off the round numbers, where a user's branches switch and rounding would pick the side.
local function spread(index, count)
  return (index - 1 / math.pi) / count
end

local function append(list, entry, wanted)
  list[#list + 1] = wanted and entry or nil
end

-- The order in which placeholders are made decides a fingerprint, which old checkpoints hold.
local function flow_placeholders(structure, prefix, with_factors)
  local flow, fluid_keys = { upper = {}, lower = {}, tracers = {} }, { "velocity", "density" }
  append(fluid_keys, "reynolds", structure.viscosities)
  append(fluid_keys, "wall_factor", with_factors)
  table.move({ "hydraulic_diameter", "area" }, 1, 2, #fluid_keys + 1, fluid_keys)
  for key in ("holdup level interface_width t s area height inclination"):gmatch("%S+") do
    flow[key] = placeholder(prefix .. key)
  end
  for _, key in ipairs(fluid_keys) do
    flow.upper[key] = placeholder(prefix .. key .. "_upper")
    flow.lower[key] = placeholder(prefix .. key .. "_lower")
  end
  for _, entry in ipairs(structure.terms.tracers and structure.terms.tracers[1][2] or {}) do
    flow.tracers[entry[1]] = placeholder(prefix .. "tracer_" .. entry[1])
  end
  flow.pressure = structure.laws and placeholder(prefix .. "pressure")
  flow.temperature = structure.temperature and placeholder(prefix .. "temperature")
  return flow
end

-- One of twelve, with the amount of its tracers.
local function placed_sample(structure, flow, index)
  local sample = sample_flow(table.unpack(STATES[(index - 1) % 3 + 1]))
  local amount = 0.37 * 2 ^ (index - 2)
  sample.t = structure.stop * spread(index, 12)
  sample.s = structure.length * spread(index * 5 % 12 + 1, 12)
  sample.area, sample.height, sample.inclination, sample.tracers = 0.008, 0.1, index - 4.0, {}
  sample.pressure = structure.laws and structure.pressure * (1 + index / 100)
  sample.temperature = structure.temperature and structure.temperature + index - 6.3
  for name in pairs(flow.tracers) do sample.tracers[name] = amount end
  return sample, amount
end

local WALL_POINTS = {
  { 1e-9, 0.0 }, { 0.7, 1e-3 }, { 513.0, 0.0 }, { 2717.0, 1e-4 }, { 3.1e4, 0.0 }, { 1.3e7, 1e-2 },
}

local function wall_job(structure)
  local reynolds, roughness = placeholder "reynolds", placeholder "relative_roughness"
  local flow, points = flow_placeholders(structure, "wall_", false), {}
  for index, point in ipairs(WALL_POINTS) do
    points[index] = { point[1], point[2], (placed_sample(structure, flow, index)) }
  end
  return {
    parameters = { reynolds, roughness, flow }, least = 0, time = flow.t,
    describe = function(sample)
      return ("at a Reynolds number of %g and a relative roughness of %g"):format(
        sample[reynolds], sample[roughness])
    end,
  }, points
end

local function flow_job(structure)
  local flow, points = flow_placeholders(structure, "", structure.terms.friction), {}
  for index = 1, 12 do points[index] = { placed_sample(structure, flow, index) } end
  return {
    parameters = { flow }, time = flow.t,
    describe = function(sample)
      return ("at a hold-up of %g with velocities of %g and %g m/s"):format(
        sample[flow.holdup], sample[flow.upper.velocity], sample[flow.lower.velocity])
    end,
  }, points
end

local function interface_job(structure)
  local job, points = flow_job(structure)
  job.least = 0
  return job, points
end

-- Such a function may have no value in states that the case never reaches, so it is `tolerant`.
local function whole_flow_job(structure)
  local job, points = flow_job(structure)
  job.parameters[2], job.tolerant = placeholder "tracer", true
  local gradient = { pressure = structure.laws and placeholder "gradient_pressure" or nil }
  for _, name in ipairs { "holdup", "level", "u_upper", "u_lower" } do
    gradient[name] = placeholder("gradient_" .. name)
  end
  job.parameters[1].gradient = gradient
  for index, point in ipairs(points) do
    point[1].gradient = setmetatable({}, { __index = function() return (index - 5.3) / 100 end })
  end
  return job, points
end

local function time_job(structure)
  local time, points = placeholder "time", { { 0.0 } }
  for index = 1, 16 do points[index + 1] = { structure.stop * spread(index, 16) } end
  return {
    parameters = { time },
    describe = function(sample) return ("at t = %g s"):format(sample[time]) end,
  }, points
end

local function exact_job(structure)
  local place, time, points = placeholder "place", placeholder "time", {}
  for index = 1, 24 do
    points[index] = {
      structure.length * spread(index, 24), structure.stop * spread(index * 7 % 24 + 1, 24),
    }
  end
  return {
    parameters = { place, time }, may_branch = true,
    describe = function(sample)
      return ("at s = %g m and t = %g s"):format(sample[place], sample[time])
    end,
  }, points
end

local function property_job(structure)
  local pressure, temperature, points = placeholder "p", placeholder "T", {}
  for index = 1, 12 do
    points[index] = {
      structure.pressure * (0.8 + spread(index * 5 % 12 + 1, 12)),
      structure.temperature + 20 * (spread(index, 12) - 0.5),
    }
  end
  return {
    parameters = { pressure, temperature }, least = 0,
    describe = function(sample)
      return ("at %g Pa and %g K"):format(sample[pressure], sample[temperature])
    end,
  }, points
end

-- Such a law may have no value at readings that the case never has.
local function feedback_job(structure, input)
  local parameters, points = { placeholder "time" }, {}
  local typical = { Pa = structure.pressure, K = structure.temperature or 300 }
  for index = 1, #input.units do parameters[index + 1] = placeholder("measure_" .. index) end
  for sample = 1, 24 do
    points[sample] = { structure.stop * spread(sample, 24) }
    for index, unit in ipairs(input.units) do
      points[sample][index + 1] = (typical[unit] or 1)
        * 4 ^ (2 * spread(sample * (6 * index + 1) % 24 + 1, 24) - 1)
    end
  end
  return {
    parameters = parameters, time = parameters[1], tolerant = true,
    describe = function(sample)
      return ("at t = %g s with a first measure of %g"):format(sample[parameters[1]],
        sample[parameters[2]])
    end,
  }, points
end

local function sandface_job(structure)
  local pressure, points = placeholder "p", {}
  for index = 1, 16 do points[index] = { structure.pressure * 1.3 ^ (index - 1 / math.pi) } end
  return {
    parameters = { pressure }, tolerant = true,
    describe = function(sample) return ("at %g Pa"):format(sample[pressure]) end,
  }, points
end

local JOBS = {
  wall = wall_job, interface = interface_job, drift = flow_job, flow = whole_flow_job,
  time = time_job, exact = exact_job, property = property_job, feedback = feedback_job,
  sandface = sandface_job,
}

---@class FunctionInput
---@field key string
---@field action function
---@field role string what its arguments are: one of the JOBS
---@field members string[]|nil it returns a table of these

---@class Traced
---@field input FunctionInput
---@field jobs TraceJob[] one for each value that it returns
---@field plain Node[] with every variable of the case as a constant
---@field expressions Node[] the same, with a placeholder for each of `arguments`
---@field arguments Argument[]

--- Traces functions in order.
---@param inputs FunctionInput[]
---@param structure Structure
---@return Traced[]
function user_functions.trace(inputs, structure)
  local all = {}
  for number, input in ipairs(inputs) do
    local traced = { input = input, jobs = {}, plain = {} }
    for index, member in ipairs(input.members or { false }) do
      local job, points = JOBS[input.role](structure, input)
      job.key, job.action, job.samples = input.key, input.action, {}
      job.member, job.members = member, input.members
      for at, point in ipairs(points) do job.samples[at] = bind(job.parameters, point, {}) end
      traced.jobs[index], traced.plain[index] = job, trace.expression(job)
    end
    all[number] = traced
  end
  -- Afterwards, since the order in which nodes are made decides a function's fingerprint.
  for _, traced in ipairs(all) do
    traced.expressions, traced.arguments = lifting(traced.jobs, traced.plain, structure.label_of)
  end
  return all
end

local ARITHMETIC = { add = true, sub = true, mul = true }

-- The largest parts of an expression that depend on the time alone, and not as a polynomial.
local function parts_in_time(root, time, parameters)
  local kinds, parts = {}, {}
  local order = graph.sorted { root }
  for _, node in ipairs(order) do
    local kind = node == time and 1 or (node[1] or node.uniform or parameters[node]) and 0 or 3
    for _, argument in ipairs(node) do kind = math.max(kind, kinds[argument]) end
    kinds[node] = kind == 1 and node[1] and not ARITHMETIC[node.op] and 2 or kind
  end
  for _, node in ipairs(order) do
    for _, argument in ipairs(kinds[node] == 3 and node or {}) do
      if kinds[argument] == 2 then parts[#parts + 1] = argument end
    end
  end
  return kinds[root] == 2 and { root } or parts
end

-- As signals, these parts are evaluated once for all points, and the steps resolve them.
local function add_signals(values, expression, traced, tables, parameters)
  local time = traced.jobs[1].time
  for _, part in ipairs(time and parts_in_time(expression, time, parameters) or {}) do
    local condition = part.op == "less" or part.op == "at_most"
    traced.signals[part] = traced.signals[part] or tables:signal {
      name = ("%s.part%d"):format(traced.input.key, #tables.signals + 1), key = traced.input.key,
      description = "a part of the function that depends on the time alone",
      formula = function(now)
        return graph.substitute(condition and graph.where(part, 1, 0) or part,
          setmetatable({ [time] = now }, { __index = parameters }))
      end,
    }
    local value = traced.signals[part].value
    values[part] = condition and graph.less(0.5, value) or value
  end
end

--- A function that takes expressions where the user's takes numbers. An argument may also be a
--- function that gives the expression, and is then called only if it is used.
---@param traced Traced
---@param tables Tables
---@return function
function user_functions.callable(traced, tables)
  local parameters = {}
  for _, argument in ipairs(traced.arguments) do
    parameters[argument.node] = tables:parameter {
      name = argument.name, unit = "", description = "a variable of " .. traced.input.key,
    }
  end
  traced.signals = {}
  return function(...)
    local values, results = bind(traced.jobs[1].parameters, { ... }, {}), {}
    for index, expression in ipairs(traced.expressions) do
      for _, node in ipairs(graph.sorted { expression }) do
        if type(values[node]) == "function" then values[node] = values[node]() end
        values[node] = values[node] or parameters[node]
      end
      add_signals(values, expression, traced, tables, parameters)
      results[index] = graph.substitute(expression, values)
    end
    return table.unpack(results)
  end
end

return user_functions
