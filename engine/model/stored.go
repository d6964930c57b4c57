package model

import (
	"encoding/json"
	"errors"

	"github.com/rpslua/rpslua/engine/expr"
)

// MaxVariables bounds a model, since the solvers are dense in the variables.
const MaxVariables = 500

// storedModel is a model as JSON. It is part of a stored format, so its fields may only be added to.
type storedModel struct {
	Kind       Kind         `json:"kind"`
	Vars       []string     `json:"vars"`
	Params     []string     `json:"params"`
	Defaults   []float64    `json:"defaults"`
	Near       []float64    `json:"near"`
	Positive   []bool       `json:"positive"`
	Interval   [2]float64   `json:"interval"`
	Rates      *storedGraph `json:"rates"`
	Boundary   *storedGraph `json:"boundary,omitempty"`
	Integrands *storedGraph `json:"integrands,omitempty"`
}

type storedGraph struct {
	Operations []expr.Instruction `json:"operations"`
	Results    []int              `json:"results"`
}

func storeGraph(roots []*expr.Node) *storedGraph {
	if roots == nil {
		return nil
	}
	operations, results := expr.List(roots)
	return &storedGraph{operations, results}
}

func (g *storedGraph) build(variables, params int) ([]*expr.Node, error) {
	if g == nil {
		return nil, nil
	}
	return expr.Build(g.Operations, g.Results, variables, params)
}

// MarshalJSON writes the model with its equations.
func (m *Model) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedModel{m.Kind, m.Vars, m.Params, m.Defaults, m.Near, m.Positive, m.Interval,
		storeGraph(m.Rates), storeGraph(m.Boundary), storeGraph(m.Integrands)})
}

// UnmarshalJSON sets a model that is not yet in use.
func (m *Model) UnmarshalJSON(data []byte) error {
	var s storedModel
	if err := json.Unmarshal(data, &s); err != nil {
		return err
	}
	n := len(s.Vars)
	m.Kind, m.Vars, m.Params, m.Defaults, m.Near, m.Positive, m.Interval = s.Kind, s.Vars, s.Params, s.Defaults, s.Near, s.Positive, s.Interval
	var errs [4]error
	m.Rates, errs[0] = s.Rates.build(n, len(s.Params))
	m.Boundary, errs[1] = s.Boundary.build(2*n, len(s.Params))
	m.Integrands, errs[2] = s.Integrands.build(n, len(s.Params))
	if n == 0 || n > MaxVariables || len(s.Near) != n || len(s.Positive) != n ||
		len(m.Rates) != n || len(s.Defaults) != len(s.Params) || s.Kind == BVP && !(s.Interval[0] < s.Interval[1]) {
		errs[3] = errors.New("the parts of the model do not fit together")
	}
	return errors.Join(errs[:]...)
}
