package main

import (
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// product emits C += factor·A·B for a strip of up to eight columns of small matrices. Strides are
// in bytes. An update has an inner size of 4, and keeps B in registers.
// Only AVX2 is used: rows this short gain nothing from wider registers.
func product() {
	lanes := build.GLOBL("lanes", build.RODATA|build.NOPTR)
	for i := range 16 {
		build.DATA(8*i, operand.I64(int64(i/8-1)))
	}
	for _, name := range []string{"productStrip", "productRest", "updateStrip", "updateRest"} {
		partial := strings.HasSuffix(name, "Rest")
		isa{name: "AVX2"}.begin(name, "c, a, b *float64, cStride, aStride, bStride, rows, inner, columns int, factor float64")
		c, a, rows := parameter("c"), parameter("a"), parameter("rows")
		cStride, aStride, bStride := parameter("cStride"), parameter("aStride"), parameter("bStride")
		factor, masks := broadcast("factor"), [2]vector{build.YMM(), build.YMM()}
		if partial {
			table, skip := build.GP64(), parameter("columns")
			build.LEAQ(lanes, table)
			build.NEGQ(skip)
			for half, mask := range masks {
				build.VMOVDQU(mem{Base: table, Index: skip, Scale: 8, Disp: 64 + 32*half}, mask)
			}
		}
		load := func(from reg.Register, half int) vector {
			x := build.YMM()
			if partial {
				build.VMASKMOVPD(at(from, 32*half), masks[half], x)
			} else {
				build.VMOVUPD(at(from, 32*half), x)
			}
			return x
		}
		store := func(sum vector, half int) {
			if partial {
				build.VMASKMOVPD(sum, masks[half], at(c, 32*half))
			} else {
				build.VMOVUPD(sum, at(c, 32*half))
			}
		}
		if strings.HasPrefix(name, "update") {
			var held [4][2]vector
			b := parameter("b")
			for l := range held {
				for half := range held[l] {
					held[l][half] = load(b, half)
					build.VMULPD(factor, held[l][half], held[l][half])
				}
				build.ADDQ(bStride, b)
			}
			repeat("row", rows, func() {
				sums := [2]vector{load(c, 0), load(c, 1)}
				for l, row := range held {
					weight := build.YMM()
					build.VBROADCASTSD(at(a, 8*l), weight)
					for half, sum := range sums {
						build.VFMADD231PD(row[half], weight, sum)
					}
				}
				store(sums[0], 0)
				store(sums[1], 1)
				build.ADDQ(cStride, c)
				build.ADDQ(aStride, a)
			})
			end()
			continue
		}
		repeat("row", rows, func() {
			sums, b, inner, entry := [2]vector{build.YMM(), build.YMM()}, parameter("b"), parameter("inner"), build.GP64()
			build.MOVQ(a, entry)
			for _, sum := range sums {
				build.VXORPD(sum, sum, sum)
			}
			repeat("term", inner, func() {
				weight := build.YMM()
				build.VBROADCASTSD(at(entry, 0), weight)
				for half, sum := range sums {
					build.VFMADD231PD(load(b, half), weight, sum)
				}
				advance(8, entry)
				build.ADDQ(bStride, b)
			})
			for half, sum := range sums {
				build.VFMADD213PD(load(c, half), factor, sum)
				store(sum, half)
			}
			build.ADDQ(cStride, c)
			build.ADDQ(aStride, a)
		})
		end()
	}
}

// scaledRows emits C += factor·diag(weights)·B for 8×8 matrices.
func scaledRows() {
	isa{name: "AVX2"}.begin("scaledRows", "c, b, weights *float64, cStride int, factor float64")
	c, b, weights, cStride, factor := parameter("c"), parameter("b"), parameter("weights"), parameter("cStride"), broadcast("factor")
	for i := range 8 {
		weight := build.YMM()
		build.VBROADCASTSD(at(weights, 8*i), weight)
		build.VMULPD(factor, weight, weight)
		for offset := 0; offset < 64; offset += 32 {
			sum := build.YMM()
			build.VMOVUPD(at(c, offset), sum)
			build.VFMADD231PD(at(b, 64*i+offset), weight, sum)
			build.VMOVUPD(sum, at(c, offset))
		}
		build.ADDQ(cStride, c)
	}
	end()
}

// broadcast puts a parameter in every lane of an AVX2 register.
func broadcast(name string) vector {
	x := build.YMM()
	address, _ := build.Param(name).Resolve()
	build.VBROADCASTSD(address.Addr, x)
	return x
}
