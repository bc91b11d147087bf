-- Fluids that have a temperature. The case language makes this term's keys from `heat`, `fluid` and
-- `temperature`:
--   table        the keys of media/tabulated.lua, or else
--   fluids       those of media/separate.lua
--   heat         the keys of `heat`, with a wall as its `rings`, or else
--   temperature  a profile

return require("generator.model.declare").term {
  name = "thermal",
  compressible = "generator.model.thermal.term",
}
