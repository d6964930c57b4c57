package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is an instruction set. AVX2 kernels must need at most 16 vector registers at once: the
// allocator would go on to those of AVX-512. A test of package simd checks this.
type isa struct {
	name  string
	width int // of a register, in bytes
}

type (
	vector = reg.VecVirtual
	op     = operand.Op
	mem    = operand.Mem
)

// number is a vector of complex numbers.
type number struct{ re, im vector }

func (s isa) begin(name, parameters string) {
	build.TEXT(name+s.name, build.NOSPLIT, "func("+parameters+")")
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func parameter(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func at(base reg.Register, offset int) mem { return mem{Base: base, Disp: offset} }

func advance(bytes int, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(operand.U32(bytes), p)
	}
}

// across emits the body for each register's worth of so many bytes.
func (s isa) across(bytes int, body func(offset int)) {
	for offset := 0; offset < bytes; offset += s.width {
		body(offset)
	}
}

var constants = map[float64]mem{}

// constant returns eight copies of a number in memory.
func constant(value float64) mem {
	if _, ok := constants[value]; !ok {
		constants[value] = build.GLOBL(fmt.Sprint("constant", len(constants)), build.RODATA|build.NOPTR)
		for lane := range 8 {
			build.DATA(8*lane, operand.U64(math.Float64bits(value)))
		}
	}
	return constants[value]
}

func (s isa) fresh() vector {
	if s.width == 64 {
		return build.ZMM()
	}
	return build.YMM()
}

// emit appends a new destination register to an instruction's operands.
func (s isa) emit(instruction func(...op), operands ...op) vector {
	v := s.fresh()
	instruction(append(operands, v)...)
	return v
}

func (s isa) load(m op) vector            { return s.emit(build.VMOVUPD, m) }
func (s isa) spread(m op) vector          { return s.emit(build.VBROADCASTSD, m) }
func (s isa) add(a vector, b op) vector   { return s.emit(build.VADDPD, b, a) }
func (s isa) sub(a vector, b op) vector   { return s.emit(build.VSUBPD, b, a) }
func (s isa) mul(a vector, b op) vector   { return s.emit(build.VMULPD, b, a) }
func (s isa) loadNumber(m mem) number     { return number{s.load(m), s.load(m.Offset(half))} }
func (s isa) plus(a, b number) number     { return number{s.add(a.re, b.re), s.add(a.im, b.im)} }
func (s isa) minus(a, b number) number    { return number{s.sub(a.re, b.re), s.sub(a.im, b.im)} }
func (s isa) plusI(a, b number) number    { return number{s.sub(a.re, b.im), s.add(a.im, b.re)} }
func (s isa) minusI(a, b number) number   { return number{s.add(a.re, b.im), s.sub(a.im, b.re)} }
func (s isa) scale(a number, c op) number { return number{s.mul(a.re, c), s.mul(a.im, c)} }
func (s isa) clone(a number) number       { return number{s.load(a.re), s.load(a.im)} }

func storeNumber(m mem, z number) {
	build.VMOVUPD(z.re, m)
	build.VMOVUPD(z.im, m.Offset(half))
}

// addProduct overwrites sum with sum + a·b, and subProduct with sum − a·b.
func addProduct(sum, a vector, b op) vector {
	build.VFMADD231PD(b, a, sum)
	return sum
}

func subProduct(sum, a vector, b op) vector {
	build.VFNMADD231PD(b, a, sum)
	return sum
}

// addScaled overwrites sum with sum + c·a for real c.
func addScaled(sum, a number, c op) number {
	return number{addProduct(sum.re, a.re, c), addProduct(sum.im, a.im, c)}
}

func (s isa) times(a, w number) number {
	return number{subProduct(s.mul(a.re, w.re), a.im, w.im), addProduct(s.mul(a.im, w.re), a.re, w.im)}
}
