-- Every term, in the order of their keys and of their lines in the budget.
return require("generator.model.declare").registry {
  require "generator.model.terms.drive",
  require "generator.model.terms.friction",
  require "generator.model.terms.viscous",
  require "generator.model.terms.capillary",
  require "generator.model.terms.interface_pressure",
  require "generator.model.terms.valves",
  require "generator.model.terms.pumps",
  require "generator.model.terms.sources",
  require "generator.model.terms.mass_sources",
  require "generator.model.terms.forces",
  require "generator.model.terms.tracers",
  require "generator.model.terms.thermal",
  require "generator.model.terms.exact",
  require "generator.model.terms.fields",
  require "generator.model.terms.network",
}
