-- The staggered grid, on which the model gives the solver's routines. Cell i lies between faces i
-- and i + 1.

local along = require "generator.compiler.along"
local context = require "generator.context"
local derivative = require "generator.compiler.derivative"
local graph = require "generator.compiler.graph"
local stencil_of = require "generator.space.stencil"

---@class Space what a term may use, in any reading of the model
---@field on_grid boolean false on the continuum, which lacks the operators on cells and faces
---@field holdup Node
---@field flux Node the lower fluid's volume flow over the reference area
---@field mean fun(value: Expression): Node from cells to faces, or from faces to cells
---@field gradient fun(value: Expression): Node likewise
---@field variation fun(density: Node): Node the derivative of its integral by the hold-up
---@field time fun(): Node
---@field position fun(grid: "cell"|"face"): Node
---@field require_grid fun(cause: string) says that the term has no reading on a uniform flow

local function neighbour(on_face, on_cell)
  return function(value)
    local node = graph.node(value)
    if node.grid == "cell" then return graph.shift(node, on_face, "face") end
    return graph.shift(node, on_cell, "cell")
  end
end

local left, right = neighbour(-1, 0), neighbour(0, 1)

-- Lengths are in metres, and areas in units of the reference section's. On equal cells of one
-- section all of these are plain numbers, and fold away.
local function add_metrics(grid, structure)
  grid.mean_length = context.mean_cell_length
  local length = structure.uneven and grid.given("cell_length", "m") or grid.mean_length
  local area_ratio = structure.varying
    and grid.given("section.area", "m2") / context.area or graph.node(1)
  local function halfway(value)
    return value.uniform and value or (left(value) + right(value)) / 2
  end
  local function weight(name, measure)
    return not measure.uniform and grid.coefficient(name, "1", right(measure)
      / (2 * halfway(measure)))
  end
  grid.cell_length, grid.span = length, grid.coefficient("span", "m", halfway(length))
  grid.cell_area_ratio = grid.coefficient("cell_area_ratio", "1", area_ratio)
  grid.face_area_ratio = not structure.varying and area_ratio
    or grid.coefficient("face_area_ratio", "1", halfway(area_ratio * length) / halfway(length))
  grid.by_length, grid.by_volume = weight("by_length", length),
    weight("by_volume", area_ratio * length)
  grid.regular = not grid.by_volume
  -- The length of duct at a face's own area that its smaller cell would fill.
  grid.face_length = grid.regular and length / grid.sharpness
    or grid.coefficient("face_length", "m",
      graph.min(left(area_ratio * length), right(area_ratio * length)) / grid.face_area_ratio)
end

local function add_operators(grid, stencil)
  local widest = 2 * stencil.reach + 1
  local function weighted(value, weight)
    value = graph.node(value)
    if value.uniform then return value end
    if grid.regular then return stencil.mean(value) end
    if not weight or value.grid == "face" then return (left(value) + right(value)) / 2 end
    return left(value) + weight * (right(value) - left(value))
  end
  local function over(value, name, divisor)
    return divisor.uniform and value / divisor or value * grid.coefficient(name, "", 1 / divisor)
  end
  --- Over the reference area.
  function grid.volume(place)
    return place == "cell" and grid.cell_area_ratio * grid.cell_length
      or grid.face_area_ratio * grid.span
  end
  function grid.halfway(value) return weighted(value) end
  function grid.mean(value) return weighted(value, grid.by_length) end
  --- The mean that a fraction of the area takes on a face, which owns half of each cell.
  function grid.mean_fraction(value) return weighted(value, grid.by_volume) end
  grid.jump, grid.owned_mean = stencil.jump, stencil.owned_mean
  function grid.gradient(value)
    local jump = grid.jump(value)
    if jump.uniform then return jump end
    return over(jump, "per_length_" .. jump.grid, jump.grid == "cell" and grid.cell_length
      or grid.span)
  end
  --- A flow over the reference area, over a face's own area.
  function grid.per_face_area(value) return over(value, "per_face_area", grid.face_area_ratio) end
  --- An amount over the reference area, per unit of a cell's or a face's own volume.
  function grid.per_volume(value, place)
    return value == 0 and 0 or over(value, "per_volume_" .. place, grid.volume(place))
  end
  --- Of a flow over the reference area.
  function grid.divergence(value)
    local jump = grid.jump(value)
    return jump.uniform and jump or grid.per_volume(jump, jump.grid)
  end
  --- The divergence of the velocity that a flow carries, in the form that keeps kinetic energy.
  function grid.advection(flow, velocity, name)
    return grid.per_volume(stencil.flux_jump(flow, velocity, name), "face")
  end
  --- The same, less the velocity times the flow's divergence.
  function grid.convection(flow, velocity)
    return grid.per_volume(stencil.carried_jump(flow, velocity), "face")
  end
  function grid.variation(density)
    local sum = 0
    if not grid.regular then density = density * grid.volume(density.grid) end
    for offset = -widest, widest do
      local part = derivative.partial(density, grid.holdup, offset)
      sum = sum + ((offset ~= 0 or density.grid == "face") and graph.shift(part, -offset, "cell")
        or part)
    end
    return grid.regular and sum or grid.per_volume(sum, "cell")
  end
  --- The sum of the sizes of the derivatives by a variable at each point of the stencil.
  function grid.sensitivity(value, variable, held)
    local sum = 0
    for offset = -widest, widest do
      sum = sum + graph.abs(derivative.partial(value, variable, offset, held))
    end
    return sum
  end
end

-- Around a periodic duct, a difference of values that repeat adds up to nothing.
local function without_differences(node)
  if node.op == "sub" and node[1].op == "shift" and node[2].op == "shift"
    and node[1][1] == node[2][1] and not graph.uses(node, function(part)
      return part.op == "index" or part.op == "field" and part.detail == "floor_potential"
    end) then
    return graph.node(0)
  elseif node.op == "add" or node.op == "sub" or node.op == "mul" and node[1].uniform then
    local first = node.op == "mul" and node[1] or without_differences(node[1])
    local second = without_differences(node[2])
    if first ~= node[1] or second ~= node[2] then return graph.apply(node.op, first, second) end
  end
  return node
end

local function add_sums(grid, duct)
  local open = duct.inlet or duct.has_outlet
  grid.faces = open and "faces" or "cells" -- those with a state of their own
  -- An end face owns half a cell.
  local owned = open and graph.named("face_weight",
    graph.where(along.is_face "0", 0.5, graph.where(along.is_face "cells", 0.5, 1))) or 1
  --- The length of duct that each face owns.
  function grid.owned_length() return grid.coefficient("owned_length", "m", owned * grid.span) end
  local function total(value, name, measure, left_out)
    local on_cells = value.grid == "cell"
    local weight = on_cells and 1 or owned
    if not measure.uniform then
      weight = grid.coefficient(name, "m", weight * measure)
    elseif duct.periodic and not on_cells then
      value = without_differences(value)
    end
    value = left_out and graph.where(left_out, 0, weight * value) or weight * value
    return (measure.uniform and measure or 1) * along.total(value, on_cells and "cells"
      or grid.faces)
  end
  --- Over the duct's volume, in units of the reference area. `left_out` is a condition on faces.
  function grid.integral(value, left_out)
    value = graph.node(value)
    return value.grid == "cell" and total(value, "cell_volume", grid.volume "cell")
      or total(value, "face_volume", grid.volume "face", left_out)
  end
  --- Over the duct's length.
  function grid.line_integral(value)
    value = graph.node(value)
    return value.grid == "cell" and total(value, "cell_stretch", grid.cell_length)
      or total(value, "face_stretch", grid.span)
  end
  function grid.largest(value)
    return along.largest(value, graph.node(value).grid == "cell" and "cells" or grid.faces)
  end
end

local function add_coefficients(grid, tables, structure)
  local derived = tables.derived
  --- An expression that stays as it is during a run, as an array that is filled once.
  function grid.coefficient(name, unit, value)
    value = graph.node(value)
    if value.uniform or value.op == "field" then return value end
    local array = tables:coefficient {
      name = name, unit = unit, description = "derived", grid = value.grid, traits = { "DERIVED" },
    }
    if not derived[array] then
      derived[array], derived[#derived + 1] = graph.substitute(value, derived), array
    end
    return array
  end
  --- An array on cells that the grid or the case supplies.
  function grid.given(name, unit)
    return tables:coefficient { name = name, unit = unit, description = "given", grid = "cell" }
  end
  function grid.elevation() return grid.given("elevation", "m") end
  function grid.slope() return grid.given("slope", "1") end
  function grid.position(place)
    local face = structure.uneven
      and tables:coefficient { name = "s_face", unit = "m", description = "given", grid = "face" }
      or graph.face_index() * grid.cell_length
    return place == "face" and face or grid.mean(face)
  end
end

---@param duct Duct
---@return Space without the `holdup` and the `flux`, which the state gives it
return function(duct)
  local structure = duct.structure
  local stencil = stencil_of(structure.order)
  local grid = {
    order = structure.order,
    sharpness = stencil.sharpness,
    on_grid = true,
    varying = structure.varying,
    left = left,
    right = right,
    time = function() return duct.unknowns.time.value end,
    require_grid = function() end,
  }
  add_coefficients(grid, duct.tables, structure)
  add_metrics(grid, structure)
  add_operators(grid, stencil)
  add_sums(grid, duct)
  return grid
end
