package fft

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rpslua/rpslua/engine/internal/simd"
)

func analyse(p *Plan, field []float64) []float64 {
	work, values, spectrum := make([]float64, p.WorkSize()), make([]float64, p.BandSize), make([]float64, p.Blocks*p.BlockSize)
	for band := range p.Bands {
		p.Gather(values, field, band)
		p.ForwardRows(work, values, band, NewScratch())
	}
	for block := range p.Blocks {
		p.ForwardColumns(p.Block(spectrum, block), work, block, NewScratch())
	}
	return spectrum
}

func synthesise(p *Plan, spectrum []float64) []float64 {
	work, values, field := make([]float64, p.WorkSize()), make([]float64, p.BandSize), make([]float64, p.grid[0]*p.grid[1])
	for block := range p.Blocks {
		p.InverseColumns(work, p.Block(spectrum, block), block, NewScratch())
	}
	for band := range p.Bands {
		p.InverseRows(values, work, band, NewScratch())
		p.Scatter(field, values, band)
	}
	return field
}

// defined computes one number of a spectrum from its definition.
func defined(p *Plan, field []float64, m Mode) float64 {
	sum := 0.0
	for at, value := range field {
		i, j := at%p.grid[0], at/p.grid[0]
		if p.cosine {
			sum += value * real(root(m.Index[0]*(2*i+1), 4*p.grid[0])) * real(root(m.Index[1]*(2*j+1), 4*p.grid[1]))
			continue
		}
		sin, cos := math.Sincos(2 * math.Pi * (float64(m.Index[0]*i%p.grid[0])/float64(p.grid[0]) + float64(m.Index[1]*j%p.grid[1])/float64(p.grid[1])))
		if m.Imaginary {
			cos = -sin
		}
		sum += value * cos
	}
	if m.Negated {
		sum = -sum
	}
	return sum / float64(len(field))
}

func TestTransformsMatchTheirDefinition(t *testing.T) {
	grids := [][2]int{{1536, 1}, {4096, 1}, {2, 2}, {16, 16}, {15, 27}, {96, 20}, {50, 64}, {512, 6}, {8, 1000}}
	for n := 1; n < 260; n = Above(n + 1) {
		grids = append(grids, [2]int{n, 1})
	}
	simd.AtEachLevel(func(level simd.Level) {
		random := rand.New(rand.NewPCG(1, 2))
		for _, grid := range grids {
			for _, cosine := range []bool{false, true} {
				p, field := NewPlan(grid, cosine), make([]float64, grid[0]*grid[1])
				for i := range field {
					field[i] = random.NormFloat64()
				}
				spectrum := analyse(p, field)
				check := func(what string, got, want float64) {
					if !(math.Abs(got-want) < 1e-14) {
						t.Fatalf("%v, grid %v, cosine %v: %s is %g, want %g", level, grid, cosine, what, got, want)
					}
				}
				for range 40 {
					block, at := random.IntN(p.Blocks), random.IntN(p.BlockSize)
					if m := p.Mode(block, at); !m.Spare {
						check("a mode", p.Block(spectrum, block)[at], defined(p, field, m))
					}
				}
				for i, value := range synthesise(p, spectrum) {
					check("the round trip", value, field[i])
				}
				free := 0
				for block := range p.Blocks {
					modes := p.Block(spectrum, block)
					for at := range modes {
						if !p.Mode(block, at).Spare {
							free++
						}
					}
					for _, twin := range p.Twins(block) {
						check("a twin", modes[twin.Copy], twin.Factor*modes[twin.Original])
						free--
					}
				}
				check("the number of independent modes", float64(free), float64(len(field)))
			}
		}
	})
}

func TestNearestGoodSizes(t *testing.T) {
	if Good(0) || Good(14) || !Good(3072) || Below(127) != 125 || Above(127) != 128 {
		t.Error("sizes are misjudged")
	}
}
