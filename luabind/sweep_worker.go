package luabind

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/literal"
	"github.com/rpslua/rpslua/internal/lua51"
	"github.com/rpslua/rpslua/internal/snapshot"
	"github.com/rpslua/rpslua/internal/sweep"
)

// worker is a Lua state that runs cases. Each finds it as the script left its own.
type worker struct {
	*call
	job    *sweepJob
	copy   *snapshot.Copy
	run    lua.LValue
	buffer []byte
}

func (j *sweepJob) newWorker(ctx context.Context) (sweep.Worker, error) {
	L := NewState(j.workerOptions)
	lua51.SetContext(L, ctx)
	w := &worker{call: &call{L: L, library: libraryOf(L)}, job: j}
	var err error
	if w.copy, err = j.shared.Restore(L, w.builtins); err == nil {
		w.copy.KeepLibraries()
		w.run, err = w.copy.Root(0)
	}
	return w, err
}

func (w *worker) Close() { lua51.Close(w.L) }

func (w *worker) Run(index int) (sweep.Outcome, error) {
	w.currentCase = func() string { return w.job.describeCase(index) }
	given, err := w.prepare(index)
	if lua51.Context(w.L).Err() != nil {
		return sweep.Outcome{}, nil
	} else if err != nil {
		return sweep.Outcome{}, err
	}
	results, err := lua51.Call(w.L, w.run, given)
	if lua51.Context(w.L).Err() != nil { // a result may be cut short
		return sweep.Outcome{}, nil
	}
	if _, exited := errors.AsType[*lua51.Exit](err); exited {
		err = errors.New("`run` called os.exit, which ends only its own case; return a table, or call error")
	}
	var text string
	if err = cmp.Or(err, lua51.CloseFiles(w.L)); err == nil {
		text, err = w.encode(index, append(results, lua.LNil, lua.LNil))
	}
	if err != nil {
		return sweep.Outcome{Status: sweep.Failed, Text: err.Error()}, nil
	}
	return sweep.Outcome{Status: sweep.Done, Text: text}, nil
}

// prepare undoes what the last case did, and gives the argument of `run`.
func (w *worker) prepare(index int) (*lua.LTable, error) {
	if err := cmp.Or(lua51.Renew(w.L, w.job.grid.Seed(index, w.job.seed)), w.copy.Reset()); err != nil {
		return nil, err
	}
	given := w.L.CreateTable(0, len(w.job.axes))
	for a, axis := range w.job.axes {
		value, err := w.valueOf(axis, w.job.grid.Position(index, a))
		if err != nil {
			return nil, err
		}
		given.RawSetString(axis.name, value)
	}
	return given, nil
}

func (w *worker) valueOf(axis sweepAxis, position int) (lua.LValue, error) {
	if root, ok := axis.roots[position]; ok {
		return w.copy.Root(root)
	}
	return axis.values[position], nil
}

// encode gives what `run` returned as text. What is not plain data goes to the job as a snapshot.
func (w *worker) encode(index int, results []lua.LValue) (string, error) {
	table, ok := results[0].(*lua.LTable)
	switch {
	case lua.LVIsFalse(results[0]) && results[1].Type() == lua.LTString:
		return "", errors.New(results[1].String())
	case results[0] == lua.LNil:
		return "{}", nil
	case !ok:
		return "", fmt.Errorf("`run` must return a table, as in {speed = wave.speed}, not %s", describe(results[0]))
	case table.RawGetString("error") != lua.LNil:
		return "", fmt.Errorf("`run` returned a field `error` (%s), which marks a case as failed; give a result another name", table.RawGetString("error"))
	}
	own, err := w.withoutCase(index, table)
	if err != nil {
		return "", err
	}
	text, problem := literal.Append(w.buffer[:0], own)
	if problem == nil {
		w.buffer = text
		return string(text), nil
	} else if w.job.stored {
		culprit := describe(problem.Culprit)
		if problem.Culprit.Type() == lua.LTTable {
			culprit = "a table that has a metatable, holds itself or is a key"
		}
		return "", fmt.Errorf("result%s is %s, and a store keeps only numbers, strings, booleans and tables of them; "+
			"return the numbers that you need, or write it with rps.save and return the path", problem.Path, culprit)
	}
	result, err := w.snapshot(false, snapshot.Root{Name: "result", Value: own})
	if err == nil {
		w.job.rich.Store(index, result)
	}
	return "{}", err
}

// withoutCase drops the fields of a result that repeat its case, and refuses those that contradict it.
func (w *worker) withoutCase(index int, result *lua.LTable) (*lua.LTable, error) {
	own := w.L.CreateTable(0, 1)
	copyEntries(own, result)
	for a, axis := range w.job.axes {
		returned := own.RawGetString(axis.name)
		if returned == lua.LNil {
			continue
		}
		given, err := w.valueOf(axis, w.job.grid.Position(index, a))
		if err != nil {
			return nil, err
		}
		x, isNumber := given.(lua.LNumber)
		y, alsoNumber := returned.(lua.LNumber)
		if returned != given && (!isNumber || !alsoNumber || math.Abs(float64(x-y)) > 1e-12*math.Abs(float64(x)) || math.IsNaN(float64(x)) != math.IsNaN(float64(y))) {
			return nil, fmt.Errorf("`run` returned %s as `%s`, where the case has %s; give the result another name", describe(returned), axis.name, describe(given))
		}
		own.RawSetString(axis.name, lua.LNil)
	}
	return own, nil
}

// sharedWriter lets workers take turns at a stream.
type sharedWriter struct {
	mutex *sync.Mutex
	out   io.Writer
}

func (s sharedWriter) Write(text []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.out.Write(text)
}

// sharedFile is a sharedWriter that can hand its file to a command.
type sharedFile struct {
	sharedWriter
	fileOwner
}

type fileOwner interface{ File() *os.File }

func shareWriter(mutex *sync.Mutex, out io.Writer) io.Writer {
	if owner, ok := out.(fileOwner); ok {
		return sharedFile{sharedWriter{mutex, out}, owner}
	}
	return sharedWriter{mutex, out}
}
