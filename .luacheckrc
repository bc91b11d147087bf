std = "lua54"
max_line_length = 100
exclude_files = { "build/", "build-*/" }

stds.case = {
  read_globals = {
    "andreussi_persen", "andritsos_hanratty", "drift_flux", "manning",
    "additive", "along", "annulus", "black_oil", "natural_gas", "pvt_table",
    "butcher", "channel", "churchill", "closure", "compressible", "csv",
    "faces", "feedback", "from", "graded", "ideal_gas", "inflow", "leak", "outflow", "param", "pid",
    "junction", "pipe", "quantity", "rectangle", "reservoir",
    "requires", "schedule", "shape", "steady", "taitel_dukler", "where",
    math = { fields = { "log10", "pow", "tanh" } },
  },
}
files["cases"].std = "+case"
files["tests/fixtures"].std = "+case"
files["tests/bench"].std = "+case"
files["tests/*/cases"].std = "+case"
files["tests/fixtures"].max_line_length = false -- kept as they were written
files["dsl/cli/template"].std = "+case"
