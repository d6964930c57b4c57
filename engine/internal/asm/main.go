// Command asm writes the assembly of package simd. Run it with `go generate` in this folder.
// Every kernel is described once and emitted for AVX2 with FMA and for AVX-512.
package main

//go:generate go run . -out ../simd/kernels_amd64.s -stubs ../simd/kernels_amd64.go -pkg simd

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Sizes in bytes. A cell is eight real parts followed by eight imaginary parts.
const (
	half = 64
	cell = 128
)

func main() {
	build.ConstraintExpr("!purego")
	for _, s := range []isa{{"AVX2", 32}, {"AVX512", 64}} {
		s.passes()
		s.fold()
		s.unfold()
		s.transpose()
		if s.width == 32 {
			s.foldTile()
			s.unfoldTile()
		}
		s.rotate()
		for terms := 1; terms <= 5; terms++ {
			s.combine(terms)
		}
		s.arithmetic()
		s.exp()
	}
	product()
	scaledRows()
	controlWord()
	build.Generate()
}

// controlWord emits access to MXCSR, which says how denormal numbers are treated.
func controlWord() {
	build.TEXT("control", build.NOSPLIT, "func() uint32")
	word, r := build.AllocLocal(8), build.GP32()
	build.STMXCSR(word)
	build.MOVL(word, r)
	build.Store(r, build.ReturnIndex(0))
	build.RET()

	build.TEXT("setControl", build.NOSPLIT, "func(word uint32)")
	word = build.AllocLocal(8)
	build.MOVL(build.Load(build.Param("word"), build.GP32()), word)
	build.LDMXCSR(word)
	build.RET()
}

// prefetch emits requests for so many cache lines, and moves past them, unless the pointer is nil.
func prefetch(label string, pointer reg.Register, lines int) {
	build.TESTQ(pointer, pointer)
	build.JZ(operand.LabelRef(label))
	for line := range lines {
		build.PREFETCHT1(at(pointer, 64*line))
	}
	advance(64*lines, pointer)
	build.Label(label)
}

// repeat emits a loop whose body runs count > 0 times. It uses count up.
func repeat(label string, count operand.Op, body func()) {
	build.Label(label)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(label))
}
