-- Figure 7: the bifurcation diagram with the Eckhaus curve for σ = 1 and σ = 10
local diagram, report = require "lib.diagram", require "lib.report"

local weak = diagram.existence(1, 0.8)
diagram.eckhaus(weak, 0.3, 400)
local strong = diagram.existence(10, 10, 200)
diagram.eckhaus(strong, 3, 400)

rps.panels{
  diagram.plot(weak, {xrange = {0.3, 1.9}, title = "σ = 1", insets = {diagram.inset(weak.c1, 0.03, {0.66, 0.1, 0.3, 0.32})}}),
  diagram.plot(strong, {xrange = {0, 7}, title = "σ = 10", insets = {diagram.inset(strong.c1, 0.15, {0.72, 0.08, 0.26, 0.24})}}),
  file = "fig07.png",
}
diagram.save(weak, "fig07a.csv")
diagram.save(strong, "fig07b.csv")

local rows = diagram.points(strong, diagram.points(weak))
table.insert(rows, {"σ = 10: γ of c1 less that of BD", strong.c1.x - 2 * math.sqrt(strong.c1.y), "0"})
report.compare(rows)
