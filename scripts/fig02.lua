-- Figure 2: where waves exist, between their onset and the heteroclinic cycle
local diagram, report = require "lib.diagram", require "lib.report"

local d = diagram.existence(3.2, 2.5)
diagram.plot(d, {xrange = {0.5, 3.5}, title = "σ = 3.2", file = "fig02.png",
  insets = {diagram.inset(d.c1, 0.07, {0.68, 0.1, 0.3, 0.32})}})
diagram.save(d, "fig02.csv")
report.compare(diagram.points(d))
