-- A damped wave, with methods of the case's own. `ars` is Ascher, Ruuth and Spiteri's (2,2,2).
local gamma = 1 - 1 / math.sqrt(2)
local delta = 1 - 1 / (2 * gamma)
local explicit = butcher {
  a = { {}, { gamma }, { delta, 1 - delta } }, b = { delta, 1 - delta, 0 }, order = 2,
}
local implicit = butcher {
  a = { {}, { 0, gamma }, { 0, 1 - gamma, gamma } }, b = { 0, 1 - gamma, gamma }, order = 2,
}
local heun = butcher {
  a = { {}, { 1 } }, b = { 0.5, 0.5 }, order = 2, embedding = { 1, 0 }, embedding_order = 1,
}
local midpoint = butcher { a = { {}, { 0.5 } }, b = { 0, 1 }, order = 2 }
local trapezoid = butcher { a = { {}, { 0.5, 0.5 } }, b = { 0.5, 0.5 }, order = 2 }

local faulty = {
  uncoupled = additive { midpoint, trapezoid },
  swapped = additive { explicit = implicit, implicit = explicit },
  uneven = additive { explicit, trapezoid },
  half_embedded = additive { heun, trapezoid },
  verner = heun,
}
local fault = param("fault", "none")

return {
  geometry = channel { height = 0.03 },
  length = 2,
  cells = 20,
  upper = { density = 780, viscosity = 1e-2 },
  lower = { density = 1000, viscosity = 1e-2 },
  friction = taitel_dukler {},
  ends = "periodic",
  initial = { holdup = function(s) return 0.5 + 0.1 * math.sin(math.pi * s) end },
  methods = {
    ars = additive { explicit = explicit, implicit = implicit }, heun = heun, dirk = implicit,
    [fault] = faulty[fault],
  },
  time = { stop = 1, method = param("inline", false) and additive { explicit, implicit } or "ars" },
}
