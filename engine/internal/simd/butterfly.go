package simd

// legs holds the real and imaginary parts of the cells of a butterfly.
type legs struct{ re, im [5]*[Lanes]float64 }

// runPortable computes the inverse as the forward pass with real and imaginary parts exchanged,
// and with the twiddles first.
func (p *Pass) runPortable(dst, src []float64, inverse bool) {
	re, im := 0, Lanes
	if inverse {
		re, im = Lanes, 0
	}
	if &dst[0] != &src[0] {
		copy(dst, src)
	}
	var x legs
	stride := p.Span * Cell
	for group := 0; group < len(dst); group += p.Radix * stride {
		for j := range p.Span {
			if p.Radix == 4 {
				butterfly4(dst[group+j*Cell:], stride, re, im, (*[3]complex128)(p.Twiddles[3*j:]))
				continue
			}
			for leg := range p.Radix {
				at := group + j*Cell + leg*stride
				x.re[leg], x.im[leg] = lanes(dst, at+re), lanes(dst, at+im)
			}
			if inverse && j > 0 {
				x.twiddle(p.Twiddles[j*(p.Radix-1):][:p.Radix-1])
			}
			switch p.Radix {
			case 2:
				x.butterfly2()
			case 3:
				x.butterfly3()
			default:
				x.butterfly5()
			}
			if !inverse && j > 0 {
				x.twiddle(p.Twiddles[j*(p.Radix-1):][:p.Radix-1])
			}
		}
	}
}

func (x *legs) get(leg, lane int) complex128 { return complex(x.re[leg][lane], x.im[leg][lane]) }

func (x *legs) set(leg, lane int, z complex128) { x.re[leg][lane], x.im[leg][lane] = real(z), imag(z) }

func timesI(z complex128) complex128 { return complex(-imag(z), real(z)) }

func scaled(c float64, z complex128) complex128 { return complex(c*real(z), c*imag(z)) }

func (x *legs) twiddle(factors []complex128) {
	for i, w := range factors {
		re, im := x.re[i+1], x.im[i+1]
		for l := range Lanes {
			z := complex(re[l], im[l]) * w
			re[l], im[l] = real(z), imag(z)
		}
	}
}

func (x *legs) butterfly2() {
	for l := range Lanes {
		a, b := x.get(0, l), x.get(1, l)
		x.set(0, l, a+b)
		x.set(1, l, a-b)
	}
}

func (x *legs) butterfly3() {
	const sine = 0.86602540378443864676 // of 2π/3
	for l := range Lanes {
		x0, x1, x2 := x.get(0, l), x.get(1, l), x.get(2, l)
		a, b := x0-scaled(0.5, x1+x2), timesI(scaled(sine, x1-x2))
		x.set(0, l, x0+(x1+x2))
		x.set(1, l, a-b)
		x.set(2, l, a+b)
	}
}

// butterfly4 does most of the work, so its twiddles are fused with it.
func butterfly4(x []float64, stride, re, im int, w *[3]complex128) {
	c0, c1, c2, c3 := (*[Cell]float64)(x), (*[Cell]float64)(x[stride:]), (*[Cell]float64)(x[2*stride:]), (*[Cell]float64)(x[3*stride:])
	before, after := w[0] != 1 && re > im, w[0] != 1 && re < im
	for l := range Lanes {
		r, i := (l+re)&(Cell-1), (l+im)&(Cell-1)
		x0, x1, x2, x3 := complex(c0[r], c0[i]), complex(c1[r], c1[i]), complex(c2[r], c2[i]), complex(c3[r], c3[i])
		if before {
			x1, x2, x3 = x1*w[0], x2*w[1], x3*w[2]
		}
		a, b, c, d := x0+x2, x0-x2, x1+x3, timesI(x1-x3)
		x0, x1, x2, x3 = a+c, b-d, a-c, b+d
		c0[r], c0[i] = real(x0), imag(x0)
		if after {
			x1, x2, x3 = x1*w[0], x2*w[1], x3*w[2]
		}
		c1[r], c1[i], c2[r], c2[i], c3[r], c3[i] = real(x1), imag(x1), real(x2), imag(x2), real(x3), imag(x3)
	}
}

func (x *legs) butterfly5() {
	const (
		c1, s1 = 0.30901699437494742410, 0.95105651629515357212  // of 2π/5
		c2, s2 = -0.80901699437494742410, 0.58778525229247312917 // of 4π/5
	)
	for l := range Lanes {
		x0, x1, x2, x3, x4 := x.get(0, l), x.get(1, l), x.get(2, l), x.get(3, l), x.get(4, l)
		t1, t2, d1, d2 := x1+x4, x2+x3, timesI(x1-x4), timesI(x2-x3)
		a1, b1 := x0+scaled(c1, t1)+scaled(c2, t2), scaled(s1, d1)+scaled(s2, d2)
		a2, b2 := x0+scaled(c2, t1)+scaled(c1, t2), scaled(s2, d1)-scaled(s1, d2)
		x.set(0, l, x0+(t1+t2))
		x.set(1, l, a1-b1)
		x.set(2, l, a2-b2)
		x.set(3, l, a2+b2)
		x.set(4, l, a1+b1)
	}
}
