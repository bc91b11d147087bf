-- Draws that a seed fixes on every machine: one even in (0, 1), one even in the logarithm.
return function(seed)
  local function random()
    seed = (seed * 48271 + 11) % 2147483647
    return (seed * 7919 % 2147483647) / 2147483647
  end
  local function between(least, most) return least * (most / least) ^ random() end
  for _ = 1, 3 do random() end
  return random, between
end
