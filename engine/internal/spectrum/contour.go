package spectrum

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

var errUncounted = errors.New("the eigenvalues cannot be counted reliably: they are too many, " +
	"or too sensitive to rounding; raise `floor` or lower `max_frequency`")

// floquetExponent is the logarithm of a multiplier, with its derivative in λ.
type floquetExponent struct{ value, slope complex128 }

// node holds Φ at a point of a contour and just right of it, which serves every wavenumber.
type node struct {
	nudge        float64
	here, nudged monodromy
	exponents    []floquetExponent
	// reach is the longest step over which no multiplier near the unit circle can go round it unseen.
	reach float64
}

func (e *evans) newNode(ctx context.Context, λ complex128) *node {
	n := &node{nudge: contourNudge * e.unit(λ), reach: math.Inf(1)}
	n.here = e.at(ctx, λ)
	n.nudged = e.at(ctx, λ+complex(n.nudge, 0))
	multipliers := n.here.multipliers()
	if len(multipliers) == 0 {
		return n
	}
	moved := n.nudged.multipliers()
	for _, μ := range multipliers {
		i := nearest(moved, μ)
		if i >= 0 && cmplx.Abs(moved[i]/μ-1) < sameMultiplier {
			x := floquetExponent{cmplx.Log(μ), scaled(cmplx.Log(moved[i]/μ), 1/n.nudge)}
			n.exponents = append(n.exponents, x)
			n.reach = min(n.reach, (longestTurn+turnPerDistance*math.Abs(real(x.value)))/cmplx.Abs(x.slope))
		}
	}
	return n
}

// nearest is the index of the value nearest to z, or −1 if there is none.
func nearest(values []complex128, z complex128) int {
	best := -1
	for i, value := range values {
		if best < 0 || dense.Size(value-z) < dense.Size(values[best]-z) {
			best = i
		}
	}
	return best
}

// window is the Evans function on a box that is symmetric about the real axis, with the nodes of
// the contours that have been drawn in it.
type window struct {
	evans *evans
	box   box
	// cutOff tells that the top is a chosen limit, which curves may cross.
	cutOff bool
	nodes  map[complex128]*node // in the upper half-plane
}

// reading is log f and its derivative at a point, for f = D(·, k) divided by its known zeros.
type reading struct {
	λ, value, slope complex128
	reach           float64
}

func (w *window) read(ctx context.Context, λ complex128, k float64, known []eigenvalue) (reading, error) {
	upper, μ := λ, w.evans.multiplier(k)
	if imag(λ) < 0 {
		upper = cmplx.Conj(λ)
		μ = cmplx.Conj(μ)
	}
	n := w.nodes[upper]
	if n == nil {
		if len(w.nodes) > maxNodes {
			return reading{}, errUncounted
		}
		n = w.evans.newNode(ctx, upper)
	}
	if err := ctx.Err(); err != nil {
		return reading{}, err
	}
	w.nodes[upper] = n
	here := n.here.logDet(μ)
	nudged := n.nudged.logDet(μ)
	if imag(λ) < 0 {
		here = cmplx.Conj(here)
		nudged = cmplx.Conj(nudged)
	}
	here -= logDistance(λ, known)
	nudged -= logDistance(λ+complex(n.nudge, 0), known)
	return reading{λ, here, scaled(principal(nudged-here), 1/n.nudge), n.reach}, nil
}

// visitor is told of a step along a contour, with the change of log f.
type visitor func(from, to reading, change complex128)

// walk goes once round a box, in steps so short that the derivatives of log f at the two ends
// agree with each other and with its change. It calls visit on each step with that change.
func (w *window) walk(ctx context.Context, b box, k float64, known []eigenvalue, visit visitor) error {
	var step func(from, to reading) error
	step = func(from, to reading) error {
		h := to.λ - from.λ
		expected := h * (from.slope + to.slope) / 2
		surprise := principal(to.value - from.value - expected)
		length := cmplx.Abs(h)
		bend := cmplx.Abs(h * (to.slope - from.slope))
		if bend < largestBend && cmplx.Abs(surprise) < largestSurprise && length <= min(from.reach, to.reach) {
			visit(from, to, expected+surprise)
			return nil
		}
		if length < shortestEdgeStep*w.evans.unit(from.λ) {
			return errUncounted
		}
		middle, err := w.read(ctx, scaled(from.λ+to.λ, 0.5), k, known)
		if err != nil {
			return err
		}
		if err := step(from, middle); err != nil {
			return err
		}
		return step(middle, to)
	}
	var readings []reading
	corners := b.corners()
	for i, corner := range corners {
		for _, λ := range []complex128{corner, scaled(corner+corners[(i+1)%4], 0.5)} {
			r, err := w.read(ctx, λ, k, known)
			if err != nil {
				return err
			}
			readings = append(readings, r)
		}
	}
	for i, r := range readings {
		if err := step(r, readings[(i+1)%len(readings)]); err != nil {
			return err
		}
	}
	return nil
}

// windingNumber returns the number of eigenvalues in a box that are not among those known, by the
// argument principle, and roughly their mean.
func (w *window) windingNumber(ctx context.Context, b box, k float64, known []eigenvalue) (int, complex128, error) {
	var total, moment complex128
	centre := complex(b.left+b.right, b.bottom+b.top) / 2
	err := w.walk(ctx, b, k, known, func(from, to reading, change complex128) {
		h := to.λ - from.λ
		total += change
		moment += ((from.λ+to.λ)/2-centre)*change + h*h*(to.slope-from.slope)/12
	})
	count := int(math.Round(imag(total) / (2 * math.Pi)))
	if count <= 0 {
		return count, 0, err
	}
	return count, centre + moment/total, err
}
