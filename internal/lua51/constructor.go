package lua51

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

const (
	batchSize = 50   // items that a constructor stores at once
	partSize  = 1000 // values in each part of a long constructor

	itemField, keyedField = 'i', 'k'
)

func (r *rewriter) constructor(e *ast.TableExpr) ast.Expr {
	varargs := r.varargs
	items, sound := 0, len(e.Fields) <= partSize
	for i, field := range e.Fields {
		if field.Key != nil {
			field.Key = r.expression(field.Key)
		}
		field.Value = r.expression(field.Value)
		if field.Key != nil || i < len(e.Fields)-1 {
			setTruncated(field.Value, true)
		}
		if field.Key == nil && !hasManyValues(field.Value) {
			items++
		} else if items > 0 && items%batchSize == 0 {
			sound = false // gopher-lua would store the last batch again
		}
	}
	if sound {
		return e
	}
	return r.constructInParts(e, r.varargs > varargs)
}

// constructInParts evaluates keys and values, in order, into plain lists, from
// which construct builds the table.
func (r *rewriter) constructInParts(e *ast.TableExpr, usesVarargs bool) ast.Expr {
	line := e.Line()
	var layout []byte
	var values []*ast.Field
	var tail []ast.Expr
	for _, field := range e.Fields {
		switch {
		case field.Key != nil:
			layout = append(layout, keyedField)
			values = append(values, &ast.Field{Value: setTruncated(field.Key, true)}, &ast.Field{Value: field.Value})
		case hasManyValues(field.Value):
			tail = append(tail, field.Value)
		default:
			layout = append(layout, itemField)
			values = append(values, field)
		}
	}
	parts := at(line, &ast.TableExpr{})
	for fields := range slices.Chunk(values, partSize) {
		var part ast.Expr = at(line, &ast.TableExpr{Fields: fields})
		if len(values) > partSize && !usesVarargs {
			// Compiling takes time quadratic in the constants of one function.
			part = at(line, &ast.FuncCallExpr{Func: thunk(line, part), AdjustRet: true})
			r.closures++
		}
		parts.Fields = append(parts.Fields, &ast.Field{Key: number(line, float64(len(parts.Fields)+1)), Value: part})
	}
	args := []ast.Expr{at(line, &ast.StringExpr{Value: string(layout)}), parts}
	return callHelper(line, constructHelper, append(args, tail...)...)
}

// construct takes the layout, the parts, and the values of a final call.
func construct(L *lua.LState) int {
	layout, parts := L.Get(1).(lua.LString), L.Get(2).(*lua.LTable)
	taken := 0
	next := func() lua.LValue {
		part := parts.RawGetInt(taken/partSize + 1).(*lua.LTable)
		value := part.RawGetInt(taken%partSize + 1)
		taken++
		return value
	}
	// Items wait in batches, as in Lua 5.1: that settles a clash with a key.
	table, stored := L.CreateTable(0, 0), 0
	var batch []lua.LValue
	flush := func() {
		for _, item := range batch {
			stored++
			table.RawSetInt(stored, item)
		}
		batch = batch[:0]
	}
	for _, kind := range []byte(layout) {
		if len(batch) == batchSize {
			flush()
		}
		if kind == keyedField {
			L.RawSet(table, next(), next())
		} else {
			batch = append(batch, next())
		}
	}
	batch = append(batch, arguments(L, 3)...)
	flush()
	return push(L, table)
}
