package luabind

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/simulate"
	"github.com/rpslua/rpslua/engine/solve"
	"github.com/rpslua/rpslua/internal/npz"
)

func load(c *call) int { return c.give(c.wrap(c.loadArchive(c.argument(0, "the path").text()))) }

func (c *call) loadArchive(path string) object {
	file, err := os.Open(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		c.fail("cannot open %s: %v", path, failure.Err)
	}
	defer file.Close() //nolint:errcheck // it is only read
	info := must(file.Stat())(c)
	if info.IsDir() {
		c.fail("%s is a folder, not a file", path)
	}
	o, err := c.readArchive(file, info.Size())
	c.poll()
	switch {
	case errors.Is(err, npz.ErrForeign), errors.Is(err, errOthers):
		c.fail("%s cannot be loaded: %v. Tables of text and your own arrays are read by rps.read", path, err)
	case err != nil:
		c.fail("%s cannot be loaded: %v", path, err)
	}
	return o
}

var errOthers = errors.New("it is an archive, but not one that rps.save wrote")

func (c *call) readArchive(file io.ReaderAt, size int64) (object, error) {
	r, err := npz.NewReader(c.context(), file, size, memoryLimit()/2)
	if err != nil {
		return nil, err
	}
	text, err := r.File(manifestName)
	if errors.Is(err, npz.ErrMissing) {
		return nil, errOthers
	}
	var head struct {
		Format, Rpslua string
		Version        int
	}
	if err == nil {
		err = json.Unmarshal(text, &head)
	}
	if err == nil && head.Format != formatName {
		return nil, errOthers
	} else if err == nil && head.Version > formatVersion {
		return nil, fmt.Errorf("it is in version %d of the format, from a newer rpslua (%s), and this one reads up to version %d; upgrade rpslua",
			head.Version, head.Rpslua, formatVersion)
	}
	var m manifest
	if err == nil {
		err = json.Unmarshal(text, &m)
	}
	var o object
	if err == nil {
		o, err = m.restore(c, r)
	}
	if errors.Is(err, npz.ErrTooLarge) {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("it is damaged (%w)", err)
	}
	return o, nil
}

var errManifest = errors.New("its manifest is not complete")

func (m *manifest) restore(c *call, r *npz.Reader) (object, error) {
	if m.Version < 1 || m.Model == nil || len(m.Defaults) != len(m.Model.Params) {
		return nil, errManifest
	}
	if kindOfModel(m.Model).name == "" {
		return nil, fmt.Errorf("it holds a model of the kind %q, which this version does not know; use the version that saved it", m.Model.Kind)
	}
	owner := &modelValue{Model: m.Model, defaults: m.Defaults}
	c.wrapModel(owner)
	if m.Frames != nil {
		return m.restoreFrames(r, owner)
	}
	numbers, err := r.Numbers(numbersName)
	if err != nil {
		return nil, err
	}
	record := solve.Record{Structure: m.Structure, Numbers: numbers}
	switch m.Holds {
	case branchClass.name:
		branch, err := solve.RestoreBranch(m.Model, record)
		return &branchValue{Branch: branch, model: owner}, err
	case runClass.name:
		run, err := solve.RestoreRun(m.Model, record)
		return &runValue{run, owner}, err
	}
	solution, err := solve.RestoreSolution(m.Model, record)
	if err != nil || m.Holds == solutionClass.name {
		return &solutionValue{solution, owner}, err
	} else if m.Holds != spectrumClass.name || m.Window == nil {
		return nil, errManifest
	}
	spectrum, err := solution.Spectrum(c.context(), solve.Window(*m.Window))
	return &spectrumValue{spectrum, owner}, err
}

func (m *manifest) restoreFrames(r *npz.Reader, owner *modelValue) (object, error) {
	var params []float64
	for _, name := range m.Model.Params {
		value, given := m.Params[name]
		if params = append(params, value); !given {
			return nil, errManifest
		}
	}
	var frames []*simulate.Frame
	for _, stored := range m.Frames {
		if kindOfModel(m.Model).timed && len(stored.State) == len(m.Model.Vars) {
			return &frameValue{owner, params, stored.T, stored.State}, nil
		}
		frame, err := stored.restore(r, m.Model)
		if err != nil {
			return nil, err
		}
		frames = append(frames, frame)
	}
	if frames == nil {
		return nil, errManifest
	}
	last := &gridFrame{frames[len(frames)-1], owner, params}
	if m.Run == nil {
		return last, nil
	}
	run := &gridRun{last: last, stop: m.Run.Stop, steps: m.Run.Steps, step: m.Run.Step, coordinates: m.Run.Coordinates}
	if m.Run.Kept {
		run.frames = frames
	}
	for _, name := range run.columnNames() {
		column, err := r.Numbers(name)
		if err != nil {
			return nil, err
		}
		if run.columns = append(run.columns, column); len(column) == 0 || len(column) != len(run.columns[0]) || m.Run.Kept && len(column) != len(frames) {
			return nil, errManifest
		}
	}
	return run, nil
}

func (s storedFrame) restore(r *npz.Reader, m *model.Model) (*simulate.Frame, error) {
	if m.Kind != model.PDE || len(s.Arrays) != len(m.Vars) || len(s.Logarithmic) != len(m.Vars) {
		return nil, errManifest
	}
	fields := make([]simulate.Field, len(m.Vars))
	for v, name := range s.Arrays {
		values, err := r.Numbers(name, s.shape()...)
		if err != nil {
			return nil, err
		}
		fields[v] = simulate.Field{Values: values, Logarithmic: s.Logarithmic[v]}
	}
	return simulate.NewFrame(s.T, simulate.Domain{Size: s.Size, Grid: s.Grid, Boundary: s.Boundary}, fields)
}
