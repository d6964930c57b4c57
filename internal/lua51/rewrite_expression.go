package lua51

import (
	"strconv"

	"github.com/yuin/gopher-lua/ast"
)

func number(line int, value float64) ast.Expr {
	return at(line, &ast.NumberExpr{Value: strconv.FormatFloat(value, 'e', -1, 64)})
}

// thunk is `function() return value end`.
func thunk(line int, value ast.Expr) ast.Expr {
	body := []ast.Stmt{at(line, &ast.ReturnStmt{Exprs: []ast.Expr{value}})}
	return at(line, &ast.FunctionExpr{ParList: &ast.ParList{}, Stmts: body})
}

// callHelper calls one of helpers, which becomes a constant of the compiled
// function and so does not depend on its environment.
func callHelper(line int, name string, args ...ast.Expr) ast.Expr {
	return at(line, &ast.FuncCallExpr{Func: at(line, &ast.StringExpr{Value: name}), Args: args, AdjustRet: true})
}

// setTruncated puts a call or `...` in parentheses, or takes it out of them.
func setTruncated(e ast.Expr, truncated bool) ast.Expr {
	switch e := e.(type) {
	case *ast.FuncCallExpr:
		e.AdjustRet = truncated
	case *ast.Comma3Expr:
		e.AdjustRet = truncated
	}
	return e
}

func hasManyValues(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.FuncCallExpr:
		return !e.AdjustRet
	case *ast.Comma3Expr:
		return !e.AdjustRet
	}
	return false
}

func truthOf(e ast.Expr) (truth, constant bool) {
	switch e.(type) {
	case *ast.NilExpr, *ast.FalseExpr:
		return false, true
	case *ast.TrueExpr, *ast.NumberExpr, *ast.StringExpr:
		return true, true
	}
	return false, false
}

func (r *rewriter) nameOf(e ast.Expr) operandName {
	switch e := e.(type) {
	case *ast.IdentExpr:
		return nameOperand(r.scopeOf(e.Value), e.Value)
	case *ast.AttrGetExpr:
		if key, ok := e.Key.(*ast.StringExpr); ok {
			return nameOperand("field", key.Value)
		}
		return nameOperand("field", "?")
	}
	return ""
}

func (r *rewriter) expressions(list []ast.Expr) {
	for i, e := range list {
		list[i] = r.expression(e)
	}
}

func (r *rewriter) expression(expression ast.Expr) ast.Expr {
	line := expression.Line()
	switch e := expression.(type) {
	case *ast.NumberExpr:
		// gopher-lua reads 0010 as octal and 1e999 as NaN.
		value, _ := parseNumber(e.Value)
		return number(line, value)
	case *ast.Comma3Expr:
		r.varargs++
	case *ast.FunctionExpr:
		r.function(e)
	case *ast.AttrGetExpr:
		r.markSite(e, r.nameOf(e.Object))
		e.Object, e.Key = r.expression(e.Object), r.expression(e.Key)
	case *ast.FuncCallExpr:
		r.calls++
		if e.Func != nil {
			r.markSite(e, r.nameOf(e.Func))
			e.Func = r.expression(e.Func)
		} else {
			r.markSite(e, nameOperand("method", e.Method), r.nameOf(e.Receiver))
			e.Receiver = r.expression(e.Receiver)
		}
		r.expressions(e.Args)
	case *ast.TableExpr:
		return r.constructor(e)
	case *ast.ArithmeticOpExpr:
		return r.arithmetic(e)
	case *ast.StringConcatOpExpr:
		return r.concatenation(e)
	case *ast.RelationalOpExpr:
		e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
	case *ast.LogicalOpExpr:
		// Folding keeps a jump from heading a loop: see condition.
		e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
		if truth, constant := truthOf(e.Lhs); constant {
			if truth == (e.Operator == "or") {
				return e.Lhs
			}
			return setTruncated(e.Rhs, true)
		}
	case *ast.UnaryNotOpExpr:
		e.Expr = r.expression(e.Expr)
		if truth, constant := truthOf(e.Expr); constant && truth {
			return at(line, &ast.FalseExpr{})
		} else if constant {
			return at(line, &ast.TrueExpr{})
		}
	case *ast.UnaryMinusOpExpr:
		r.markSite(e, r.nameOf(e.Expr))
		e.Expr = r.expression(e.Expr)
	case *ast.UnaryLenOpExpr:
		r.markSite(e, r.nameOf(e.Expr))
		e.Expr = r.expression(e.Expr)
	}
	return expression
}

// arithmetic hands % and ^ to helpers: gopher-lua has 1 % 0.1 near 0.1, and
// powers that drift by many roundings. Squares are exact as they are.
func (r *rewriter) arithmetic(e *ast.ArithmeticOpExpr) ast.Expr {
	left, right := r.nameOf(e.Lhs), r.nameOf(e.Rhs)
	exponent, _ := e.Rhs.(*ast.NumberExpr)
	e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
	var result ast.Expr = e
	switch {
	case e.Operator == "%":
		result = callHelper(e.Line(), moduloHelper, e.Lhs, setTruncated(e.Rhs, true))
	case e.Operator == "^" && (exponent == nil || exponent.Value != "2"):
		result = callHelper(e.Line(), powerHelper, e.Lhs, setTruncated(e.Rhs, true))
	}
	r.markSite(result, left, right)
	return result
}

// concatenation hands a whole chain to a helper that formats numbers as Lua does.
func (r *rewriter) concatenation(e *ast.StringConcatOpExpr) ast.Expr {
	operands := []ast.Expr{e.Lhs, e.Rhs}
	for {
		last := len(operands) - 1
		next, ok := operands[last].(*ast.StringConcatOpExpr)
		if !ok {
			break
		}
		operands = append(operands[:last], next.Lhs, next.Rhs)
	}
	names := make([]operandName, len(operands))
	for i, operand := range operands {
		names[i] = r.nameOf(operand)
		operands[i] = setTruncated(r.expression(operand), true)
	}
	call := callHelper(e.Line(), concatHelper, operands...)
	r.markSite(call, names...)
	return call
}
