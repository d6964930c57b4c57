// Package archive stores solutions and branches, in the format that docs/saving.md describes. Each kind of
// solution brings a Codec for what only it knows.
package archive

import (
	"encoding/json"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/model"
)

// Record is a result in the form in which it is stored: its structure as JSON, which refers to
// stretches of the numbers.
type Record struct {
	Structure json.RawMessage
	Numbers   []float64
}

// Span is the start and length of some numbers.
type Span [2]int

// Format holds what is known of all kinds.
type Format struct {
	Codecs map[cont.Kind]Codec
	Labels []cont.Label
}

// Codec stores and restores what belongs to one kind of solution. Only Restore is needed. Own keys are a JSON
// object, which joins the common ones.
type Codec struct {
	// Keys gives a formulation's own, and Restore rebuilds it.
	Keys    func(f cont.Formulation) json.RawMessage
	Restore func(m *model.Model, common Formulation, keys json.RawMessage) cont.Formulation
	// StoreSpace describes a space, unless the formulation implies it. RestoreSpace is given nil if it does.
	StoreSpace   func(w *Writer, s space.Space) json.RawMessage
	RestoreSpace func(r *Reader, f cont.Formulation, stored json.RawMessage) space.Space
	// StoreResults gives a solution's own keys, for what would be costly to compute again.
	StoreResults   func(w *Writer, s *cont.Solution) json.RawMessage
	RestoreResults func(r *Reader, s *cont.Solution, keys json.RawMessage)
	// MendCondition may change one that has been read.
	MendCondition func(f cont.Formulation, c *cont.Condition)
	// HasLength says that the Length slot is positive.
	HasLength bool
}

// Formulation holds the parts that every stored one has.
type Formulation struct {
	Roles          []model.Role
	Unknown, Zeros []int
}

// The types below are the stored format, whose keys never change. A reference counts from 1 into one of the
// structure's lists, and 0 is none.
type (
	structure struct {
		// Laws counts the conserved quantities for which each p has slots. Version 1 does not have it.
		Laws         *int              `json:"laws,omitempty"`
		Formulations []json.RawMessage `json:"shapes,omitempty"`
		Spaces       []json.RawMessage `json:"meshes,omitempty"`
		Conditions   []storedCondition `json:"conditions,omitempty"`
		Setups       []storedSetup     `json:"courses,omitempty"`
		Solutions    []json.RawMessage `json:"solutions,omitempty"`
		Branch       *storedBranch     `json:"branch,omitempty"`
		Run          json.RawMessage   `json:"run,omitempty"`
	}

	storedFormulation struct {
		Kind    cont.Kind `json:"kind"`
		Roles   []string  `json:"roles"`
		Unknown []int     `json:"unknown,omitempty"`
		Zeros   []int     `json:"zeros,omitempty"`
	}

	storedVector struct {
		P     Span `json:"p"`
		U     Span `json:"u"`
		Space int  `json:"mesh,omitempty"`
	}

	storedCondition struct {
		Label   cont.Label `json:"label,omitempty"`
		Measure string     `json:"measure,omitempty"`
		Parent  int        `json:"parent,omitempty"`
		// Numbers holds the value, and the wavenumber, real and imaginary part of the reference.
		Numbers       Span `json:"numbers"`
		ReferenceSlot int  `json:"guide_slot,omitempty"`
		Variable      int  `json:"invader,omitempty"`
	}

	storedSetup struct {
		Formulation int        `json:"shape"`
		Free        []int      `json:"moving"`
		Primary     string     `json:"vary"`
		Conditions  []int      `json:"conditions,omitempty"`
		Bounded     []string   `json:"bounded,omitempty"`
		Bounds      Span       `json:"bounds"`
		Monitors    []string   `json:"monitors,omitempty"`
		Tol         float64    `json:"tol"`
		Stability   bool       `json:"stability,omitempty"`
		Held        cont.Label `json:"held,omitempty"`
	}

	storedNode struct {
		Formulation int          `json:"shape"`
		X           storedVector `json:"x"`
		Tangent     storedVector `json:"tangent"`
		Scale       [2]Span      `json:"scale"`
		Noise       float64      `json:"noise,omitempty"`
		MeshMoved   bool         `json:"glided,omitempty"`
	}

	storedSolution struct {
		Formulation int          `json:"shape"`
		X           storedVector `json:"x"`
		Tol         float64      `json:"tol"`
		Label       cont.Label   `json:"label,omitempty"`
		Setup       int          `json:"course,omitempty"`
		Node        *storedNode  `json:"node,omitempty"`
		Condition   int          `json:"defined,omitempty"`
		OnParent    int          `json:"twin,omitempty"`
		Original    int          `json:"special,omitempty"`
		Monitors    Span         `json:"monitors,omitzero"`
	}

	storedPoints struct {
		Setup      int   `json:"course,omitempty"`
		Solutions  []int `json:"solutions"`
		Arclengths Span  `json:"distances"`
	}

	storedBranch struct {
		Points   storedPoints   `json:"points"`
		Start    int            `json:"start"`
		Switched bool           `json:"switched,omitempty"`
		Ends     [2]string      `json:"ends"`
		Down     []storedPoints `json:"down,omitempty"`
		Up       []storedPoints `json:"up"`
	}
)

var roleNames = []string{model.Plain: "plain", model.Logarithmic: "logarithmic", model.Absent: "absent"}

// Encode gives the JSON of a stored type, which holds no number that may be infinite.
func Encode[T any](value T) json.RawMessage {
	text, _ := json.Marshal(value)
	return text
}

// join gives one JSON object with the keys of two. The second may be nil.
func join(common, own json.RawMessage) json.RawMessage {
	if len(own) <= len("{}") {
		return common
	}
	return slices.Concat(common[:len(common)-1], []byte(","), own[1:])
}
