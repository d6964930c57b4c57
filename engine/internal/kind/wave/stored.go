package wave

import (
	"encoding/json"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/model"
)

// keys are part of the stored format.
type keys struct {
	Onset    bool `json:"flat,omitempty"`
	Standing bool `json:"standing,omitempty"`
}

func storeKeys(f cont.Formulation) json.RawMessage {
	if own, is := f.(*formulation); is {
		return archive.Encode(keys{Standing: own.standing})
	}
	return archive.Encode(keys{Onset: true})
}

func restore(m *model.Model, common archive.Formulation, text json.RawMessage) cont.Formulation {
	own := archive.Decode[keys](text, "the kind of a solution")
	archive.Require(m.Kind == model.PDE, "the kind of a solution")
	archive.Require(!slices.Contains(common.Roles, model.Absent), "a list of variables")
	if own.Onset {
		return newOnsets(m)
	}
	frame := model.Periodic
	if own.Standing {
		frame = model.Standing
	}
	f := withForm(m, m.Travelling(frame, common.Roles, common.Zeros), own.Standing)
	archive.Require(profile.CheckOrders(f.System().Form) == nil, "the kind of a solution")
	return f.solving(common.Unknown...)
}

// storedResults is part of the stored format.
type storedResults struct {
	// Sideband holds the drift, the diffusion, its noise and the determinant's sign.
	Sideband archive.Span `json:"sideband,omitzero"`
}

func storeSideband(w *archive.Writer, s *cont.Solution) json.RawMessage {
	band, known := sidebands.Known(s)
	if !known {
		return nil
	}
	return archive.Encode(storedResults{w.Put(band.drift, band.diffusion, band.noise, band.sign)})
}

func restoreSideband(r *archive.Reader, s *cont.Solution, text json.RawMessage) {
	if span := archive.Decode[storedResults](text, "a solution").Sideband; span[1] > 0 {
		values := r.Get(span, 4)
		sidebands.Set(s, sideband{drift: values[0], diffusion: values[1], noise: values[2], sign: values[3]})
	}
}
