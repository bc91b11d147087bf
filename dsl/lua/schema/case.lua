--- Every key of a case. Checks, overrides, the reference page and the editor stubs follow from it.
---
--- Keys with the same `choice` exclude each other, and an override of one replaces the rest. A key
--- that is `adaptive` means something only with a tolerance, and one that is `fixed` only with a
--- fixed step. An ARKODE option with a `twin` is another spelling of that key of `time`.
local ends = require "generator.model.ends"
local made = require "dsl.schema.constructors"
local network = require "dsl.schema.network"
local terms = require "generator.model.terms"
local types = require "dsl.schema.types"

local key, required = types.key, types.required
local quantity, integer, text, word = types.quantity, types.integer, types.text, types.word
local record, list, either = types.record, types.list, types.either

--- A record with the terms' keys in place of the entry `TERMS`.
local TERMS = {}
local function with_terms(member, within, fields)
  local at = 1
  while fields[at] ~= TERMS do at = at + 1 end
  table.remove(fields, at)
  for _, term in ipairs(terms) do
    for _, field in ipairs(term[member]) do
      if field.within == within then
        table.insert(fields, at, field)
        at = at + 1
      end
    end
  end
  return record(fields)
end

local function fluid()
  return with_terms("fluid_keys", nil, {
    replaced_by = "fluid",
    required("density", either {
      quantity { unit = "kg/m3", least = 1e-9, most = 1e9 }, made.ideal_gas, made.natural_gas,
      made.compressible, types.formula { arguments = { "p" }, unit = "kg/m3" }, made.csv,
      unit = "kg/m3",
    }, "Anything but a number selects the [compressible model](compressible.md)."),
    key("standard_density", quantity { unit = "kg/m3", above = 0 },
      "At 15 degC and 1.01325 bar, for flows in Sm3, Nm3, scf and stb."),
    key("viscosity", either {
      quantity { unit = "Pa s", above = 0 },
      types.formula { arguments = { "p", "T" }, unit = "Pa s", role = "property" }, unit = "Pa s",
    }, "Dynamic viscosity, for friction and for `flow`'s Reynolds numbers."),
    key("heat_capacity", quantity { unit = "J/kg/K", above = 0, most = 1e9 },
      "At a constant pressure, for `heat`."),
    key("conductivity", quantity { unit = "W/m/K", above = 0, most = 1e9 },
      "Thermal conductivity, for the film on a `heat.wall`."),
    key("expansion", quantity { unit = "1/K", least = 0, most = 0.01 },
      "Thermal expansion of a liquid, whose density then counts at 15 degC."),
    TERMS,
  })
end

local function duct_end()
  local forms = { word {} }
  for _, kind in ipairs(ends) do
    if kind.constructor and not kind.is_node then
      table.insert(forms, kind.constructor)
    elseif kind.role == "wall" then
      table.insert(forms[1], kind.name)
    end
  end
  return either(forms)
end

local function field(unit, default)
  return types.profile { unit = unit, default = default }
end

local function duration(node)
  node.unit, node.above = "s", 0
  return quantity(node)
end

local function relative_tolerance(choice)
  return quantity { unit = "1", least = 1e-16, below = 1, choice = choice }
end

local profile = list { fewest = 2, of = record {
  positional = 2,
  key("distance", quantity { unit = "m" }, "Along the duct."),
  required("elevation", quantity { unit = "m" }, "Of the centre line."),
  key("x", quantity { unit = "m" }, "Horizontal distance, in place of `distance`."),
} }

local initial = record {
  key("holdup", field "1", "Lower fluid's share of the area, between 0 and 1. Exactly 0 and 1 "
    .. "need \"limited\" or \"upwind\" advection."),
  key("interface_elevation", field "m",
    "In place of `holdup`: the height of the interface, in the profile's datum."),
  key("u_upper", field("m/s", 0), "Velocity of the upper fluid."),
  key("u_lower", field("m/s", 0), "Velocity of the lower fluid."),
  key("pressure", types.profile { unit = "Pa" }, "Of compressible fluids. A number is the level of "
    .. "a hydrostatic pressure: at an outflow, or else in the highest cell. Without it, the "
    .. "outflow's."),
  key("temperature", types.temperatures(), "With `heat`. Without it, the ambient one, or else the "
    .. "inflow's."),
}

local time = record {
  required("stop", duration {}, "End of the run."),
  key("method", either { text {}, made.butcher, made.additive, choice = "method" },
    "A name from `twofluid methods` or from `methods`, or a table of your own. Without it, one "
    .. "that suits the scheme and the kind of step; with no step either, the cheaper of explicit "
    .. "and implicit."),
  key("step", duration { choice = "step" }, "A fixed step."),
  key("exact_steps", types.boolean { fixed = true },
    "Takes every fixed step as given, even where a signal asks for a shorter one."),
  key("cfl", quantity { unit = "1", above = 0, choice = "step" },
    "A step that follows the fastest wave, as a Courant number."),
  key("rtol", relative_tolerance "step", "A step that follows this relative tolerance."),
  key("atol", quantity { unit = "1", above = 0, adaptive = true },
    "Absolute tolerance, as a fraction of each field's scale."),
  key("relaxation", types.boolean { default = false },
    "Scales each step so that the energy budget closes to round-off."),
}

local arkode = record {
  default = {},
  key("order", integer { least = 2, most = 8, choice = "method" },
    "Takes the default method of this order. It is implicit in a case that is implicit by "
    .. 'default, and of the same kind as a `time.method` of `"implicit"` or `"imex"`.'),
  key("table_name", text { choice = "method", twin = "method" }, "The same as `time.method`."),
  key("table_names", record {
    choice = "method",
    positional = 2,
    required("implicit", text {}, "A table, or `ARKODE_DIRK_NONE`."),
    required("explicit", text {}, "The other half of an additive method, or `ARKODE_ERK_NONE`."),
  }, "The method, as ARKStep names it."),
  key("fixed_step", duration { choice = "step", twin = "step" }, "The same as `time.step`."),
  key("scalar_tolerances", record {
    choice = "step",
    positional = 2,
    required("rtol", relative_tolerance(), "The same as `time.rtol`."),
    required("atol", quantity { unit = "1", above = 0 }, "The same as `time.atol`."),
  }, "Both tolerances."),
  key("init_step", duration { adaptive = true }, "First step."),
  key("min_step", duration { adaptive = true }, "Smallest step."),
  key("max_step", duration { adaptive = true }, "Largest step."),
  key("safety_factor", quantity { unit = "1", above = 0, below = 1, adaptive = true },
    "Scales the step that the controller proposes."),
  key("controller", word { "pid", "pi", "i", "exp_gus", adaptive = true }, "Step controller."),
  key("adaptivity_adjustment", integer { least = -1, most = 4, adaptive = true },
    "The controller's exponent is 1 / (p + 1 + this), for an embedding of order p. Without it, "
    .. "-1."),
  key("max_nonlin_iters", integer { least = 1, most = 1000, implicit = true },
    "Most iterations of Newton's method in a stage."),
  key("nonlin_conv_coef", quantity { unit = "1", above = 0, adaptive = true, implicit = true },
    "The part of the tolerance at which Newton's method stops."),
  key("max_num_steps", integer { least = 1, most = 1e15 }, "Most steps between two outputs."),
}

return network.add(with_terms("keys", nil, {
  key("title", text {}, "Heads the report. Without it, the file's name."),
  required("geometry",
    either {
      made.channel, made.rectangle, made.pipe, made.annulus, made.shape, optional_with = "ducts",
    }, "The cross-section."),
  key("length", quantity { unit = "m", least = 1e-6, most = 1e9 },
    "Length of a straight duct. Give this or `profile`."),
  key("inclination", quantity { unit = "deg", least = -90, most = 90 },
    "Of a straight duct, positive uphill. Without it, level."),
  key("profile", either { profile, made.csv },
    "The route, in place of `length` and `inclination`."),
  required("cells", either {
    integer { least = 4, most = 20000000 }, made.faces, made.graded, least = 4, most = 20000000,
    optional_with = "ducts",
  }, "The number of equal cells, or cells of unequal length."),
  key("gravity", quantity { unit = "m/s2", least = 0, most = 1e9, default = 9.81 },
    "Acceleration of gravity."),
  required("upper", fluid(), "The lighter fluid."),
  required("lower", fluid(), "The heavier fluid. The densities may be equal."),
  key("fluid", either { made.pvt_table, made.black_oil },
    "In place of `upper` and `lower`: a [real fluid](fluids.md), whose gas leaves the oil."),
  key("heat", require "dsl.schema.heat",
    "Selects the [energy equation](heat.md). With `heat = {}`, no heat passes the wall."),
  key("temperature", types.temperatures(), "In place of `heat`: a temperature that stays."),
  TERMS,
  required("ends", either {
    replaced_by = "ducts",
    word { "periodic", "closed" },
    record {
      required("left", duct_end(), "The end at s = 0."),
      required("right", duct_end(), "The other end."),
    },
  }, "An inflow must face an outflow, or with a compressible fluid a closed end."),
  key("initial", either { initial, made.steady, made.from },
    "The state at t = 0. Every case needs it, but for a manufactured solution."),
  key("wave", record {
    required("amplitude", quantity { unit = "1", above = -1, below = 1 }, "In hold-up."),
    required("wavenumber", quantity { unit = "1/m", above = 0 }, "2 pi over the wavelength."),
    key("mode", word { "fast", "slow", default = "fast" }, "Which of the two waves."),
  }, "One linear wave, added to a uniform initial state."),
  key("scheme", record {
    default = {},
    key("conserve", word { "energy", "momentum", default = "energy" },
      "What the level gradient keeps exact where the width varies."),
    key("advection", word { "central", "limited", "upwind", default = "central" },
      "The first conserves energy. The others take bores and vanishing layers. "
      .. 'Compressible fluids with an open end take `"limited"` by default.'),
    key("order", integer { least = 2, most = 8, default = 2 },
      "2, 4, 6 or 8. See [Higher order](model.md#higher-order) for the ducts that take over 2."),
    key("split", integer { least = 1, most = 5000000 },
      "Divides every cell into this many equal parts, as `converge` does with unequal cells."),
  }, "The discretisation in space."),
  required("time", time, "Takes at most one of `step`, `cfl` and `rtol`. With none of them, a "
    .. "safe step is chosen."),
  key("methods", types.map { of = either { made.butcher, made.additive } },
    "Methods of your own, each a `butcher{...}` or an `additive{...}`. Each name serves wherever "
    .. "that of a built-in method does."),
  key("arkode", arkode, "ARKODE's options under its own names."),
  key("output", with_terms("keys", "output", {
    default = {},
    key("every", duration {}, "Time between frames. The first and last are always written."),
    key("probes", list { of = quantity { unit = "m" }, fewest = 0, longest = 1000 },
      "Distances along the duct at which time series are kept."),
    key("checkpoint_every", duration { default = 300 }, "Wall time between checkpoints."),
    key("units", word { "si", "metric", "field", default = "si" },
      "Of the report and the terminal: bar, km and h, or psi, ft and bbl. Files stay in SI."),
    key("drain_rate", quantity { unit = "m3/s", least = 0 },
      "For the [surge volume](results.md#surge-volume). Without it, the largest liquid inflow."),
    TERMS,
  }), "What is written."),
}))
