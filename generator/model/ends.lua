-- Every kind of end.
return require("generator.model.declare").registry {
  require "generator.model.ends.periodic",
  require "generator.model.ends.closed",
  require "generator.model.ends.inflow",
  require "generator.model.ends.outflow",
  require "generator.model.ends.reservoir",
  require "generator.model.ends.junction",
}
