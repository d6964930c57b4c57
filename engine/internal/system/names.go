package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/engine/model"
)

// NameOf gives the name of a parameter or slot, or "" if users do not see it. That of a slot begins
// with a dot if a parameter has taken it.
func (s *System) NameOf(slot int) string {
	m := s.Model
	if slot < len(m.Params) {
		return m.Params[slot]
	}
	name := s.Names[model.Slot(slot-len(m.Params))]
	if slot >= m.Mean(0) && slot < m.Mean(s.Laws()) && !s.Vanishes(slot) {
		name = m.MeanName((slot - m.Mean(0)) / 2)
	}
	if name != "" && slices.Contains(m.Params, name) {
		return "." + name
	}
	return name
}

// Describe names the values of some parameters and slots.
func (s *System) Describe(x *Vector, slots []int) string {
	var parts []string
	for _, slot := range slots {
		if name := s.NameOf(slot); name != "" {
			parts = append(parts, fmt.Sprintf("%s = %.8g", name, x.P[slot]))
		}
	}
	return strings.Join(parts, ", ")
}

// DescribeState names the values of the first variables.
func DescribeState(m *model.Model, state []float64) string {
	var parts []string
	for v, value := range state[:min(len(state), shownVariables)] {
		parts = append(parts, fmt.Sprintf("%s = %.6g", m.Vars[v], value))
	}
	if len(state) > shownVariables {
		parts = append(parts, "…")
	}
	return strings.Join(parts, ", ")
}

// AtParams is " at p = …" for all of a model's parameters, if it has any.
func AtParams(m *model.Model, values []float64) string {
	var parts []string
	for p, name := range m.Params {
		parts = append(parts, fmt.Sprintf("%s = %.8g", name, values[p]))
	}
	if parts == nil {
		return ""
	}
	return " at " + strings.Join(parts, ", ")
}
