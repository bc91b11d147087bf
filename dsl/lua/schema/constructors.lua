--- The values that a case makes by calling a function of the language, such as `pipe{...}`.
local ends = require "generator.model.ends"
local signal_kinds = require "generator.model.signals"
local terms = require "generator.model.terms"
local types = require "dsl.schema.types"

local key, required = types.key, types.required
local quantity, integer, text, formula = types.quantity, types.integer, types.text, types.formula
local record, list, either = types.record, types.list, types.either

local constructors = {}

local function add(node)
  constructors[node.constructor], constructors[#constructors + 1] = node, node
end

local function define(name, doc, node)
  add(types.constructor(name, doc, node))
end

local function size()
  return types.profile { unit = "m", least = 1e-6, most = 1e4 }
end

define("channel", "Two plates. Areas, masses and flows are per metre of width.", {
  required("height", size(), "Distance between the plates."),
})

define("rectangle", "A duct with four flat walls.", {
  required("width", size(), "Inner width."),
  required("height", size(), "Inner height."),
})

define("pipe", "A round pipe.", {
  key("diameter", size(), "Inner diameter. Without it, the column of the profile's file."),
})

define("annulus", "The gap between two pipes.", {
  required("outer_diameter", size(), "Bore of the outer pipe."),
  required("inner_diameter", size(), "Outside of the inner pipe."),
  key("offset", types.profile { unit = "m", default = 0 },
    "Height of the inner centre above the outer one. The pipes may touch."),
})

define("shape", "Any symmetric section, from `height` and `width` or from `points`.", {
  key("height", size(), "From the floor to the roof. Where it varies, the walls stay as `width` "
    .. "gives them."),
  key("width", formula { arguments = { "h" }, unit = "m" },
    "Width at the level h above the floor. It may be zero only at the floor and the roof."),
  key("points", list { fewest = 2, longest = 10000, of = record {
    positional = 2,
    required("h", quantity { unit = "m", least = 0, most = 1e4 }, "Level above the floor."),
    required("width", quantity { unit = "m", least = 0, most = 1e4 }, "Width there."),
  } }, "Levels and widths, from h = 0 upwards, with straight walls between them."
    .. " A level given twice is a ledge."),
})

local function density() return quantity { unit = "kg/m3", least = 1e-9, most = 1e9 } end
local function pressure() return quantity { unit = "Pa", above = 0 } end

define("ideal_gas", "A gas, from `molar_mass` and `temperature`, or `density` and `pressure`.", {
  key("molar_mass", quantity { unit = "kg/mol", above = 0, most = 0.5 },
    "A bare number is in kg/mol."),
  key("temperature", quantity { unit = "K", above = 0 },
    "Which stays as it is. Leave it out where the case has `heat` or `temperature`."),
  key("z", quantity { unit = "1", above = 0 }, "Compressibility factor. Without it, 1."),
  key("density", density(), "At `pressure`."),
  key("pressure", pressure(), "Absolute."),
  key("exponent", quantity { unit = "1", least = 1, most = 10 },
    "The pressure goes as the density to this power. Without it, 1."),
})

define("compressible", "A density that is linear in the pressure, as a liquid's is.", {
  required("density", density(), "At `pressure`."),
  required("pressure", quantity { unit = "Pa", least = 0 }, "Absolute."),
  required("sound_speed", quantity { unit = "m/s", above = 0, most = 1e9 },
    "In the fluid alone. Lower it to allow for a wall that gives."),
})

local function gas_gravity() return quantity { unit = "1", least = 0.5, most = 2 } end

define("natural_gas", "A real gas from [correlations](fluids.md#natural-gas), with its heat "
  .. "capacity, viscosity and conductivity.", {
  required("gravity", gas_gravity(), "Its molar mass over that of air."),
  key("temperature", quantity { unit = "K", above = 0 },
    "For a case without `heat` or `temperature`."),
})

define("pvt_table", "A fluid from a file of [PVT tables](fluids.md#pvt-tables).", {
  positional = 1, bare = "file",
  required("file", text {}, "Path from the case's folder."),
  key("label", text {}, "Which fluid to take, where the file has several."),
})

define("black_oil", "An oil with its gas and water, from [correlations](fluids.md#black-oil).", {
  required("api", quantity { unit = "1", least = 5, most = 100 }, "The oil's API gravity."),
  required("gas_gravity", gas_gravity(), "The gas's molar mass over that of air."),
  required("gor", quantity { unit = "m3/m3", least = 0, most = 1e6, is_standard_ratio = true },
    'Gas over oil at standard conditions, such as `"120 Sm3/Sm3"` or `"700 scf/stb"`.'),
  key("water_cut", quantity { unit = "1", least = 0, below = 1, default = 0 },
    "The water's share of the liquid's volume at standard conditions."),
  key("water_gravity", quantity { unit = "1", least = 0.9, most = 1.5, default = 1 },
    "The water's density over that of fresh water."),
})

for _, term in ipairs(terms) do
  for _, node in ipairs(term.constructors or {}) do add(node) end
end

local function heading(name, doc)
  return key(name, text {}, doc)
end

local function summed_headings(name, doc)
  return key(name, either { text {}, list { of = text {}, fewest = 1, longest = 8 } }, doc)
end

types.csv.bare, types.csv.positional = "file", 1
table.move({
  required("file", text {}, "Path from the case's folder."),
  key("column", text {}, "Heading of the column to take for one value over time."),
  key("columns", record {
    heading("distance", "Of a profile: along the duct."),
    heading("x", "Of a profile: horizontal, or with `y` a plan coordinate."),
    heading("y", "Of a profile: the other plan coordinate."),
    heading("elevation", "Of a profile: counted upward."),
    heading("depth", "Of a profile: counted downward."),
    heading("inclination", "Of a well's survey: the angle from straight down."),
    heading("azimuth", "Of a well's survey: the bearing."),
    heading("diameter", "Of a profile: the pipe's inner diameter."),
    heading("roughness", "Of a profile: the wall's roughness."),
    heading("time", "Of an inflow: numbers, dates or clock times."),
    summed_headings("upper", "The upper fluid's flow. Several columns are added."),
    summed_headings("lower", "The lower fluid's flow. Several columns are added."),
    heading("holdup", "The hold-up of an inflow."),
    heading("pressure", "Of a density or a hydrate curve: the absolute pressure."),
    heading("density", "Of a density: its value there."),
    heading("temperature", "Of a hydrate curve, or of what enters."),
  }, "The headings of the columns that are meant. Those left out are found by their usual names."),
  key("unit", text {}, "Of a file that gives none: the unit of its flows, of its densities, or of "
    .. "its distances and heights."),
  key("units", types.map { of = text {}, any_names = true },
    "The same for single columns, each under its heading or its key in `columns`."),
}, 1, 5, 1, types.csv)
define("csv", "A table in a file in the case's folder: `csv \"rates.csv\"`, or "
  .. "`csv{\"rates.csv\", column = \"oil\"}`.", record(types.csv))

define("schedule", "`schedule{{t, value}, ...}` is linear between its points and constant beyond "
  .. "them. A time given twice is a jump.", types.schedule())

define("along", "`along{{s, value}, ...}` is linear between its points and constant beyond them. "
  .. "A distance given twice is a step.", types.along())

define("faces", "`faces{0, ..., length}` gives the distance along the duct of every cell's ends.",
  list { of = quantity { unit = "m" }, fewest = 5, longest = 1000001 })

define("graded", "Cells that follow the duct, with a face on each bend that matters and on each "
  .. "step, valve and source.", {
  required("longest", quantity { unit = "m", above = 0 }, "No cell is longer."),
  key("per_segment", integer { least = 1, most = 100000, default = 4 },
    "Fewest cells between two bends."),
  key("growth", quantity { unit = "1", least = 1.01, most = 100, default = 2 },
    "Largest ratio of the lengths of two neighbouring cells."),
})

for _, kind in ipairs(ends) do
  if kind.constructor then add(kind.constructor) end
end

-- The signals of the terms and the ends may be controllers too. A controller's own signals get that
-- form only when a case is checked, which ends the nesting.
local signals = {}
for node in pairs(types.signals) do signals[#signals + 1] = node end
for _, node in ipairs(signals) do types.controllable(node) end
for _, kind in ipairs(signal_kinds) do add(kind.constructor_for "1") end

define("steady", "Starts from a steady flow, which needs friction. With an inflow it takes the "
  .. "inflow's rates. In a periodic duct it takes two of the first three keys, and sets the "
  .. "pressure gradient.", {
  key("holdup", quantity { unit = "1", above = 0, below = 1 }, "Lower fluid's share of the area."),
  key("u_upper", quantity { unit = "m/s" }, "Velocity of the upper fluid."),
  key("u_lower", quantity { unit = "m/s" }, "Velocity of the lower fluid."),
  key("pressure", pressure(), "Of compressible fluids in a periodic duct."),
  key("equilibrium", integer { least = 1, most = 16 },
    "Which one to take where there are several, counted by rising hold-up."),
  key("exact", types.boolean {}, "With `false`, a flow that has no steady state starts from the "
    .. "steadiest that is found, with a warning. Without it, such a flow is refused."),
})

define("from", "Starts from a frame of earlier results, on the same route and section. See "
  .. "[Results](results.md#starting-from-earlier-results).", {
  positional = 1,
  required("results", text {}, "Their folder, from that of the case."),
  key("time", quantity { unit = "s", least = 0 }, "Of the frame. Without it, the last."),
  key("pressure", pressure(), "For compressible fluids, the level of a hydrostatic pressure in "
    .. "place of the frame's."),
})

local MOST_STAGES = 63

local function weights(fewest)
  return list { of = quantity { unit = "1" }, fewest = fewest, longest = MOST_STAGES }
end

define("butcher", "A Runge-Kutta method, explicit or diagonally implicit. Its order is checked.", {
  required("a", list { of = weights(0), fewest = 1, longest = MOST_STAGES },
    "One row a stage. Zeros at the end of a row may be left out."),
  required("b", weights(1), "Weights of the stages."),
  key("c", weights(1), "Times of the stages. Without it, the sums of the rows of `a`."),
  required("order", integer { least = 1, most = 10 }, "Order of the method."),
  key("embedding", weights(1), "Weights of the embedded method, which `time.rtol` needs."),
  key("embedding_order", integer { least = 1, most = 10 }, "Order of the embedded method."),
})

define("additive", "An IMEX method. It takes the stiff terms with its implicit half.", {
  positional = 2,
  required("explicit", either { constructors.butcher }, "The half for the waves."),
  required("implicit", either { constructors.butcher },
    "The half for the stiff terms, with as many stages."),
  key("order", integer { least = 1, most = 7 },
    "Order of the two together, where that is lower than the order of either half."),
})

return constructors
