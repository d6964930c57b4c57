-- Figure 6: the Eckhaus curve in the bifurcation diagram, from c1 to c3
local diagram, report = require "lib.diagram", require "lib.report"

local d = diagram.existence(3.2, 2.5)
local curve = diagram.eckhaus(d, 1, 400)
diagram.plot(d, {xrange = {0.4, 3.4}, title = "σ = 3.2", file = "fig06.png", insets = {
  diagram.inset(d.c1, 0.05, {0.42, 0.07, 0.23, 0.25}),
  diagram.inset(d.c3, 0.06, {0.75, 0.25, 0.23, 0.25}),
}})
diagram.save(d, "fig06.csv")

local rows = diagram.points(d)
table.insert(rows, {"Eck at L = 400: ζ at one end", curve[1].params.zeta, "ends at c1"})
table.insert(rows, {"Eck at L = 400: ζ at the other", curve[#curve].params.zeta, "ends at c3"})
report.compare(rows)
