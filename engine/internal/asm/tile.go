package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// quarter is four modes of a tile at four lanes, in either their real or their imaginary parts.
type quarter struct {
	plus, minus [4]mem // in the transform, by mode
	p, q        [4]mem // in the tile, by lane
	imaginary   bool
}

// tile emits a kernel between eight simd.Pair and a transposed tile, for AVX2, where stores limit the speed.
func (s isa) tile(name string, body func(at quarter, factor vector)) {
	s.begin(name, "tile, z, next *float64, pairs *int64")
	tile, z, next, pairs := parameter("tile"), parameter("z"), parameter("next"), parameter("pairs")
	factor := s.spread(at(pairs, 32))
	for mode := 0; mode < 8; mode += 4 {
		var cells [2][4]reg.Register
		for i := range 8 {
			index := build.GP64()
			build.MOVQ(at(pairs, 48*(mode+i/2)+8*(i%2)), index)
			build.LEAQ(mem{Base: z, Index: index, Scale: 8}, index)
			cells[i%2][i/2] = index
		}
		for lane := 0; lane < 16; lane += 4 {
			prefetch(fmt.Sprint("fetched", mode, "_", lane), next, 4)
			here := quarter{imaginary: lane >= 8}
			for i := range 4 {
				here.plus[i], here.minus[i] = at(cells[0][i], 8*lane), at(cells[1][i], 8*lane)
				here.p[i], here.q[i] = at(tile, (lane+i)*cell+8*mode), at(tile, ((lane^8)+i)*cell+half+8*mode)
			}
			body(here, factor)
		}
	}
	end()
}

// foldTile emits fold and then transpose, for a real factor that all pairs share.
func (s isa) foldTile() {
	s.tile("foldTile", func(at quarter, factor vector) {
		var p, q [4]vector
		for i := range 4 {
			first, second := at.minus[i], at.plus[i]
			if at.imaginary {
				first, second = second, first
			}
			a, b := s.mul(factor, first), s.mul(factor, second)
			p[i], q[i] = s.add(a, b), s.sub(a, b)
		}
		s.storeTransposed(p, at.p)
		s.storeTransposed(q, at.q)
	})
}

// unfoldTile emits transpose and then unfold, for the factor 1.
func (s isa) unfoldTile() {
	s.tile("unfoldTile", func(at quarter, _ vector) {
		p, q := s.loadTransposed(at.p[0]), s.loadTransposed(at.q[0])
		for i := range 4 {
			plus, minus := s.sub(p[i], q[i]), s.add(p[i], q[i])
			if at.imaginary {
				plus, minus = minus, plus
			}
			build.VMOVUPD(plus, at.plus[i])
			build.VMOVUPD(minus, at.minus[i])
		}
	})
}

func (s isa) storeTransposed(rows [4]vector, to [4]mem) {
	for odd, unpack := range []func(...op){build.VUNPCKLPD, build.VUNPCKHPD} {
		top, bottom := s.emit(unpack, rows[1], rows[0]), s.emit(unpack, rows[3], rows[2])
		for high, halves := range []operand.U8{0x20, 0x31} {
			column := s.fresh()
			build.VPERM2F128(halves, bottom, top, column)
			build.VMOVUPD(column, to[odd+2*high])
		}
	}
}

func (s isa) loadTransposed(corner mem) []vector {
	return append(s.interleave(corner), s.interleave(corner.Offset(16))...)
}
