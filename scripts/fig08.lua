-- Figure 8: a second region of stable waves for σ = 10, which has joined the first at σ = 15
local diagram, report = require "lib.diagram", require "lib.report"

local apart = diagram.existence(10, 50, 200)
local _, first = diagram.eckhaus(apart, 3)
diagram.eckhaus(apart, 40)
local joined = diagram.existence(15, 50, 200)
local _, lower = diagram.eckhaus(joined, 3)
local upper = lower[#lower]:continue{vary = "wavelength", range = {1, 200}, direction = "up"}:find("eckhaus")
diagram.add(joined, "Eck", upper[#upper]:track{vary = "zeta", range = {zeta = {1, 50}}})

rps.panels{
  diagram.plot(apart, {xrange = {0, 16}, title = "σ = 10"}),
  diagram.plot(joined, {xrange = {0, 16}, title = "σ = 15"}),
  file = "fig08.png",
}
diagram.save(apart, "fig08a.csv")
diagram.save(joined, "fig08b.csv")

-- The tip of the first region is a fold of its Eckhaus curve. As σ grows the tip meets that of the
-- second region, where the curve of tips turns back.
local tip = first:first("fold")
for _, fold in ipairs(first:find("fold")) do
  if fold.params.zeta > tip.params.zeta then tip = fold end
end
local merge = tip:track{vary = "sigma", range = {10, 15}, direction = "up", tol = 1e-6}:first("fold")
report.compare{
  {"σ at which the regions merge", merge.params.sigma, "11.5239"},
  {"ζ there", merge.params.zeta},
  {"wavelength there", merge.wavelength},
}
