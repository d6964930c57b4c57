package lua51

import (
	"slices"
	"strconv"

	"github.com/yuin/gopher-lua/ast"
)

// rewriter turns a syntax tree into an equivalent one that gopher-lua compiles
// correctly. This file has the statements.
type rewriter struct {
	locals     []string // in scope, outermost first
	firstLocal int      // where those of the current function start
	sites      []site

	// Running counts, which tell whether a subtree has any.
	closures, breaks, varargs, calls int
}

func at[N ast.PositionHolder](line int, node N) N {
	node.SetLine(line)
	node.SetLastLine(line)
	return node
}

// Temporaries have names that no program can spell.
func temporary(i int) string { return "(temporary " + strconv.Itoa(i) + ")" }

func variable(line int, name string) ast.Expr { return at(line, &ast.IdentExpr{Value: name}) }

func declare(line int, names []string, values ...ast.Expr) ast.Stmt {
	if len(names) == 1 && len(values) == 1 {
		// gopher-lua reads `local f = function` as `local function f`, unless more follows.
		if _, ok := values[0].(*ast.FunctionExpr); ok {
			values = append(values, at(line, &ast.NilExpr{}))
		}
	}
	return at(line, &ast.LocalAssignStmt{Names: names, Exprs: values})
}

func assign(line int, name string, value ast.Expr) ast.Stmt {
	return at(line, &ast.AssignStmt{Lhs: []ast.Expr{variable(line, name)}, Rhs: []ast.Expr{value}})
}

func doBlock(line int, body ...ast.Stmt) ast.Stmt { return at(line, &ast.DoBlockStmt{Stmts: body}) }

// block rewrites statements in a new scope that starts with the given locals.
func (r *rewriter) block(body []ast.Stmt, locals ...string) []ast.Stmt {
	outer := len(r.locals)
	r.locals = append(r.locals, locals...)
	r.statements(body)
	r.locals = r.locals[:outer]
	return body
}

func (r *rewriter) statements(body []ast.Stmt) {
	for i, statement := range body {
		body[i] = r.statement(statement)
	}
}

func (r *rewriter) statement(statement ast.Stmt) ast.Stmt {
	line := statement.Line()
	switch s := statement.(type) {
	case *ast.AssignStmt:
		return r.assignment(s)
	case *ast.LocalAssignStmt:
		if isLocalFunction := s.LastLine() != 0; isLocalFunction {
			r.locals = append(r.locals, s.Names...)
			r.expressions(s.Exprs)
			return s
		}
		r.expressions(s.Exprs)
		r.locals = append(r.locals, s.Names...)
		return declare(line, s.Names, s.Exprs...)
	case *ast.FuncCallStmt:
		s.Expr = r.expression(s.Expr)
	case *ast.FuncDefStmt:
		if s.Name.Func == nil {
			s.Name.Receiver = r.expression(s.Name.Receiver)
			r.function(s.Func, "self")
		} else {
			s.Name.Func = r.expression(s.Name.Func)
			r.function(s.Func)
		}
	case *ast.ReturnStmt:
		r.expressions(s.Exprs)
	case *ast.DoBlockStmt:
		r.block(s.Stmts)
	case *ast.IfStmt:
		s.Condition = r.condition(s.Condition)
		r.block(s.Then)
		r.block(s.Else)
	case *ast.BreakStmt:
		r.breaks++
		// The declaration keeps a jump from heading a loop: see condition.
		return doBlock(line, declare(line, []string{temporary(0)}), s)
	case *ast.WhileStmt:
		s.Condition = r.condition(s.Condition)
		s.Stmts = r.loopBody(line, s.Stmts, nil)
	case *ast.RepeatStmt:
		s.Stmts = r.loopBody(line, s.Stmts, &s.Condition)
	case *ast.NumberForStmt:
		s.Init, s.Limit = r.loopBound(s.Init, "initial value"), r.loopBound(s.Limit, "limit")
		if s.Step == nil {
			s.Step = number(line, 1)
		}
		s.Step = r.loopBound(s.Step, "step")
		s.Stmts = r.loopBody(line, s.Stmts, nil, s.Name)
	case *ast.GenericForStmt:
		return r.genericFor(s)
	}
	return statement
}

// assignment holds objects, keys and values in temporaries where gopher-lua
// would write to a local while the statement has yet to read it.
func (r *rewriter) assignment(s *ast.AssignStmt) ast.Stmt {
	r.expressions(s.Lhs)
	calls := r.calls
	r.expressions(s.Rhs)
	if len(s.Lhs) == 1 && len(s.Rhs) == 1 && !emptiesSlot(s, 0) && r.assignsDirectly(s.Lhs[0], s.Rhs[0], r.calls > calls) {
		// One target takes one value anyway, and `x = (f())` would run f in x's register.
		setTruncated(s.Rhs[0], false)
		return s
	}
	line := s.Line()
	var body []ast.Stmt
	hold := func(value ast.Expr, laterTargets []ast.Expr) ast.Expr {
		// Lua 5.1 reads a local only when it stores, after any call that changes it.
		if name, ok := r.localName(value); ok && !slices.ContainsFunc(laterTargets, func(target ast.Expr) bool {
			other, _ := r.localName(target)
			return other == name
		}) {
			return value
		}
		name := temporary(len(body))
		body = append(body, declare(line, []string{name}, value))
		return variable(line, name)
	}
	var trims []ast.Stmt
	for i, target := range s.Lhs {
		if field, ok := target.(*ast.AttrGetExpr); ok {
			empties := emptiesSlot(s, i)
			field.Object, field.Key = hold(field.Object, s.Lhs[i+1:]), hold(field.Key, s.Lhs[i+1:])
			if empties {
				trims = append(trims, at(line, &ast.FuncCallStmt{Expr: callHelper(line, trimHelper, field.Object)}))
			}
		}
	}
	names := make([]string, len(s.Lhs))
	for i := range names {
		names[i] = temporary(len(body) + i)
	}
	body = append(body, declare(line, names, s.Rhs...))
	for i, target := range slices.Backward(s.Lhs) {
		body = append(body, at(line, &ast.AssignStmt{Lhs: []ast.Expr{target}, Rhs: []ast.Expr{variable(line, names[i])}}))
	}
	return doBlock(line, append(body, trims...)...)
}

// emptiesSlot reports whether the i-th target is as in `t[n] = nil`.
func emptiesSlot(s *ast.AssignStmt, i int) bool {
	field, ok := s.Lhs[i].(*ast.AttrGetExpr)
	if !ok || i >= len(s.Rhs) {
		return false
	}
	_, named := field.Key.(*ast.StringExpr)
	_, empty := s.Rhs[i].(*ast.NilExpr)
	return empty && !named
}

func (r *rewriter) assignsDirectly(target, value ast.Expr, valueCalls bool) bool {
	if field, ok := target.(*ast.AttrGetExpr); ok {
		_, constant := truthOf(field.Object)
		_, localKey := r.localName(field.Key)
		return !constant && (!localKey || !valueCalls)
	}
	_, logical := value.(*ast.LogicalOpExpr)
	_, local := r.localName(target)
	return !logical || !local
}

// localName gives the name of e if that is a local of the current function.
func (r *rewriter) localName(e ast.Expr) (string, bool) {
	if name, ok := e.(*ast.IdentExpr); ok && r.scopeOf(name.Value) == "local" {
		return name.Value, true
	}
	return "", false
}

// condition never compiles to code that starts with a jump, as a constant
// would: gopher-lua misdirects a loop's backward jump when it lands on another.
func (r *rewriter) condition(condition ast.Expr) ast.Expr {
	line := condition.Line()
	condition = r.expression(condition)
	truth, constant := truthOf(condition)
	if !constant {
		return condition
	}
	return constantCondition(line, truth)
}

func constantCondition(line int, truth bool) ast.Expr {
	comparison := at(line, &ast.RelationalOpExpr{Operator: "<", Lhs: number(line, 1), Rhs: number(line, 1)})
	if truth {
		comparison.Operator = "<="
	}
	return comparison
}

// loopBody rewrites a loop's statements and, in their scope, its `until`.
func (r *rewriter) loopBody(line int, body []ast.Stmt, until *ast.Expr, locals ...string) []ast.Stmt {
	outer, closures, breaks := len(r.locals), r.closures, r.breaks
	r.locals = append(r.locals, locals...)
	r.statements(body)
	if until != nil {
		*until = r.condition(*until)
	}
	breaksPastClosures := r.closures > closures && r.breaks > breaks
	r.locals, r.breaks = r.locals[:outer], breaks
	if !breaksPastClosures {
		return body
	}
	// A break closes upvalues only if a local of the loop's own block is
	// captured, so capture one, in code that never runs.
	const captured = "(captured)"
	closure := thunk(line, variable(line, captured))
	never := at(line, &ast.IfStmt{Condition: at(line, &ast.FalseExpr{}), Then: []ast.Stmt{declare(line, []string{captured}, closure)}})
	return append([]ast.Stmt{declare(line, []string{captured}), never}, body...)
}

// loopBound multiplies by one, since a numeric for must accept "10".
func (r *rewriter) loopBound(bound ast.Expr, role string) ast.Expr {
	line := bound.Line()
	bound = r.expression(bound)
	switch bound.(type) {
	case *ast.NumberExpr, *ast.ArithmeticOpExpr, *ast.UnaryMinusOpExpr, *ast.UnaryLenOpExpr:
		return bound
	}
	product := at(line, &ast.ArithmeticOpExpr{Operator: "*", Lhs: bound, Rhs: number(line, 1)})
	r.markSite(product, nameOperand("for", role))
	return product
}

// genericFor evaluates into three locals first, because gopher-lua adjusts the
// expressions to the number of loop variables instead.
func (r *rewriter) genericFor(s *ast.GenericForStmt) ast.Stmt {
	line := s.Line()
	r.expressions(s.Exprs)
	names := []string{temporary(0), temporary(1), temporary(2)}
	evaluate := declare(line, names, s.Exprs...)
	s.Exprs = []ast.Expr{variable(line, names[0]), variable(line, names[1]), variable(line, names[2])}
	s.Stmts = r.loopBody(line, s.Stmts, nil, s.Names...)
	return doBlock(line, evaluate, s)
}

func (r *rewriter) function(f *ast.FunctionExpr, implicit ...string) {
	firstLocal, varargs := r.firstLocal, r.varargs
	r.firstLocal = len(r.locals)
	parameters := append(implicit, f.ParList.Names...)
	if f.ParList.HasVargs {
		parameters = append(parameters, "arg")
	}
	r.block(f.Stmts, parameters...)
	r.firstLocal, r.varargs = firstLocal, varargs
	r.closures++
}

func (r *rewriter) scopeOf(name string) string {
	switch {
	case slices.Contains(r.locals[r.firstLocal:], name):
		return "local"
	case slices.Contains(r.locals, name):
		return "upvalue"
	}
	return "global"
}
