-- Every kind of signal that follows the state. Numbers, schedules, files and functions of time need
-- no entry here.
return require("generator.model.declare").registry {
  require "generator.model.signals.pid",
  require "generator.model.signals.feedback",
}
