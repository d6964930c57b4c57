package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func (s isa) arithmetic() {
	for _, kernel := range []struct {
		name        string
		instruction func(...op)
	}{{"add", build.VADDPD}, {"sub", build.VSUBPD}, {"mul", build.VMULPD}, {"div", build.VDIVPD}} {
		s.begin(kernel.name, "dst, a, b *float64, cells int")
		dst, a, b := parameter("dst"), parameter("a"), parameter("b")
		repeat("cell", parameter("cells"), func() {
			s.across(cell, func(o int) {
				build.VMOVUPD(s.emit(kernel.instruction, at(b, o), s.load(at(a, o))), at(dst, o))
			})
			advance(cell, dst, a, b)
		})
		end()
	}

	s.begin("affine", "dst, a *float64, slope, offset float64, cells int")
	slope, offset := s.scalar("slope"), s.scalar("offset")
	s.each(func(x vector) vector {
		build.VFMADD213PD(offset, slope, x)
		return x
	})

	s.begin("addScaled", "dst, a, b *float64, factor float64, cells int")
	dst, a, b, factor := parameter("dst"), parameter("a"), parameter("b"), s.scalar("factor")
	repeat("cell", parameter("cells"), func() {
		s.across(cell, func(o int) { build.VMOVUPD(addProduct(s.load(at(a, o)), factor, at(b, o)), at(dst, o)) })
		advance(cell, dst, a, b)
	})
	end()
}

// scalar spreads a parameter straight from the stack: an SSE load among AVX instructions stalls.
func (s isa) scalar(name string) vector {
	place, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return s.spread(place.Addr)
}

// each ends a kernel that sets dst to a function of a.
func (s isa) each(function func(x vector) vector) {
	dst, a := parameter("dst"), parameter("a")
	repeat("cell", parameter("cells"), func() {
		s.across(cell, func(o int) { build.VMOVUPD(function(s.load(at(a, o))), at(dst, o)) })
		advance(cell, dst, a)
	})
	end()
}

// exp emits exp x = 2^n·exp r with |r| ≤ ½ log 2, by Taylor's series. The power of two is applied
// in two halves, so that overflow and underflow come out by themselves.
func (s isa) exp() {
	const (
		log2High = 6.93147180369123816490e-01
		log2Low  = 1.90821492927058770002e-10
		rounder  = 3<<51 + 1023 // adding it leaves a biased whole number in the lowest bits
	)
	s.begin("exp", "dst, a *float64, cells int")
	low, high, round := s.load(constant(-750)), s.load(constant(750)), s.load(constant(rounder))
	s.each(func(x vector) vector {
		x = s.emit(build.VMINPD, s.emit(build.VMAXPD, x, low), high) // in this order a NaN stays
		n := s.sub(addProduct(s.load(round), x, constant(math.Log2E)), round)
		r := subProduct(subProduct(x, n, constant(log2High)), n, constant(log2Low))
		sum := s.load(constant(1 / math.Gamma(14)))
		for k := 12.0; k >= 0; k-- {
			build.VFMADD213PD(constant(1/math.Gamma(k+1)), r, sum)
		}
		first := addProduct(s.load(round), n, constant(0.5))
		second := s.add(s.sub(n, s.sub(first, round)), round)
		for _, exponent := range []vector{first, second} {
			sum = s.mul(sum, s.emit(build.VPSLLQ, operand.U8(52), exponent))
		}
		return sum
	})
}
