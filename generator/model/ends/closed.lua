-- A wall. Beyond it lies a mirror image in which the flow changes sign.
return require("generator.model.declare").end_kind { name = "closed", role = "wall" }
