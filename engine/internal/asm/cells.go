package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// pairs emits a loop over a list of simd.Pair.
func (s isa) pairs(name string, body func(zp, zq, p, q mem, w number)) {
	s.begin(name, "folded, z *float64, pairs *int64, count int")
	folded, z, pair := parameter("folded"), parameter("z"), parameter("pairs")
	repeat("pair", parameter("count"), func() {
		var places [4]mem
		for i, base := range []reg.Register{z, z, folded, folded} {
			index := build.GP64()
			build.MOVQ(at(pair, 8*i), index)
			places[i] = mem{Base: base, Index: index, Scale: 8}
		}
		w := number{s.spread(at(pair, 32)), s.spread(at(pair, 40))}
		s.across(half, func(o int) {
			body(places[0].Offset(o), places[1].Offset(o), places[2].Offset(o), places[3].Offset(o), w)
		})
		advance(48, pair)
	})
	end()
}

func (s isa) fold() {
	s.pairs("fold", func(zp, zq, p, q mem, w number) {
		a, b := s.loadNumber(zp), s.loadNumber(zq)
		sum, d := s.plus(a, b), s.minus(a, b)
		storeNumber(p, number{subProduct(s.mul(sum.re, w.re), d.im, w.im), addProduct(s.mul(sum.im, w.re), d.re, w.im)})
		storeNumber(q, number{addProduct(s.mul(sum.re, w.im), d.im, w.re), subProduct(s.mul(sum.im, w.im), d.re, w.re)})
	})
}

func (s isa) unfold() {
	s.pairs("unfold", func(zp, zq, p, q mem, w number) {
		a, b := s.loadNumber(p), s.loadNumber(q)
		sum := addScaled(s.scale(a, w.re), b, w.im)
		d := number{subProduct(s.mul(b.re, w.re), a.re, w.im), subProduct(s.mul(b.im, w.re), a.im, w.im)}
		storeNumber(zp, s.plusI(sum, d))
		storeNumber(zq, s.minusI(sum, d))
	})
}

// transpose emits the transposition of a 16 × 16 tile. Loading half registers does one round of
// the shuffles for free.
func (s isa) transpose() {
	s.begin("transpose", "dst, src, next *float64")
	dst, src, next := parameter("dst"), parameter("src"), parameter("next")
	lanes := s.width / 8
	for row := 0; row < 16; row += lanes {
		for column := 0; column < 16; column += lanes / 2 {
			if column%8 == 0 {
				prefetch(fmt.Sprint("fetched", row, "_", column), next, lanes)
			}
			corner := at(src, row*cell+8*column)
			columns := s.interleave(corner)
			if lanes == 8 {
				top, bottom := columns, s.interleave(corner.Offset(4*cell))
				columns = nil
				for i := range 4 {
					columns = append(columns, s.emit(build.VSHUFF64X2, []operand.U8{0x88, 0xDD}[i/2], bottom[i%2], top[i%2]))
				}
			}
			for i, v := range columns {
				build.VMOVUPD(v, at(dst, (column+i)*cell+8*row))
			}
		}
	}
	end()
}

// interleave loads half a register from each of four cells, and gives the even and the odd columns.
func (s isa) interleave(corner mem) []vector {
	join := func(from mem) vector {
		v := s.fresh()
		if s.width == 32 {
			build.VBROADCASTF128(from, v)
			build.VINSERTF128(operand.U8(1), from.Offset(2*cell), v, v)
		} else {
			build.VBROADCASTF64X4(from, v)
			build.VINSERTF64X4(operand.U8(1), from.Offset(2*cell), v, v)
		}
		return v
	}
	a, b := join(corner), join(corner.Offset(cell))
	return []vector{s.emit(build.VUNPCKLPD, b, a), s.emit(build.VUNPCKHPD, b, a)}
}

func (s isa) rotate() {
	for _, name := range []string{"rotate", "rotateBack"} {
		s.begin(name, "dst, src, factors *float64, cells int")
		dst, src, factors := parameter("dst"), parameter("src"), parameter("factors")
		repeat("cell", parameter("cells"), func() {
			s.across(half, func(o int) {
				z, w := s.loadNumber(at(src, o)), s.loadNumber(at(factors, o))
				if name == "rotate" {
					storeNumber(at(dst, o), s.times(z, w))
					return
				}
				exchanged := s.times(number{z.im, z.re}, w)
				storeNumber(at(dst, o), number{exchanged.im, exchanged.re})
			})
			advance(cell, dst, src, factors)
		})
		end()
	}
}

// combine emits a sum of products for so many simd.Term, with a weight for every number or one
// shared by the real and imaginary parts.
func (s isa) combine(terms int) {
	for _, shared := range []bool{false, true} {
		name, scale := "combine", uint8(1)
		if shared {
			name, scale = "combineShared", 2
		}
		s.begin(fmt.Sprint(name, terms), "dst *float64, terms *[]float64, bytes int")
		dst, list, index := parameter("dst"), parameter("terms"), build.GP64()
		weights, values := make([]reg.Register, terms), make([]reg.Register, terms)
		for i := range terms {
			weights[i], values[i] = build.GP64(), build.GP64()
			build.MOVQ(at(list, 48*i), weights[i])
			build.MOVQ(at(list, 48*i+24), values[i])
		}
		bytes := parameter("bytes")
		build.XORQ(index, index)
		build.Label("cell")
		s.across(half, func(o int) {
			var sum number
			for i := range terms {
				weight, value := mem{Base: weights[i], Index: index, Scale: 1, Disp: o}, mem{Base: values[i], Index: index, Scale: scale, Disp: o}
				re := s.load(weight)
				im := re
				if !shared {
					im = s.load(weight.Offset(half))
				}
				if i == 0 {
					sum = number{s.mul(re, value), s.mul(im, value.Offset(half))}
				} else {
					sum = number{addProduct(sum.re, re, value), addProduct(sum.im, im, value.Offset(half))}
				}
			}
			storeNumber(mem{Base: dst, Index: index, Scale: scale, Disp: o}, sum)
		})
		advance(cell/int(scale), index)
		build.CMPQ(index, bytes)
		build.JLT(operand.LabelRef("cell"))
		end()
	}
}
