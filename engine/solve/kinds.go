package solve

import (
	"slices"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/flow"
	"github.com/rpslua/rpslua/engine/internal/kind"
	"github.com/rpslua/rpslua/engine/internal/kind/bvp"
	"github.com/rpslua/rpslua/engine/internal/kind/equilibrium"
	"github.com/rpslua/rpslua/engine/internal/kind/front"
	"github.com/rpslua/rpslua/engine/internal/kind/orbit"
	"github.com/rpslua/rpslua/engine/internal/kind/wave"
	"github.com/rpslua/rpslua/engine/internal/periodic"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/model"
)

// Kind says what a solution is.
type Kind = cont.Kind

// The kinds of solution of differential equations.
const (
	Equilibrium Kind = equilibrium.Name
	Orbit       Kind = orbit.Name
	BVP         Kind = bvp.Name
	Wave        Kind = wave.Name
	Front       Kind = front.Name
)

// kinds lists all that are registered.
var kinds = []kind.Registration{
	equilibrium.Registration, orbit.Registration, bvp.Registration, wave.Registration, front.Registration,
}

// Label says what is special about a point of a branch.
type Label = cont.Label

// The labels.
const (
	Fold           Label = cont.Fold
	BranchPoint    Label = cont.BranchPoint
	Hopf           Label = stability.Hopf
	PeriodDoubling Label = stability.PeriodDoubling
	Torus          Label = stability.Torus
	Homoclinic     Label = periodic.Homoclinic
	Eckhaus        Label = wave.Eckhaus
	Instability    Label = essential.Instability
	Cusp           Label = cont.Cusp
	BogdanovTakens Label = stability.BogdanovTakens
	Bautin         Label = equilibrium.Bautin
	Resonance      Label = stability.Resonance
	PushedPulled   Label = front.PushedPulled
)

// Labels lists all labels, the commonest first.
func Labels() []Label {
	labels := []Label{Fold, BranchPoint, Hopf, PeriodDoubling, Torus, Homoclinic, Eckhaus, Instability, Cusp}
	for _, k := range kinds {
		for _, label := range k.Labels {
			if !slices.Contains(labels, label) {
				labels = append(labels, label)
			}
		}
	}
	return labels
}

// dynamicsOf gives what runs a kind of model. Any that has none of its own is integrated.
func dynamicsOf(m *model.Model) *flow.Dynamics {
	for _, k := range kinds {
		if k.Dynamics != nil && k.Dynamics.Model == m.Kind {
			return k.Dynamics
		}
	}
	return flow.ODE
}
