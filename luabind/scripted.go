package luabind

// modules are the tables of rps that stdlib/ defines. They are loaded when they are first used.
var modules = []*function{{
	name: "rps.models", args: ".NAME{…}", returns: "Model",
	doc: "Ready models, written in Lua, which take parameters by name: `rps` (Rock–Paper–Scissors), `lambda_omega`, `ginzburg_landau`, `klausmeier`, " +
		"`swift_hohenberg`, `fitzhugh_nagumo`, `brusselator`, `gray_scott`, `fisher_kpp`, `nagumo` and `kuramoto_sivashinsky`. Printing one shows its variables and parameters.",
	example: "print(rps.models.klausmeier{A = 1.5})",
}}

// scripted runs the function that a module of stdlib/ returns, once its options are checked.
func scripted(c *call) int { return c.give(must(c.invoke(c.require(c.f.name), c.table))(c)) }

func scriptedFunctions() []*function {
	return []*function{{
		name: "rps.linspace", args: "(a, b, n)", returns: "number[]", doc: "n evenly spaced numbers from a to b, both included.",
		example: "print(unpack(rps.linspace(0, 1, 5)))",
		run: func(c *call) int {
			a, b := c.argument(0, "a").number(), c.argument(1, "b").number()
			values := make([]float64, c.argument(2, "n").whole(1, 10_000_000))
			for i := range values {
				values[i] = a + (b-a)*float64(i)/float64(max(len(values)-1, 1))
			}
			if len(values) > 1 {
				values[len(values)-1] = b
			}
			return c.give(c.numbers(values))
		},
	}}
}
