package luabind

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/checkpoint"
	"github.com/rpslua/rpslua/internal/literal"
)

// keeper keeps a frame with some notes, so that a simulation tool can go on in another process. Frames
// alternate between two files, and the record that names one is replaced last: a stop at any moment leaves a pair.
type keeper struct {
	*call
	name  string
	start *gridFrame
	// record is the one on the disk, or has the slot 0.
	record checkpoint.Record
}

// checkpoint gives a tool of stdlib/ the functions that stdlib/rps/judge_spiral.lua describes,
// for work that begins at a frame.
func (in input) checkpoint(start *gridFrame) lua.LValue {
	k, table := &keeper{name: in.text(), start: start}, in.L.NewTable()
	for name, run := range map[string]func() int{"load": k.load, "save": k.save} {
		table.RawSetString(name, in.L.NewFunction(func(L *lua.LState) int {
			k.call = &call{L: L, library: in.library, f: in.f, first: 1}
			return run()
		}))
	}
	table.RawSetString("path", lua.LString(k.recordPath()))
	return table
}

func (k *keeper) recordPath() string { return k.name + ".txt" }

func (k *keeper) framePath(slot int) string { return fmt.Sprintf("%s-%d.npz", k.name, slot) }

func (k *keeper) load() int {
	settings, summary := k.argument(0, "the settings"), k.argument(1, "the summary").text()
	k.record.Settings, k.record.Start = map[string]float64{}, checkpoint.FingerprintOf(k.start.Frame)
	for _, name := range k.names(settings.asTable()) {
		k.record.Settings[name] = settings.field(name).number()
	}
	stored, notes, err := checkpoint.Read(k.L, k.recordPath())
	if errors.Is(err, fs.ErrNotExist) {
		return 0
	} else if err != nil {
		k.fail("%s: %v", k.recordPath(), err)
	}
	path := k.framePath(stored.Slot)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		k.fail("%s needs its frame %s, which is missing; put that back, or delete %[1]s to start afresh",
			k.recordPath(), path)
	}
	frame, ok := k.loadArchive(path).(*gridFrame)
	if !ok || stored.Version > 1 && frame.Time() != stored.Time {
		k.fail("%s is not the frame of %s; delete both to start afresh", path, k.recordPath())
	}
	if difference := k.difference(stored, frame, summary); difference != "" {
		k.fail("%s is the checkpoint of other work (%s); delete it, or use another name", k.recordPath(), difference)
	}
	k.record.Slot = stored.Slot
	k.L.Push(k.wrap(&gridFrame{frame.Frame, k.start.model, k.start.params}))
	k.L.Push(notes)
	return 2
}

// difference says how the work of a checkpoint differs from this. Its frame knows the model, the parameters and the box.
func (k *keeper) difference(stored *checkpoint.Record, frame *gridFrame, summary string) string {
	m := k.start.model.current(k.call, k.start.params)
	if !checkpoint.SameEquations(frame.model.Model, m) {
		return "the equations differ"
	}
	for j, value := range frame.params[:len(m.Params)] {
		if value != k.start.params[j] {
			return fmt.Sprintf("it has %s = %v, not %v", m.Params[j], value, k.start.params[j])
		}
	}
	then, now := frame.Domain(), k.start.Domain()
	if !slices.Equal(then.Size, now.Size) || then.Boundary != now.Boundary {
		return "its box is " + frame.box()
	}
	if stored.Version == 1 {
		if stored.Summary != summary {
			return fmt.Sprintf("it has %.200q, not %q", stored.Summary, summary)
		}
		return ""
	}
	for _, name := range slices.Sorted(maps.Keys(k.record.Settings)) {
		if stored.Settings[name] != k.record.Settings[name] {
			return fmt.Sprintf("it has %s = %v, not %v", name, stored.Settings[name], k.record.Settings[name])
		}
	}
	if !k.record.Start.Matches(stored.Start) {
		return "it began from another frame"
	}
	return ""
}

func (k *keeper) save() int {
	frame := k.argument(0, "the frame")
	notes, problem := literal.Append(nil, k.arg(1))
	if problem != nil {
		k.fail("the notes%v", problem)
	}
	next := k.record
	next.Slot, next.Time, next.Notes = k.record.Slot%2+1, frameIn(frame.value).Time(), string(notes)
	k.saveArchive(k.framePath(next.Slot), frame)
	k.saving(k.recordPath(), func(ctx context.Context) error { return next.Write(ctx, k.recordPath()) })
	k.record = next
	// Both are on the disk by now. If the old frame stays, the next save replaces it.
	_ = os.Remove(k.framePath(3 - next.Slot))
	return 0
}
