package solve

import (
	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/model"
)

// Record is a result in the form in which it is stored: its Structure as JSON, which refers to
// stretches of the Numbers.
type Record = archive.Record

func format() archive.Format {
	codecs := map[Kind]archive.Codec{}
	for _, k := range kinds {
		codecs[k.Name] = k.Codec
	}
	return archive.Format{Codecs: codecs, Labels: Labels()}
}

// Record gives the solution, with what :switch and :track need of its branch.
func (s *Solution) Record() Record { return format().StoreSolution(s.inner) }

// Record gives the branch. Of its monitors only the values are kept.
func (b *Branch) Record() Record { return format().StoreBranch(b.inner) }

// Record gives the run with its whole trajectory.
func (r *Run) Record() Record { return r.inner.Record() }

// RestoreSolution is the inverse of Solution.Record.
func RestoreSolution(m *model.Model, record Record) (*Solution, error) {
	if err := checkModel(m); err != nil {
		return nil, err
	}
	return found(format().RestoreSolution(m, record))
}

// RestoreBranch is the inverse of Branch.Record.
func RestoreBranch(m *model.Model, record Record) (*Branch, error) {
	if err := checkModel(m); err != nil {
		return nil, err
	}
	branch, err := format().RestoreBranch(m, record)
	if err != nil {
		return nil, err
	}
	return &Branch{branch}, nil
}

// RestoreRun is the inverse of Run.Record.
func RestoreRun(m *model.Model, record Record) (*Run, error) {
	if err := checkModel(m); err != nil {
		return nil, err
	}
	run, err := dynamicsOf(m).RestoreRun(m, record)
	if err != nil {
		return nil, err
	}
	return &Run{run}, nil
}
