-- Figure 6: the Eckhaus curve in the bifurcation diagram, from c1 to c3
local diagram, report = require "lib.diagram", require "lib.report"

local d = diagram.existence(3.2, 2.5)
local lower, upper = diagram.eckhaus(d, 1, 400)
diagram.plot(d, {xrange = {0, 3.5}, legend = "bottom left", title = "σ = 3.2", file = "fig06.png", insets = {
  diagram.inset(d.c1, 0.05, {0.7, 0.08, 0.28, 0.27}),
  diagram.inset(d.c3, 0.06, {0.1, 0.68, 0.28, 0.28}),
}})
diagram.save(d, "fig06.csv")

local rows = diagram.points(d)
table.insert(rows, {"ζ on Eck at L = 130, near c1", lower[#lower].params.zeta, "ends at c1"})
table.insert(rows, {"ζ on Eck at L = 400, near c3", upper[#upper].params.zeta, "ends at c3"})
report.compare(rows)
