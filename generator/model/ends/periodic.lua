-- The duct continues at its other end.
return require("generator.model.declare").end_kind { name = "periodic", role = "joined" }
