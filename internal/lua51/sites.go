package lua51

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// operandName says where a value came from, as in "local 'x'". It is empty
// for a value that has no name.
type operandName string

func nameOperand(kind, name string) operandName { return operandName(kind + " '" + name + "'") }

func (n operandName) split() (kind, name string) {
	kind, name, _ = strings.Cut(string(n), " '")
	return kind, strings.TrimSuffix(name, "'")
}

func (n operandName) misuse(action, kind string) string {
	if n == "" {
		return fmt.Sprintf("attempt to %s a %s value", action, kind)
	}
	return fmt.Sprintf("attempt to %s %s (a %s value)", action, n, kind)
}

// A site is an operation that can fail, with the names of its operands. The
// compiler copies nothing but a line number from a node to its instructions,
// so a site's node carries the site's number, negated, in place of its line.
type site struct {
	line     int
	operands string
}

const operandSeparator = "\x00"

func (r *rewriter) markSite(node ast.Expr, operands ...operandName) {
	var names strings.Builder
	for _, name := range operands {
		names.WriteString(string(name))
		names.WriteString(operandSeparator)
	}
	r.sites = append(r.sites, site{r.lineOf(node), names.String()})
	node.SetLine(-len(r.sites))
}

func (r *rewriter) lineOf(node ast.PositionHolder) int {
	if line := node.Line(); line < 0 {
		return r.sites[-line-1].line
	}
	return node.Line()
}

// resolveSites restores the lines of compiled code. It files the operands'
// names in DbgCalls, under negative counters that gopher-lua never looks up.
func (r *rewriter) resolveSites(proto *lua.FunctionProto) {
	for pc, line := range proto.DbgSourcePositions {
		if line < 0 {
			site := r.sites[-line-1]
			proto.DbgSourcePositions[pc] = site.line
			proto.DbgCalls = append(proto.DbgCalls, lua.DbgCall{Name: site.operands, Pc: -1 - pc})
		}
	}
}

// operand names the i-th operand, from 0, of the instruction that f is running.
func (f *frame) operand(i int) operandName {
	if f == nil || f.Fn.IsG {
		return ""
	}
	for _, entry := range f.Fn.Proto.DbgCalls {
		if entry.Pc == -1-f.pc() {
			if names := strings.Split(entry.Name, operandSeparator); i < len(names) {
				return operandName(names[i])
			}
		}
	}
	return ""
}
