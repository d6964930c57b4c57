package lua51

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/yuin/gopher-lua/parse"
)

type syntaxError struct {
	chunkName  string
	line       int
	column     int // 0 unless the parser gave it
	message    string
	incomplete bool
}

func (e *syntaxError) Error() string {
	return fmt.Sprintf("%s:%d: %s", e.chunkName, e.line, e.message)
}

// beyond reports whether the parser got further before e than before other.
func (e *syntaxError) beyond(other *syntaxError) bool {
	if e.incomplete || other.incomplete {
		return !other.incomplete
	}
	return cmp.Or(cmp.Compare(e.line, other.line), cmp.Compare(e.column, other.column)) > 0
}

// Incomplete reports whether more input could complete the chunk that gave err.
func Incomplete(err error) bool {
	problem, ok := errors.AsType[*syntaxError](err)
	return ok && problem.incomplete
}

// explain words an error of gopher-lua's parser, which says only where it stopped.
func (s *scanner) explain(err error) *syntaxError {
	failure, ok := errors.AsType[*parse.Error](err)
	if !ok {
		return s.errorf("%v", err)
	}
	line, token := failure.Pos.Line, failure.Token
	problem := &syntaxError{line: line, column: failure.Pos.Column, message: fmt.Sprintf("syntax error near '%s'", token)}
	if line == parse.EOF {
		line = s.line
		problem = &syntaxError{line: line, message: "unexpected end of the code near '<eof>'", incomplete: true}
		if len(s.open) > 0 {
			last := s.open[len(s.open)-1]
			problem.message = fmt.Sprintf("'%s' expected (to close '%s' at line %d) near '<eof>'", last.closer(), last.token, last.line)
		}
	} else if strings.HasPrefix(failure.Message, "ambiguous") {
		problem.message = failure.Message
	}
	problem.message += cmp.Or(s.commentRemedy(line), s.commentRemedy(line-1), s.statementRemedy(problem, token))
	return problem
}
