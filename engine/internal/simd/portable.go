package simd

import "math"

func foldPortable(folded, z []float64, pairs []Pair) {
	for _, pair := range pairs {
		a, b := (*[Cell]float64)(z[pair.Plus:]), (*[Cell]float64)(z[pair.Minus:])
		p, q := (*[Cell]float64)(folded[pair.P:]), (*[Cell]float64)(folded[pair.Q:])
		c, s := real(pair.W), imag(pair.W)
		for re := range Lanes {
			im := re + Lanes
			sr, si, dr, di := a[re]+b[re], a[im]+b[im], a[re]-b[re], a[im]-b[im]
			p[re], p[im], q[re], q[im] = c*sr-s*di, c*si+s*dr, s*sr+c*di, s*si-c*dr
		}
	}
}

func unfoldPortable(folded, z []float64, pairs []Pair) {
	for _, pair := range pairs {
		a, b := (*[Cell]float64)(z[pair.Plus:]), (*[Cell]float64)(z[pair.Minus:])
		p, q := (*[Cell]float64)(folded[pair.P:]), (*[Cell]float64)(folded[pair.Q:])
		c, s := real(pair.W), imag(pair.W)
		for re := range Lanes {
			im := re + Lanes
			sr, si, dr, di := c*p[re]+s*q[re], c*p[im]+s*q[im], c*q[re]-s*p[re], c*q[im]-s*p[im]
			a[re], a[im] = sr-di, si+dr
			b[re], b[im] = sr+di, si-dr
		}
	}
}

func transposePortable(dst, src *Tile) {
	for i := range Cell {
		for j := range Cell {
			dst[i*Cell+j] = src[j*Cell+i]
		}
	}
}

func rotatePortable(dst, src, factors []float64, back bool) {
	sign := 1.0
	if back {
		sign = -1
	}
	for at := 0; at < len(dst); at += Cell {
		y, x, w := (*[Cell]float64)(dst[at:]), (*[Cell]float64)(src[at:]), (*[Cell]float64)(factors[at:])
		for re := range Lanes {
			im := re + Lanes
			c, s := w[re], sign*w[im]
			y[re], y[im] = x[re]*c-x[im]*s, x[im]*c+x[re]*s
		}
	}
}

func combinePortable(dst []float64, terms []Term) {
	shared := len(terms[0].Weights) < len(dst)
	for at := 0; at < len(dst); at += Lanes {
		weight := at
		if shared {
			weight = at / Cell * Lanes
		}
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for i := range terms {
			w, x := lanes(terms[i].Weights, weight), lanes(terms[i].Values, at)
			s0, s1, s2, s3 = s0+w[0]*x[0], s1+w[1]*x[1], s2+w[2]*x[2], s3+w[3]*x[3]
			s4, s5, s6, s7 = s4+w[4]*x[4], s5+w[5]*x[5], s6+w[6]*x[6], s7+w[7]*x[7]
		}
		*lanes(dst, at) = [Lanes]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

func addPortable(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}

func subPortable(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] - b[i]
	}
}

func mulPortable(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func divPortable(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] / b[i]
	}
}

func affinePortable(dst, a []float64, slope, offset float64) {
	for i, x := range a[:len(dst)] {
		dst[i] = slope*x + offset
	}
}

func addScaledPortable(dst, a, b []float64, factor float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] + factor*b[i]
	}
}

func expPortable(dst, a []float64) {
	for i, x := range a[:len(dst)] {
		dst[i] = math.Exp(x)
	}
}
