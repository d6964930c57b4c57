package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// product emits C += factor·A·B for a strip of up to eight columns of small matrices. Strides are
// in bytes. Only AVX2 is used: rows this short gain nothing from wider registers.
func product() {
	lanes := build.GLOBL("lanes", build.RODATA|build.NOPTR)
	for i := range 16 {
		build.DATA(8*i, operand.I64(int64(i/8-1)))
	}
	for _, name := range []string{"productStrip", "productRest"} {
		partial := name == "productRest"
		isa{name: "AVX2"}.begin(name, "c, a, b *float64, cStride, aStride, bStride, rows, inner, columns int, factor float64")
		c, a, rows := parameter("c"), parameter("a"), parameter("rows")
		cStride, aStride, bStride := parameter("cStride"), parameter("aStride"), parameter("bStride")
		factor, masks := build.YMM(), [2]vector{build.YMM(), build.YMM()}
		address, _ := build.Param("factor").Resolve()
		build.VBROADCASTSD(address.Addr, factor)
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
				if partial {
					build.VMASKMOVPD(sum, masks[half], at(c, 32*half))
				} else {
					build.VMOVUPD(sum, at(c, 32*half))
				}
			}
			build.ADDQ(cStride, c)
			build.ADDQ(aStride, a)
		})
		end()
	}
}
