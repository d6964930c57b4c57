-- Figure 4: the spectrum before, at and after the Eckhaus instability
local report = require "lib.report"

local short = rps.models.rps{sigma = 3.2, zeta = 1}:wave{wavelength = 20}
local branch = short:continue{vary = "wavelength", range = {20, 40}, direction = "up"}
local eckhaus, long = branch:first("eckhaus"), branch[#branch]

local panels = {columns = 3, file = "fig04.png"}
for i, wave in ipairs{long, eckhaus, short} do
  local spectrum = wave:spectrum{floor = -0.05}
  panels[i] = rps.plot{{spectrum, color = "black"}, {x = 0, y = 0, color = "red"},
    xrange = {-0.03, 0.02}, yrange = {-0.3, 0.3}, title = ("L = %.6g, γ = %.5f"):format(wave.wavelength, wave.speed)}
  rps.save("fig04" .. ("abc"):sub(i, i) .. ".csv", spectrum)
end
rps.panels(panels)

report.compare{
  {"(a) speed γ at L = 40", long.speed, "1.90633"},
  {"    largest growth rate", long.max_growth, "0"},
  {"(b) wavelength L at the Eckhaus point", eckhaus.wavelength, "29.9950"},
  {"    speed γ", eckhaus.speed, "1.83521"},
  {"(c) speed γ at L = 20", short.speed, "1.69505"},
  {"    largest growth rate", short.max_growth, "positive"},
}
