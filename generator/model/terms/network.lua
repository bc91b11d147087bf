-- A duct that is part of a network. The case language makes this term's keys:
--   has_inlet  some duct of the network has one
--   sensors    what the controllers of other ducts measure in this one

return require("generator.model.declare").term {
  name = "network",
  compressible = "generator.model.network.term",
}
