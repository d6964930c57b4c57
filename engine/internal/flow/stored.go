package flow

import (
	"encoding/json"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// storedRun is part of the stored format.
type storedRun struct {
	Params archive.Span `json:"params"`
	Tol    float64      `json:"tol"`
	Stop   string       `json:"stop"`
	Frames archive.Span `json:"frames"`
	Stages int          `json:"stages"`
	Times  archive.Span `json:"times"`
	Values archive.Span `json:"values"`
	Floor  archive.Span `json:"floor"`
}

// Record gives the run with its whole trajectory.
func (run *Run) Record() archive.Record {
	return archive.StoreRun(func(w *archive.Writer) json.RawMessage {
		parts := run.Trajectory.Parts()
		stored := storedRun{
			Params: w.Put(run.Settings.Params...), Tol: run.Settings.Tol, Stop: run.Stop, Stages: parts.Stages,
			Times: w.Put(run.Trajectory.Times()...), Values: w.Put(parts.Values...), Floor: w.Put(parts.Floor...),
		}
		stored.Frames = stored.Times
		if !slices.Equal(run.Times, run.Trajectory.Times()) {
			stored.Frames = w.Put(run.Times...)
		}
		return archive.Encode(stored)
	})
}

// RestoreRun is the inverse of Run.Record.
func (d *Dynamics) RestoreRun(m *model.Model, record archive.Record) (*Run, error) {
	return archive.RestoreRun(m, record, func(r *archive.Reader, text json.RawMessage) *Run {
		stored := archive.Decode[storedRun](text, "a run")
		archive.Require(stored.Frames[1] > 0, "a run")
		parts := Parts{stored.Stages, r.Finite(stored.Values, -1), r.Get(stored.Floor, len(m.Vars))}
		trajectory, err := d.Restore(r.Finite(stored.Times, -1), parts, stored.Tol)
		archive.Require(err == nil, "a trajectory")
		settings := system.Settings{Params: r.Finite(stored.Params, len(m.Params)), Tol: stored.Tol}
		return &Run{Model: m, Settings: settings, Trajectory: trajectory, Times: r.Finite(stored.Frames, -1), Stop: stored.Stop}
	})
}
