-- A step of pressure runs down a water main to a junction of three pipes without friction.
local function main(from, to, diameter)
  return { from = from, to = to, geometry = pipe { diameter = diameter }, probes = { 300 } }
end

return {
  upper = { density = ideal_gas { molar_mass = 0.029, temperature = 288 } },
  lower = { density = compressible { density = 1000, pressure = 1e6, sound_speed = 1200 } },
  length = 1200,
  cells = 100,
  nodes = {
    source = outflow { pressure = schedule { { 0, 1e6 }, { 0.2, 1.1e6 } }, backflow = "lower" },
    tee = junction {}, first_end = "closed", second_end = "closed",
  },
  ducts = {
    main = main("source", "tee", 0.3),
    first = main("tee", "first_end", 0.4),
    second = main("second_end", "tee", 0.2),
  },
  initial = { holdup = 1 },
  time = { stop = 1.8 },
  output = { every = 0.1 },
}
