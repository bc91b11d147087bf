-- A wall. Beyond it lies a mirror image in which the flow changes sign. At the bottom of a well
-- with zones it is an inlet without a flow, which tells the steady start where the line begins.
return require("generator.model.declare").end_kind {
  name = "closed", role = "wall",
  prescribe = function(given, duct)
    return given.role == "inlet" and {
      [duct.medium.changes_phase and "fed" or "mass_flow"] = { upper = 0, lower = 0 },
      answers = true,
    } or {}
  end,
}
