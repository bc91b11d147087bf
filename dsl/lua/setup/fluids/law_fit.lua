--- A density as polynomials in the pressure: the rows of a tfm_law.
local law_fit = {}

local TERMS, TOLERANCE, DEEPEST = 12, 4e-15, 12

-- COSINES[k][j] is Chebyshev's polynomial k - 1 at node j, and POWERS[k] its coefficients.
local COSINES, POWERS = {}, { { 1 }, { 0, 1 } }
for k = 1, TERMS do
  COSINES[k], POWERS[k] = {}, POWERS[k] or {}
  for j = 1, TERMS do
    COSINES[k][j] = math.cos((k - 1) * math.pi * (j - 0.5) / TERMS)
    if k > 2 then POWERS[k][j] = 2 * (POWERS[k - 1][j - 1] or 0) - (POWERS[k - 2][j] or 0) end
  end
end

-- Chebyshev interpolation on centre +/- half. Gives the coefficients of the powers of x, and
-- whether the last terms are below the tolerance.
local function interpolate(value_at, centre, half)
  local values, coefficients, tail, middle = {}, {}, 0, value_at(centre)
  for j = 1, TERMS do
    values[j], coefficients[j] = value_at(centre + half * COSINES[2][j]) - middle, 0
  end
  for k = 1, TERMS do
    local sum = 0
    for j = 1, TERMS do sum = sum + values[j] * COSINES[k][j] end
    sum = sum * (k == 1 and 1 or 2) / TERMS
    if k > TERMS - 2 then tail = math.max(tail, math.abs(sum)) end
    -- A term that is only round-off would spoil a stiff liquid's slope.
    if k <= 2 or math.abs(sum) > 2e-16 * middle then
      for j = 1, k do coefficients[j] = coefficients[j] + sum * (POWERS[k][j] or 0) end
    end
  end
  coefficients[1] = coefficients[1] + middle
  return coefficients, tail <= TOLERANCE * middle
end

local function add_pieces(pieces, value_at, from, to, depth)
  local centre, half = (from + to) / 2, (to - from) / 2
  local coefficients, resolved = interpolate(value_at, centre, half)
  if resolved or depth == DEEPEST then
    pieces[#pieces + 1] = { from = from, centre = centre, half = half, table.unpack(coefficients) }
  else
    add_pieces(pieces, value_at, from, centre, depth + 1)
    add_pieces(pieces, value_at, centre, to, depth + 1)
  end
end

-- The integral of a piece's polynomial over the pressure, from its centre to x.
local function integral(piece, x)
  local sum = 0
  for power = TERMS, 1, -1 do sum = sum * x + piece[power] / power end
  return sum * x * piece.half
end

--- Fits rho(reference) / rho(p) and its integral from the reference. No piece crosses one of
--- `breaks`, where the density may have a kink.
---@param density_at fun(pressure: number): number
---@param breaks number[] rising pressures, among which is the reference
---@param reference number
---@return number[]
function law_fit.rows(density_at, breaks, reference)
  local pieces, rows, density, first = {}, {}, density_at(reference), nil
  local function expansion(gauge) return density / density_at(reference + gauge) end
  for index = 2, #breaks do
    if breaks[index - 1] == reference then first = #pieces + 1 end
    add_pieces(pieces, expansion, breaks[index - 1] - reference, breaks[index] - reference, 0)
  end
  for _, step in ipairs { 1, -1 } do
    local sum = 0
    for index = step > 0 and first or first - 1, step > 0 and #pieces or 1, step do
      local piece = pieces[index]
      piece.integral = sum - integral(piece, -step)
      sum = piece.integral + integral(piece, step)
    end
  end
  for _, piece in ipairs(pieces) do
    table.move({ piece.from, piece.centre, 1 / piece.half, piece.integral, table.unpack(piece) }, 1,
      4 + TERMS, #rows + 1, rows)
  end
  return rows
end

return law_fit
