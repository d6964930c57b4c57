package lua51

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"

	"github.com/rpslua/rpslua/internal/charset"
)

// Load compiles source, in any of the encodings in which people save scripts.
// A syntax error reads "chunkName:line: message".
func Load(L *lua.LState, source []byte, chunkName string) (*lua.LFunction, error) {
	return compile(L, prepare(L, source, chunkName), chunkName)
}

// LoadFile compiles a file as Load does. Its path is its chunk name.
func LoadFile(L *lua.LState, path string) (*lua.LFunction, error) {
	source, err := ReadScript(path)
	if err != nil {
		return nil, err
	}
	return Load(L, source, path)
}

// ReadScript gives a script file for [Load], without a first line that starts with #.
func ReadScript(path string) ([]byte, error) {
	source, err := os.ReadFile(path)
	if err != nil {
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathError.Err
		}
		return nil, fmt.Errorf("cannot open %s: %w", path, err)
	}
	return skipFirstLine(charset.DecodeUnicode(source), "#"), nil
}

func compile(L *lua.LState, source []byte, chunkName string) (*lua.LFunction, error) {
	var r rewriter
	proto, problem := r.compile(source, chunkName, func(chunk []ast.Stmt) []ast.Stmt { return r.block(chunk) })
	if problem != nil {
		return nil, problem
	}
	return L.NewFunctionFromProto(proto), nil
}

func (r *rewriter) compile(source []byte, chunkName string, rewrite func([]ast.Stmt) []ast.Stmt) (proto *lua.FunctionProto, problem *syntaxError) {
	defer func() {
		if cause := recover(); cause != nil {
			proto, problem = nil, &syntaxError{line: 1, message: fmt.Sprint("internal error: ", cause)}
		}
		if problem != nil {
			problem.chunkName = chunkName
		}
	}()
	scan := scanner{source: bytes.Clone(source), line: 1}
	if problem := scan.run(); problem != nil {
		return nil, problem
	}
	chunk, err := parse.Parse(bytes.NewReader(scan.source), chunkName)
	if err != nil {
		return nil, scan.explain(err)
	}
	proto, err = lua.Compile(rewrite(chunk), chunkName)
	if failure, ok := errors.AsType[*lua.CompileError](err); ok {
		message := failure.Message
		if strings.Contains(message, "too many local variables") {
			message = "function has too many local variables or arguments (the limit is near 200); put some in a table"
		}
		return nil, &syntaxError{line: max(failure.Line, 1), message: message}
	}
	r.link(proto)
	if line, found := overlongJump(proto); found {
		return nil, &syntaxError{line: line, message: "control structure too long; move a part of it into a function"}
	}
	return proto, nil
}

// overlongJump finds a jump whose distance the compiler has let wrap around.
func overlongJump(proto *lua.FunctionProto) (line int, found bool) {
	for pc, word := range proto.Code {
		switch jump := instruction(word); jump.opcode() {
		case lua.OP_JMP, lua.OP_FORPREP, lua.OP_FORLOOP:
			if target := pc + 1 + jump.distance(); target < 0 || target >= len(proto.Code) {
				return proto.DbgSourcePositions[pc], true
			}
		}
	}
	for _, inner := range proto.FunctionPrototypes {
		if line, found := overlongJump(inner); found {
			return line, true
		}
	}
	return 0, false
}

// link finishes compiled code.
func (r *rewriter) link(proto *lua.FunctionProto) {
	r.resolveSites(proto)
	proto.NumUsedRegisters++ // a tail call drops the last register, which can be `arg`
	for i, constant := range proto.Constants {
		if name, ok := constant.(lua.LString); ok && helpers[name] != nil {
			proto.Constants[i] = helpers[name]
		}
	}
	for _, inner := range proto.FunctionPrototypes {
		r.link(inner)
	}
}
