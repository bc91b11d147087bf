--- The headings that a CSV file's columns may have, best first.
return {
  distance = { "distance", "s", "length", "pipe length", "measured depth", "md" },
  horizontal = { "x", "horizontal distance", "horizontal" },
  elevation = { "elevation", "z", "height", "altitude", "y" },
  time = { "time", "t" },
  upper = { "upper", "gas", "air", "vapour", "vapor", "steam" },
  lower = { "lower", "liquid", "water" },
  holdup = { "holdup", "hold-up", "hold up", "liquid holdup" },
  -- These may follow a fluid's heading.
  suffixes = { "flow", "rate", "flow rate", "mass flow", "volume flow", "superficial velocity" },
}
