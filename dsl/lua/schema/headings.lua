--- The headings of a CSV file's columns. A role lists its names, best first, and the `qualifiers`
--- that may stand around a name or its unit without changing what it means.
local headings = {}

local function split(text)
  local items = {}
  for item in text:gmatch("[^,%s][^,]*") do items[#items + 1] = item end
  return items
end

local function role(names, ...)
  local made = split(names)
  made.qualifiers = split(table.concat({ ... }, ","))
  return made
end

local LINE = "pipe, pipeline, line, flowline, route, well"
local ALONG = "cumulative, cum, total, along, the, from, inlet, start, md, rkb, kb, rt"
local DATUM = "msl, mean sea level, sea level, lat, datum, wgs84"
local ABOVE = "above, amsl, asl, a.s.l, aod, od, nap, ahd, nn, nhn, \u{FC}, navd88, navd, ngvd29"
local AXIS = "centreline, centerline, centre line, center line, centre, center, cl, axis"
local PLAN = "coordinate, coord, position, pos, utm, local, grid, offset"
local BELOW = "below, bsl, bmsl, ss, subsea, tvd, tvdss, rkb, kb, rt, df"

headings.distance = role("distance, s, length, pipe length, measured depth, md, dist, arc length",
  LINE, ALONG)
headings.chainage = role("chainage, kp, kilometre point, kilometer point, kilometre post, "
  .. "kilometer post, pk, milepost, mile post, ch", LINE, ALONG)
headings.station = role("station, stationing, sta", LINE)
headings.horizontal = role("x, horizontal distance, horizontal, horizontal length, "
  .. "horizontal position", PLAN, LINE, "cumulative")
headings.east = role("x, easting, eastings, east, e, ew, e/w", PLAN)
headings.north = role("y, northing, northings, north, n, ns, n/s", PLAN)
headings.elevation = role("elevation, z, height, altitude, elev, el, alt, rl, reduced level",
  LINE, AXIS, PLAN, DATUM, ABOVE)
headings.depth = role("tvd, true vertical depth, vertical depth", LINE, DATUM, BELOW)
headings.other_depth = role("tvdss, depth, water depth, seabed depth", LINE, AXIS, DATUM, BELOW)
headings.terrain = role("ground elevation, ground level, terrain elevation, seabed elevation, "
  .. "invert elevation, invert level, invert, top of pipe", DATUM, ABOVE, "elevation")
headings.y = role("y", PLAN, LINE, DATUM, ABOVE)
local ANGLE = "hole, well, wellbore, borehole, angle"
headings.inclination = role("inclination, inc, incl, deviation, dev, devi", ANGLE, "from, vertical")
headings.azimuth = role("azimuth, azi, azim, az, hazi, bearing", ANGLE,
  "true, grid, magnetic, north")
headings.diameter = role("diameter, bore, diam, dia, id, i.d", LINE,
  "inner, internal, inside, int")
headings.roughness = role("roughness, rough", LINE, "wall, absolute, abs, inner, internal, height")

--- Words of headings that are not read, but put the meaning of an x or a y in doubt.
headings.like_height = split("z, h, elevation, elev, height, altitude, level, depth, tvd, topo, "
  .. "ground, terrain, seabed, cota, cote, hoehe, hoogte")
headings.like_north = split "y, north, northing"
--- Words of those that do not.
headings.unlike_height = split("point, pt, node, no, nr, number, id, index, i, diameter, od, bore, "
  .. "roughness, thickness, angle, slope, inclination")

local CLOCK = "elapsed, simulation, sim, run, local, utc, gmt, clock, of day"

headings.time = role("time, elapsed", CLOCK)
headings.short_time = role("t, seconds, minutes, hours, days, hour, day", CLOCK)
headings.date = role("date, timestamp, time stamp, date time, date and time, date & time", CLOCK)

--- What numbers under these names are in, where the file gives no unit.
headings.bare_units = {
  kp = "km", pk = "km", ["kilometre point"] = "km", ["kilometer point"] = "km",
  ["kilometre post"] = "km", ["kilometer post"] = "km", milepost = "mi", ["mile post"] = "mi",
  seconds = "s", minutes = "min", hours = "h", hour = "h", days = "d", day = "d",
}

local FLOW = "flow, rate, mass, volume, volumetric, vol, superficial, velocity, inflow, inlet, "
  .. "feed, production, total, actual, standard, std, normal, phase, fluid, of, q, m dot"

headings.upper = role("upper, gas, air, vapour, vapor, steam, qg, usg, vsg", FLOW)
headings.lower = role("lower, liquid, liq, ql, usl, vsl", FLOW)
headings.water = role("water, qw", FLOW, "produced")
headings.oil = role("oil, condensate, crude, crude oil, qo", FLOW)
headings.other_liquid = role("brine, glycol, meg, methanol", FLOW)
headings.holdup = role("holdup, hold-up, liquid holdup, liquid fraction, liquid volume fraction",
  "liquid, inlet")

headings.feed = role("feed, mass flow, flow, rate", FLOW)
headings.gas = role("gas, qg", FLOW)
headings.liquid = role("liquid, liq, ql", FLOW)
headings.temperature = role("temperature, temp, t", "inlet, inflow, feed, fluid, hydrate, "
  .. "formation, equilibrium")

headings.pressure = role("pressure, p", "absolute, abs, hydrate")
headings.density = role("density, rho", "mass, gas, liquid, fluid")

--- The names that stand for the same substance as another.
headings.substances = {
  vapor = "vapour", qg = "gas", usg = "gas", vsg = "gas", liq = "liquid", ql = "liquid",
  usl = "liquid", vsl = "liquid", qw = "water", crude = "oil", ["crude oil"] = "oil", qo = "oil",
}

--- Words that say what a column measures, by the unit of that measure.
headings.measures = {
  { unit = "kg/s", noun = "a mass flow", words = split "mass, massflow, mdot, kg, lb" },
  { unit = "m3/s", noun = "a volume flow",
    words = split "volume, volumetric, vol, m3, bbl, bpd, bopd, bwpd, gpm" },
  { unit = "m/s", noun = "a velocity", words = split "velocity, superficial, usg, usl, vsg, vsl" },
  { unit = "1", noun = "a fraction", words = split "holdup, fraction" },
  { unit = "Pa", noun = "a pressure", words = split "pressure" },
  { unit = "kg/m3", noun = "a density", words = split "density" },
  { unit = "Pa s", noun = "a viscosity", words = split "viscosity" },
  { unit = "K", noun = "a temperature", words = split "temperature, temp" },
}

headings.standard_conditions = split "standard, std, normal, sm3, nm3, scf, scfd, mmscfd, stb"

return headings
