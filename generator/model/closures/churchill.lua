-- Churchill (1977): one formula for laminar, transitional and rough turbulent flow.

local law = require "generator.model.closures.law"
local where = require("generator.compiler.trace").where

local abs, log, max = law.math.abs, law.math.log, law.math.max

-- Within these the short forms differ from the whole formula by less than round-off.
local LAMINAR_REYNOLDS, SMALL_SHARE = 800, 1e-5

-- The formula is 2 ((8/Re)^12 + (L^16 + (37530/Re)^16)^-1.5)^(1/12), with L the log law's velocity.
-- Here L is taken out of it, which leaves the two other terms as shares of the turbulent one.
local function beyond_laminar(reynolds, relative_roughness)
  local log_law = max(abs(2.457 * log((7 / reynolds) ^ 0.9 + 0.27 * relative_roughness)), 1e-6)
  local laminar = (8 * log_law ^ 2 * (1 / reynolds)) ^ 12
  local transitional = (37530 * (1 / reynolds) * (1 / log_law)) ^ 16
  local excess = laminar + transitional * (1.875 * transitional - 1.5)
  return 2 * (1 / log_law) ^ 2 * where(laminar + transitional < SMALL_SHARE,
    1 + excess * (1 / 12 - 11 / 288 * excess), (laminar + (1 + transitional) ^ -1.5) ^ (1 / 12))
end

return law.define("churchill", "Churchill's wall factor for all Reynolds numbers. The interface "
  .. "takes the upper fluid's factor, and at least 0.014.", {
  law.roughness(),
  wall = function(reynolds, relative_roughness)
    return where(reynolds < LAMINAR_REYNOLDS, 16 / reynolds,
      beyond_laminar(reynolds, relative_roughness))
  end,
  interface = law.wavy_interface,
})
