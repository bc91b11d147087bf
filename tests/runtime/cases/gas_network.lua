-- The 8-node case of GasSteadySim.jl (Kaarthik Sundar and others). Each compressor stands at the
-- start of the pipe after it.
local function main(from, to, kilometres, diameter, darcy, ratio)
  return {
    from = from, to = to, length = 1000 * kilometres, geometry = pipe { diameter = diameter },
    friction = closure { wall = function() return darcy / 4 end },
    pumps = ratio and { compressor = { at = 0, ratio = ratio } },
  }
end

return {
  upper = {
    density = ideal_gas { molar_mass = 0.6 * 0.02896, temperature = 288.706 }, viscosity = 1e-5,
  },
  lower = { density = 1000, viscosity = 1e-3 },
  cells = graded { longest = param("longest", 4000) },
  nodes = {
    n1 = outflow { pressure = 3447378, backflow = "upper" },
    n2 = junction {},
    n3 = junction { mass_flow = { upper = -150 } },
    n4 = junction {},
    n5 = junction { mass_flow = { upper = -125 } },
  },
  ducts = {
    p1 = main("n1", "n2", 20, 0.9144, 0.01, 1.257964),
    p2 = main("n2", "n3", 70, 0.9144, 0.01, 1.271774),
    p3 = main("n3", "n4", 10, 0.9144, 0.01),
    p4 = main("n2", "n4", 60, 0.635, 0.015),
    p5 = main("n4", "n5", 80, 0.9144, 0.01, 1.219273),
  },
  initial = steady {},
  time = { stop = "1 h" },
}
