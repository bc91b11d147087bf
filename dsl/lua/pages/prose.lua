--- The parts of docs/case-reference.md that the schema does not give.
local prose = {}

prose.introduction = [[
<!-- Made from dsl/lua/schema and dsl/lua/pages. To renew it, run test_pages with
     TWOFLUID_RENEW_PAGES=1. -->
# Case reference

A case is a Lua file that returns a table. `twofluid check CASE` shows how it was understood.

```lua
local amplitude = param("amplitude", 0.1)

return {
  geometry = pipe { diameter = "3 in" },
  length = 2,
  cells = 100,
  upper = { density = 850 },
  lower = { density = 1000 },
  ends = "closed",
  initial = { holdup = function(s) return 0.5 + amplitude * (s - 1) end },
  time = { stop = 10 },
  output = { every = 0.1 },
}
```

A bare number is in the unit that the tables show: SI, with angles in degrees. A string may carry
any unit of the same dimension, such as `"5 cP"` or `"2 h"`; see [input files](input-files.md).
The distance s runs along the duct from its left end. An unknown key is an error.
]]

prose.tables = [[
## Profiles and CSV files

A profile's distance is measured along the duct, so `{{0, 0}, {10, 10}}` is vertical. Where the
field or the column is named `x`, it is horizontal. Distances are shifted to start at s = 0, and
elevations keep their datum. The file may also give a pipe's diameter and roughness; see
[Ducts](ducts.md), which also explains `along`, `faces` and `graded`.

`mass_flow = csv "rates.csv"` takes both flows from one file. `upper = csv "rates.csv"` takes one:
the column that `column` names, else the one with that fluid's heading, else the second of just
two columns, unless that is headed as something else. A file without headings has the time or the
distance first, and the upper fluid before the lower. [Input files](input-files.md) says which
column is taken where several could serve, and how `columns` names them.
]]

prose.functions = [[
## Functions

| Function | Gives |
|---|---|
| `param(name, default)` | The default, or the value of `--set name=...` |
| `quantity(value, unit)` | A number to calculate with: `quantity("3 in", "m")` is 0.0762 |
| `require "shapes.egg"` | What `shapes/egg.lua` in the case's folder returns |
| `requires "1.1"` | An error that names both versions, if this twofluid is older than that |
| `where(condition, a, b)` | A branch in a compiled function |

Functions of s and h are sampled when the case loads, and may hold any Lua. Velocities are sampled
on faces, and all else at cell centres. So is an `along`.

A `closure`, a force, a tracer's `rate`, a field and a signal's `function(t)` are compiled into the
kernel. They may use arithmetic, `math` and `where`, but no `if` on their arguments.

A `param` that such a function reads, or a variable calculated from one, is an argument of the
kernel, so a new value compiles nothing. One that steers plain Lua, as in an `if` or a loop's count,
stays a constant: the result is the same, and each value compiles once.

## Forces, tracers and fields

```lua
forces = { pump = function(flow) return { lower = 50 * flow.lower.area } end },
tracers = { age = { fluid = "lower", inflow = 0, unit = "s", rate = function() return 1 end } },
output = { fields = { depth = { function(flow) return flow.level end, unit = "m" } } },
```

Their functions and those of a friction law get the local flow, in SI units:

| Member of `flow` | Meaning |
|---|---|
| `holdup`, `level`, `interface_width` | Of the interface; the level is above the floor |
| `upper.velocity`, `upper.density` | Also of `lower`, as are the next two rows |
| `upper.reynolds`, `upper.wall_factor`, `upper.hydraulic_diameter` | As friction has them |
| `upper.area` | That fluid's part of the cross-section |
| `t`, `s` | Time, and distance along the duct |
| `area`, `height`, `inclination` | Of the duct; the last in degrees |
| `pressure` | At the interface, where a fluid is compressible |
| `gradient.holdup` | Its slope along s; also `level`, `u_upper`, `u_lower` and `pressure` |
| `tracers.NAME` | A tracer's amount in a kilogram |

The upper wall factor is taken at the larger of that fluid's speed and the slip, so it stays finite
in a start from rest. A wall law's `flow` has no wall factors. Friction and forces are taken on
faces, and a rate or a field on cells.

A name has letters, digits and `_`, and must not be that of another result. The
[model](model.md#tracers) gives a tracer's equation, and [results](results.md) the outputs.
]]

prose.overrides = [[
## Overrides

| Override | Effect |
|---|---|
| `--set amplitude=0.05` | Sets a param. A param takes precedence over a key of the same name |
| `--set geometry.diameter="4 in"` | Sets a key, inside a constructor too |
| `--set output.probes=0.5,1.5` | Sets a list |
| `--set friction=taitel_dukler` | Sets a constructor without keys; later overrides can add them |
| `--set cells=400` | Sets equal cells, also in place of `faces` or `graded` |
| `--set cells.longest="50 m"` | Changes a `graded` grid |
| `--set wave=nil` | Removes a key |
| `arkode.scalar_tolerances 1e-8 1e-10` | Sets a key of `arkode` |

A value is data and is never run. Of two overrides, the later wins.

An override of `time.step`, `time.cfl`, `time.rtol`, `arkode.fixed_step` or
`arkode.scalar_tolerances` replaces the case's choice among them. Replacing a tolerance by a step or
a Courant number also drops the keys that need a tolerance. `time.method`, `arkode.table_name` and
`arkode.order` replace each other in the same way.
]]

prose.sandbox = [[
## The Lua that a case has

A case runs in Lua 5.4 with `math`, `string`, `table`, `utf8` and the basic functions. Reading a
variable that was never set is an error. `print` writes to standard error. [Limits](limits.md) lists
what a case cannot do.

The same case gives the same run, so whatever Lua leaves to chance is fixed:

| Part | In a case |
|---|---|
| `pairs`, `next` | Numbers, strings, booleans, each rising; then tables and functions as made |
| `math.random` | The same numbers in every run |
| `table.sort` | Ties always end in one order; in a list of more than 128 they keep theirs |
| `tostring`, `string.format` | A count stands for the address of a table or a function |
| `__mode` | `setmetatable` removes it, so a weak table keeps its entries |
]]

return prose
