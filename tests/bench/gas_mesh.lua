-- A square mesh of gas mains with so many ducts. It is fed at a corner, and its demand doubles.
local count = param("duct_count", 100)
local width = math.floor(math.sqrt(count / 2)) + 1
local demand = schedule { { 0, -60 / count }, { 1000, -120 / count } }

local nodes = { supply = outflow { pressure = "70 bar", backflow = "upper" } }
local ducts = { d1 = { from = "supply", to = "j0", geometry = pipe { diameter = 1 } } }
local node, made = 0, 1
nodes.j0 = junction { mass_flow = { upper = demand } }
while made < count do
  node = node + 1
  nodes["j" .. node] = nodes.j0
  for _, other in ipairs { node % width > 0 and node - 1 or -1, node - width } do
    if other >= 0 and made < count then
      made = made + 1
      ducts["d" .. made] = { from = "j" .. other, to = "j" .. node }
    end
  end
end

return {
  geometry = pipe { diameter = 0.4 }, length = 3000, cells = 10,
  upper = { density = ideal_gas { molar_mass = 0.0174, temperature = 283 }, viscosity = 1.1e-5 },
  lower = { density = 1000, viscosity = 1e-3 },
  friction = churchill { roughness = 2e-5 },
  nodes = nodes, ducts = ducts,
  initial = steady {},
  time = { stop = 3600, step = 120 },
  output = { every = 600 },
}
