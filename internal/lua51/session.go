package lua51

import (
	"bufio"
	"bytes"
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/rpslua/rpslua/internal/charset"
)

// Session compiles chunks that see the top-level locals of the chunks that ran
// before them, as if all were one file. A chunk becomes
//
//	local earlier                            -- bound to the session's own cells
//	return function()
//	  local a = earlier
//	  (scope) = function() a = a end         -- whose upvalues are the new cells
//	end
type Session struct {
	L      *lua.LState
	locals map[string]*lua.Upvalue
	scope  lua.Upvalue
}

const scopeName, argumentsName = "(scope)", "(arguments)"

// NewSession returns a session with no locals.
func NewSession(L *lua.LState) *Session {
	return &Session{L: L, locals: map[string]*lua.Upvalue{}}
}

// Load is like the function [Load]. A chunk must have run before the next is loaded.
func (s *Session) Load(source []byte, chunkName string) (*lua.LFunction, error) {
	chunk, problem := s.compile(prepare(s.L, source, chunkName), chunkName)
	if problem != nil {
		return nil, problem
	}
	return chunk, nil
}

// LoadEntry compiles what was typed at a prompt, from line firstLine of its
// chunk: expressions, which it returns, or else statements.
func (s *Session) LoadEntry(entry, chunkName string, firstLine int) (*lua.LFunction, error) {
	const prefix = "return "
	padding := bytes.Repeat([]byte("\n"), firstLine-1)
	source := skipFirstLine(charset.Decode([]byte(entry)), "#!")
	chunk, asExpression := s.compile(slices.Concat(padding, []byte(prefix), bytes.TrimPrefix(source, []byte("="))), chunkName)
	if asExpression == nil {
		return chunk, nil
	}
	chunk, asStatement := s.compile(slices.Concat(padding, source), chunkName)
	if asStatement == nil {
		return chunk, nil
	}
	if asExpression.line == firstLine {
		asExpression.column -= len(prefix)
	}
	if asExpression.beyond(asStatement) {
		return nil, asExpression
	}
	return nil, asStatement
}

// Input is the state's standard input, whose buffer io.read shares.
func (s *Session) Input() *bufio.Reader { return stateOf(s.L).stdin.input() }

// Names lists the locals that last, in order.
func (s *Session) Names() []string {
	s.collect()
	return slices.Sorted(maps.Keys(s.locals))
}

// Get gives the value of a local, or else of a global. It calls no metamethod.
func (s *Session) Get(name string) lua.LValue {
	s.collect()
	if cell, ok := s.locals[name]; ok {
		return cell.Value()
	}
	return s.L.Env.RawGetString(name)
}

// SetGlobal sets a global, and forgets a local that would hide it.
func (s *Session) SetGlobal(name string, value lua.LValue) {
	s.collect()
	delete(s.locals, name)
	s.L.Env.RawSetString(name, value)
}

// collect takes over the locals that the last chunk got to declare.
func (s *Session) collect() {
	if holder, ok := s.scope.Value().(*lua.LFunction); ok {
		for i, name := range holder.Proto.DbgUpvalues {
			s.locals[name] = holder.Upvalues[i]
		}
		s.scope.SetValue(lua.LNil)
	}
}

func (s *Session) compile(source []byte, chunkName string) (*lua.LFunction, *syntaxError) {
	// A function can have only 200 locals, so those that cannot be meant stay out.
	r := rewriter{locals: slices.DeleteFunc(s.Names(), func(name string) bool { return !bytes.Contains(source, []byte(name)) })}
	outer, problem := r.compile(source, chunkName, r.enclose)
	if problem != nil {
		return nil, problem
	}
	proto := outer.FunctionPrototypes[0]
	keepFrame(proto)
	chunk := s.L.NewFunctionFromProto(proto)
	for i, name := range proto.DbgUpvalues {
		switch name {
		case scopeName:
			chunk.Upvalues[i] = &s.scope
		case argumentsName:
			chunk.Upvalues[i] = new(lua.Upvalue)
			chunk.Upvalues[i].SetValue(s.Get("arg"))
		default:
			chunk.Upvalues[i] = s.locals[name]
		}
	}
	return chunk, nil
}

// enclose rewrites a chunk into the form that [Session] shows.
func (r *rewriter) enclose(chunk []ast.Stmt) []ast.Stmt {
	earlier := len(r.locals)
	var body []ast.Stmt
	for _, statement := range chunk {
		known := len(r.locals)
		if body = append(body, r.statement(statement)); len(r.locals) > known {
			body = append(body, holdInScope(statement.Line(), r.locals[earlier:]))
		}
	}
	if r.varargs > 0 {
		// `...` brings an arg of its own, which would hide that of the command line.
		body = slices.Insert(body, 0, assign(1, "arg", variable(1, argumentsName)))
	}
	inner := at(0, &ast.FunctionExpr{ParList: &ast.ParList{HasVargs: r.varargs > 0}, Stmts: body})
	return []ast.Stmt{
		declare(1, append(r.locals[:earlier:earlier], scopeName, argumentsName)),
		at(1, &ast.ReturnStmt{Exprs: []ast.Expr{inner}}),
	}
}

func holdInScope(line int, names []string) ast.Stmt {
	holder := at(line, &ast.FunctionExpr{ParList: &ast.ParList{}})
	for _, name := range names {
		holder.Stmts = append(holder.Stmts, assign(line, name, variable(line, name)))
	}
	return assign(line, scopeName, holder)
}

// keepFrame makes a plain call of a final tail call, so that errors can name its line.
func keepFrame(proto *lua.FunctionProto) {
	const finalReturns = 2
	if pc := len(proto.Code) - 1 - finalReturns; pc >= 0 && instruction(proto.Code[pc]).opcode() == lua.OP_TAILCALL {
		proto.Code[pc] = uint32(instruction(proto.Code[pc]).withOpcode(lua.OP_CALL))
	}
}
