-- Figure 3: the essential spectrum of the wave of length 20
local report = require "lib.report"

local wave = rps.models.rps{sigma = 3.2, zeta = 1}:wave{wavelength = 20}
local spectrum = wave:spectrum{floor = -0.35}

-- The phase of a perturbation advances by φ = kL in one wavelength.
local dots = {x = {}, y = {}, marker = "dot", color = "blue", label = "φ = ±π/2, π"}
for _, phase in ipairs{math.pi / 2, -math.pi / 2, math.pi} do
  for _, lambda in ipairs(spectrum:at(phase / wave.wavelength)) do
    table.insert(dots.x, lambda.re)
    table.insert(dots.y, lambda.im)
  end
end

rps.plot{{spectrum, color = "black"}, dots, {x = 0, y = 0, color = "red", label = "λ = 0"},
  xrange = {-0.35, 0.05}, title = "σ = 3.2, ζ = 1, L = 20", file = "fig03.png"}
rps.save("fig03.csv", spectrum)
report.compare{
  {"speed γ", wave.speed, "1.69505"},
  {"largest growth rate", spectrum.max_growth, "positive"},
  {"its frequency", math.abs(spectrum.rightmost.im)},
}
