package solve

import (
	"fmt"
	"strings"

	"github.com/rpslua/rpslua/engine/model"
)

// describe names the values of some parameters and slots.
func (h *shape) describe(x *vector, slots []int) string {
	var parts []string
	for _, slot := range slots {
		if name := h.nameOf(slot); name != "" {
			parts = append(parts, fmt.Sprintf("%s = %.8g", name, x.P[slot]))
		}
	}
	return strings.Join(parts, ", ")
}

// describeState names the values of the variables.
func describeState(m *model.Model, state []float64) string {
	var parts []string
	for v, value := range state[:min(len(state), 8)] {
		parts = append(parts, fmt.Sprintf("%s = %.6g", m.Vars[v], value))
	}
	if len(state) > 8 {
		parts = append(parts, "…")
	}
	return strings.Join(parts, ", ")
}

// atParams is " at p = …" for all of a model's parameters, if it has any.
func (h *shape) atParams(p []float64) string {
	slots := make([]int, len(h.model.Params))
	for j := range slots {
		slots[j] = j
	}
	if len(slots) == 0 {
		return ""
	}
	return " at " + h.describe(&vector{P: p}, slots)
}
