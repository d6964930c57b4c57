package luabind

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

const tour = `rpslua finds, follows and checks the solutions of differential equations that you write once, in Lua.

  model = rps.models.rps{sigma = 3.2, zeta = 1}        -- or rps.pde, rps.ode, rps.bvp
  wave = model:wave{wavelength = 20}                   -- a solution
  print(wave.speed, wave.stable)
  branch = wave:continue{vary = "wavelength", range = {20, 40}}
  eckhaus = branch:first("eckhaus")                    -- a special point: :switch or :track it
  curve = eckhaus:track{vary = "zeta", range = {zeta = {0.1, 3}, wavelength = {12, 60}}}
  rps.plot{curve, x = "zeta", y = "wavelength"}        -- add file = "curve.png" to keep it

Calls take one table of named options. rps.help("wave") shows those of one, with an example.`

// topic is a page of the help.
type topic struct {
	// names are those by which it is found. The first is its heading.
	names               []string
	usage, doc, example string
	entries             []option
	// members are the methods of a class.
	members []*function
}

var labelTopic = topic{names: []string{"labels"}, doc: "The special points of a branch.", entries: []option{
	{"fold", "", "A turning point in `vary`."},
	{"branch", "", "Another branch crosses. `:switch` follows it."},
	{"hopf", "", "A pair of eigenvalues crosses the axis, or an orbit or wave shrinks to a point. `:switch` follows the orbits."},
	{"period_doubling", "", "A multiplier crosses −1, or an orbit meets one of half its period. `:switch` follows the doubled orbits."},
	{"torus", "", "A pair of multipliers crosses the unit circle."},
	{"homoclinic", "", "Only the period still changes, to within `tol`. A branch ends there unless `range` bounds the period."},
	{"eckhaus", "", "A wave's phase diffusion changes sign."},
	{"instability", "", "A part of the spectrum away from the origin crosses the axis. It needs `stability = true`."},
	{"pushed_pulled", "", "A front changes between pushed and pulled."},
	{"cusp", "", "Two curves of folds meet."},
	{"bogdanov_takens", "", "A curve of folds meets one of Hopf points, which ends there."},
	{"bautin", "", "On a curve of Hopf points, the first Lyapunov coefficient changes sign. A curve of folds of orbits ends there."},
	{"resonance", "", "A curve of torus points ends, where its multipliers meet at 1 or −1."},
}}

func (f *function) usage() string {
	if f.args != "" {
		return f.name + f.args
	}
	names := f.optionNames()
	if f.open {
		names = append([]string{"name = value"}, names...)
	} else if f.listed {
		names = append([]string{"…"}, names...)
	}
	return f.name + "{" + strings.Join(names, ", ") + "}"
}

func (f *function) topic() topic {
	return topic{names: []string{f.name, f.shortName()}, usage: f.usage(), doc: f.doc, example: f.example, entries: f.options}
}

func (k *class) topic() topic {
	t := topic{names: []string{k.name}, doc: k.doc, members: k.methods}
	for _, f := range k.fields {
		t.entries = append(t.entries, option{"." + f.name, f.typ, f.doc})
	}
	return t
}

// topics lists all pages, in the order of the reference.
func topics() (all []topic) {
	for _, f := range append(functions(), modules...) {
		all = append(all, f.topic())
	}
	all = append(all, topic{names: []string{"layers"}, entries: layerOptions,
		doc: "A layer of `rps.plot` may be a table that holds the value to draw, or lists as `x` and `y`, with these options."}, labelTopic)
	for _, k := range classes() {
		all = append(all, k.topic())
		for _, m := range k.methods {
			all = append(all, m.topic())
		}
	}
	return all
}

// wrapped breaks text into lines that fit a terminal. The first line follows a head.
func wrapped(head, text string, width int) string {
	indent := len([]rune(head))
	lines, length := []string{head}, indent
	for _, word := range strings.Fields(strings.ReplaceAll(text, "`", "")) {
		size := len([]rune(word))
		if length > indent && length+size >= width {
			lines, length = append(lines, strings.Repeat(" ", indent)), indent
		} else if length > indent {
			word, size = " "+word, size+1
		}
		lines[len(lines)-1] += word
		length += size
	}
	return strings.Join(lines, "\n")
}

func (t topic) text(width int) string {
	parts, column := []string{t.names[0] + "\n" + wrapped("  ", t.doc, width)}, 0
	if t.usage != "" {
		open := strings.IndexAny(t.usage, "{(") + 1
		parts[0] = wrapped(t.usage[:open], t.usage[open:], width) + "\n" + wrapped("  ", t.doc, width)
	}
	for _, entry := range t.entries {
		column = max(column, len(entry.name))
	}
	var lines, methods []string
	for _, entry := range t.entries {
		lines = append(lines, wrapped(fmt.Sprintf("  %-*s  ", column, entry.name), entry.doc, width))
	}
	for _, m := range t.members {
		methods = append(methods, ":"+m.shortName())
	}
	if methods != nil {
		lines = append(lines, wrapped("  methods: ", strings.Join(slices.Compact(methods), " "), width))
	}
	if lines != nil {
		parts = append(parts, strings.Join(lines, "\n"))
	}
	if t.example != "" {
		parts = append(parts, "Example:\n  "+strings.ReplaceAll(t.example, "\n", "\n  "))
	}
	return strings.Join(parts, "\n\n")
}

func helpFunctions() []*function {
	return []*function{{
		name: "rps.help", args: "(topic)", run: help, example: `rps.help("continue")`,
		doc: "Prints a tour or, given a name, a function or a value, what it takes and gives.",
	}}
}

func help(c *call) int {
	width, name := 100, ""
	if c.Screen != nil {
		columns, _, _ := c.Screen()
		width = min(max(columns, 40), width)
	}
	var names, pages []string
	switch value := c.arg(0).(type) {
	case *lua.LNilType:
	case *lua.LFunction:
		if name = "function"; c.functions[value] != nil {
			name = c.functions[value].name
		}
	default:
		if o := objectOf(value); o != nil {
			name = o.class().name
		} else {
			name = c.argument(0, "the topic").text()
		}
	}
	// "wave:continue" and "rps.models.rps" are natural to type too.
	for _, wanted := range []string{name, name[strings.LastIndex(name, ":")+1:], name[:max(strings.LastIndex(name, "."), 0)]} {
		for _, t := range topics() {
			if names = append(names, t.names[len(t.names)-1]); slices.Contains(t.names, wanted) {
				pages = append(pages, t.text(width))
			}
		}
		if pages != nil {
			break
		}
	}
	slices.Sort(names)
	if name == "" {
		pages = []string{tour, wrapped("Topics: ", strings.Join(slices.Compact(names), ", "), width)}
	} else if pages == nil {
		pages = memberPages(name, width)
	}
	if pages == nil {
		c.unknown("topic", name, slices.Compact(names))
	}
	fmt.Fprintln(c.Stdout, strings.Join(pages, "\n\n"))
	return 0
}

// memberPages finds a name among the fields, labels and options.
func memberPages(name string, width int) (pages []string) {
	for _, t := range topics() {
		for _, entry := range t.entries {
			if strings.TrimPrefix(entry.name, ".") == name {
				pages = append(pages, wrapped(fmt.Sprintf("%s, of %s: ", entry.name, t.names[0]), entry.doc, width))
			}
		}
	}
	return pages
}
