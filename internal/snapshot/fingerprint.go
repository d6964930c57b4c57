package snapshot

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

// Fingerprint tells one root, with all that it reaches, from another. It is the same in any process,
// and does not depend on comments, on layout or on the name of the script.
type Fingerprint struct {
	// Digests has an entry for the root and for each variable that is reached, by name, so that a difference can be named.
	Digests map[string]string
	// Random reports whether the code may draw random numbers.
	Random bool
}

// Fingerprint describes a root, with the script's changes to the libraries.
func (s *Snapshot) Fingerprint(root int) Fingerprint {
	return fingerprint(append([]Root{s.roots[root]}, s.implicit...))
}

// Digest describes a root in one string.
func (s *Snapshot) Digest(root int) string {
	sum := sha256.Sum256(fmt.Append(nil, fingerprint([]Root{{"", s.roots[root].Value}}).Digests))
	return hex.EncodeToString(sum[:digestSize])
}

const digestSize = 12

// digester hashes each node under the name of the variable by which it was first reached.
type digester struct {
	parts  map[string]*part
	places map[any]place // of nodes and cells
	queue  []*node
	random bool
}

type part struct {
	hash.Hash
	name  string
	count int
}

type place struct {
	*part
	number int
}

func fingerprint(roots []Root) Fingerprint {
	d := &digester{parts: map[string]*part{}, places: map[any]place{}}
	for _, root := range roots {
		for d.variable(root); len(d.queue) > 0; d.queue = d.queue[1:] {
			d.node(d.places[d.queue[0]].part, d.queue[0])
		}
	}
	f := Fingerprint{map[string]string{}, d.random}
	for name, p := range d.parts {
		f.Digests[name] = hex.EncodeToString(p.Sum(nil)[:digestSize])
	}
	return f
}

func (d *digester) part(name string) *part {
	if d.parts[name] == nil {
		d.parts[name] = &part{Hash: sha256.New(), name: name}
	}
	return d.parts[name]
}

func (d *digester) variable(v Root) {
	if n, ok := v.Value.(*node); ok && n.builtin != "" && n.builtin == v.Name {
		return
	}
	d.value(d.part(v.Name), v.Value)
}

// first writes which node or cell is meant, and reports whether it is new.
func (d *digester) first(p *part, thing any) bool {
	at, known := d.places[thing]
	if !known {
		p.count++
		at = place{p, p.count}
		d.places[thing] = at
	}
	fmt.Fprintf(p, "@%q%d;", at.name, at.number)
	return !known
}

func (d *digester) value(p *part, value lua.LValue) {
	switch v := value.(type) {
	case *node:
		if v.builtin != "" {
			d.random = d.random || v.builtin == "math.random"
			fmt.Fprintf(p, "builtin%q", v.builtin)
		} else if d.first(p, v) {
			d.queue = append(d.queue, v)
		}
	case lua.LNumber:
		if math.IsNaN(float64(v)) { // whose bits depend on the processor
			fmt.Fprint(p, "nan;")
		} else {
			fmt.Fprintf(p, "%x;", float64(v))
		}
	case lua.LString:
		d.random = d.random || strings.Contains(string(v), "random")
		fmt.Fprintf(p, "%d:%s", len(v), string(v))
	case *lua.LFunction: // a helper in compiled code
		fmt.Fprint(p, "helper", lua51.HelperName(v))
	default:
		fmt.Fprint(p, value.String(), ";")
	}
}

func (d *digester) node(p *part, n *node) {
	fmt.Fprint(p, n.typ.String(), "(")
	switch {
	case n.table != nil:
		d.table(p, n.table)
	case n.function != nil:
		d.code(p, n.function.proto)
		d.value(p, n.function.environment)
		for i, cell := range n.function.upvalues {
			if d.first(p, cell) {
				d.variable(Root{n.function.proto.DbgUpvalues[i], cell.value})
			}
			fmt.Fprintf(p, "%q", n.function.proto.DbgUpvalues[i])
		}
		for _, named := range n.function.named {
			d.variable(named)
		}
	case n.object != nil:
		fmt.Fprintf(p, "%q", n.object.Identity())
		for _, value := range n.object.Parts {
			d.value(p, value)
		}
	}
	fmt.Fprint(p, ")")
}

func (d *digester) table(p *part, c *contents) {
	for _, value := range c.list {
		d.value(p, value)
	}
	fmt.Fprint(p, "|")
	name := func(e entry) string {
		if isScalar(e.key) {
			return e.key.Type().String() + e.key.String()
		}
		return ""
	}
	for _, e := range slices.SortedStableFunc(slices.Values(c.keyed), func(a, b entry) int { return strings.Compare(name(a), name(b)) }) {
		if p.name == "arg" && e.key.Type() == lua.LTNumber {
			continue // the names of the program and the script, and the options between them
		}
		d.value(p, e.key)
		d.value(p, e.value)
	}
	d.value(p, c.metatable)
}

func (d *digester) code(p *part, proto *lua.FunctionProto) {
	fmt.Fprintln(p, proto.NumParameters, proto.IsVarArg, len(proto.Code), len(proto.Constants), len(proto.FunctionPrototypes))
	_ = binary.Write(p, binary.LittleEndian, proto.Code) // a hash takes everything
	for _, constant := range proto.Constants {
		d.value(p, constant)
	}
	for _, inner := range proto.FunctionPrototypes {
		d.code(p, inner)
	}
}
