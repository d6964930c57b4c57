package front

import (
	"encoding/json"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/model"
)

// keys are part of the stored format.
type keys struct {
	Selection string `json:"selection,omitempty"`
	Lead      int    `json:"lead,omitempty"`
	Excluded  [2]int `json:"excluded,omitzero"`
	Parity    int    `json:"parity,omitempty"`
}

var selectionNames = []string{bistable: "bistable", pushed: "pushed", pulled: "pulled", prescribed: "prescribed"}

func storeKeys(of cont.Formulation) json.RawMessage {
	f := of.(*formulation)
	return archive.Encode(keys{selectionNames[f.selection], f.lead, f.excluded, f.parity})
}

func restore(m *model.Model, common archive.Formulation, text json.RawMessage) cont.Formulation {
	own := archive.Decode[keys](text, "the kind of a solution")
	archive.Require(m.Kind == model.PDE, "the kind of a solution")
	archive.Require(!slices.Contains(common.Roles, model.Logarithmic), "a list of variables")
	f, err := newFormulation(m, common.Roles, common.Zeros)
	archive.Require(err == nil, "the kind of a solution")
	modes := 0
	for _, order := range f.system.Form.Orders {
		modes += order
	}
	index := slices.Index(selectionNames, own.Selection)
	counted := min(own.Excluded[left], own.Excluded[right]) >= 0 && own.Excluded[left]+own.Excluded[right] == modes
	archive.Require(index >= 0 && (own.Lead == left || own.Lead == right) && counted, "the ends of a front")
	f.excluded = own.Excluded
	f.parity = own.Parity
	return f.selecting(selection(index), own.Lead)
}
