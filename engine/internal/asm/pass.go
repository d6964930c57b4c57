package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (s isa) passes() {
	for _, radix := range []int{2, 3, 4, 5, 8} {
		for _, inverse := range []bool{false, true} {
			if radix < 8 || s.width == 64 { // with twiddles and 16 registers it is no faster than radix 4
				s.pass(radix, inverse, true)
			}
			s.pass(radix, inverse, false)
		}
	}
}

// pass emits simd.Pass for one radix and direction. Without twiddles the span is 1. The inverse
// is the forward butterfly with real and imaginary parts exchanged, and its twiddles come first.
func (s isa) pass(radix int, inverse, twiddled bool) {
	name, re, im := "forward", 0, half
	if inverse {
		name, re, im = "inverse", half, 0
	}
	if !twiddled {
		name += "Leaf"
	}
	s.begin(fmt.Sprint(name, radix), "dst, src, ahead *float64, twiddles *complex128, span, groups int")
	dst, src, groups := parameter("dst"), parameter("src"), parameter("groups")
	ahead := parameter("ahead")
	var w reg.Register
	butterflies := func(from, to func(leg int) mem) {
		prefetch("fetched", ahead, radix)
		kept := map[int]number{} // for the second half of a cell, where the registers allow
		turn := func(leg int, z number, now bool) number {
			if !twiddled || !now || leg == 0 {
				return z
			}
			if _, ok := kept[leg]; !ok || radix > 4 {
				kept[leg] = number{s.spread(at(w, 16*leg-16)), s.spread(at(w, 16*leg-8))}
			}
			return s.times(z, kept[leg])
		}
		s.across(half, func(offset int) {
			load := func(m mem) number { return number{s.load(m.Offset(offset + re)), s.load(m.Offset(offset + im))} }
			store := func(leg int, z number) {
				build.VMOVUPD(z.re, to(leg).Offset(offset+re))
				build.VMOVUPD(z.im, to(leg).Offset(offset+im))
			}
			get := func(leg int) number { return turn(leg, load(from(leg)), inverse) }
			put := func(leg int, z number) { store(leg, turn(leg, z, !inverse)) }
			if radix == 8 {
				s.butterfly8(get, put, func(leg int, z number) func() number {
					if s.width == 64 {
						return func() number { return s.clone(z) }
					}
					store(leg, z)
					return func() number { return load(to(leg)) }
				})
				return
			}
			x := make([]number, radix)
			for leg := range x {
				x[leg] = get(leg)
			}
			s.butterfly(x, put)
		})
	}
	if !twiddled {
		repeat("group", groups, func() {
			butterflies(func(leg int) mem { return at(src, leg*cell) }, func(leg int) mem { return at(dst, leg*cell) })
			advance(radix*cell, src, dst)
		})
		end()
		return
	}
	stride, triple, rest := parameter("span"), build.GP64(), build.GP64()
	build.SHLQ(operand.U8(7), stride)
	build.LEAQ(mem{Base: stride, Index: stride, Scale: 2}, triple)
	build.IMUL3Q(operand.U32(radix-1), stride, rest)
	legs := func(base reg.Register) func(int) mem {
		far := build.GP64()
		if radix > 4 {
			build.LEAQ(mem{Base: base, Index: stride, Scale: 4}, far)
		}
		return func(leg int) mem {
			b := []reg.Register{base, far}[leg/4]
			return []mem{{Base: b}, {Base: b, Index: stride, Scale: 1}, {Base: b, Index: stride, Scale: 2}, {Base: b, Index: triple, Scale: 1}}[leg%4]
		}
	}
	repeat("group", groups, func() {
		w = parameter("twiddles")
		repeat("butterfly", parameter("span"), func() {
			butterflies(legs(src), legs(dst))
			advance(cell, src, dst)
			advance(16*(radix-1), w)
		})
		build.ADDQ(rest, src)
		build.ADDQ(rest, dst)
	})
	end()
}

// butterfly hands each y[k] = Σ x[j]·exp(−2πijk/n) to put as soon as it is known.
func (s isa) butterfly(x []number, put func(k int, y number)) {
	switch len(x) {
	case 2:
		put(0, s.plus(x[0], x[1]))
		put(1, s.minus(x[0], x[1]))
	case 3:
		sum, b := s.plus(x[1], x[2]), s.scale(s.minus(x[1], x[2]), constant(math.Sqrt(3)/2))
		put(0, s.plus(x[0], sum))
		a := addScaled(x[0], sum, constant(-0.5))
		put(1, s.minusI(a, b))
		put(2, s.plusI(a, b))
	case 4:
		a, b := s.plus(x[0], x[2]), s.minus(x[0], x[2])
		c, d := s.plus(x[1], x[3]), s.minus(x[1], x[3])
		put(0, s.plus(a, c))
		put(2, s.minus(a, c))
		put(1, s.minusI(b, d))
		put(3, s.plusI(b, d))
	case 5:
		s.butterfly5(x, put)
	}
}

func (s isa) butterfly5(x []number, put func(int, number)) {
	s1, c1 := math.Sincos(2 * math.Pi / 5)
	s2, c2 := math.Sincos(4 * math.Pi / 5)
	t1, d1 := s.plus(x[1], x[4]), s.minus(x[1], x[4])
	t2, d2 := s.plus(x[2], x[3]), s.minus(x[2], x[3])
	put(0, s.plus(s.plus(t1, t2), x[0]))
	a1 := addScaled(addScaled(s.clone(x[0]), t1, constant(c1)), t2, constant(c2))
	a2 := addScaled(addScaled(x[0], t1, constant(c2)), t2, constant(c1))
	b1 := addScaled(s.scale(d1, constant(s1)), d2, constant(s2))
	b2 := addScaled(s.scale(d1, constant(s2)), d2, constant(-s1))
	put(1, s.minusI(a1, b1))
	put(4, s.plusI(a1, b1))
	put(2, s.minusI(a2, b2))
	put(3, s.plusI(a2, b2))
}

// butterfly8 would need more than 16 registers, so it may park two numbers in the places of even
// legs, which have been read and are written last.
func (s isa) butterfly8(get func(leg int) number, put func(int, number), park func(leg int, z number) func() number) {
	var even, odd [4]number
	var parked [4]func() number
	s.butterfly([]number{get(0), get(2), get(4), get(6)}, func(k int, y number) {
		if even[k] = y; k%2 == 1 {
			parked[k] = park(2*k, y)
		}
	})
	s.butterfly([]number{get(1), get(3), get(5), get(7)}, func(k int, y number) { odd[k] = y })
	put(0, s.plus(even[0], odd[0]))
	put(4, s.minus(even[0], odd[0]))
	root, negative := constant(math.Sqrt(0.5)), constant(-math.Sqrt(0.5))
	a := s.minusI(odd[1], odd[1]) // exp(−iπ/4) = (1 − i)/√2
	put(1, addScaled(parked[1](), a, root))
	put(5, addScaled(parked[1](), a, negative))
	b := s.plusI(odd[3], odd[3]) // exp(−3iπ/4) = −(1 + i)/√2
	put(3, addScaled(parked[3](), b, negative))
	put(7, addScaled(parked[3](), b, root))
	put(2, s.minusI(even[2], odd[2]))
	put(6, s.plusI(even[2], odd[2]))
}
