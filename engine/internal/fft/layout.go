package fft

// unshuffle gives the point at a position of a cosine transform's input.
func unshuffle(position, n int) int {
	if 2*position < n {
		return 2 * position
	}
	return 2*(n-position) - 1
}

// Gather fills a band from a field in which point (i, j) is at i + j·grid[0].
func (p *Plan) Gather(values, field []float64, band int) { p.move(values, field, band, true) }

// Scatter undoes Gather.
func (p *Plan) Scatter(field, values []float64, band int) { p.move(values, field, band, false) }

func (p *Plan) move(values, field []float64, band int, gather bool) {
	rows := p.Rows(band)
	var starts [cell]int
	for r := range rows {
		starts[r] = band*cell + r
		if p.foldsColumns() {
			starts[r] = unshuffle(starts[r], p.height)
		}
		if !p.onLine() {
			starts[r] *= p.width
		}
	}
	shuffled := p.onLine() && p.cosine
	for i := range p.width {
		offset, column := i, values[i*cell:][:cell]
		if p.onLine() {
			offset *= p.height
		} else if p.cosine {
			offset = unshuffle(i, p.width)
		}
		for r, start := range starts[:rows] {
			at := start + offset
			if shuffled {
				at = unshuffle(at, p.grid[0])
			}
			if gather {
				column[r] = field[at]
			} else {
				field[at] = column[r]
			}
		}
	}
}

// Mode says what one number of a spectrum is.
type Mode struct {
	// Index counts waves along each axis: whole ones with a sign, or half ones of a cosine.
	Index [2]int
	// Imaginary marks the imaginary part of a Fourier coefficient, and Negated the negative of a
	// cosine coefficient.
	Imaginary, Negated bool
	// Spare marks a number that is no mode, and must be kept zero.
	Spare bool
}

// locate gives the column of a number of a block, and its position in that column.
func (p *Plan) locate(block, at int) (k, position int) {
	strip, position := block, at/cell
	if p.joined {
		strip, position = position/p.height, position%p.height
	}
	return strip*lanes + at%lanes, position
}

// Mode describes a number of a block.
func (p *Plan) Mode(block, at int) Mode {
	k, position := p.locate(block, at)
	second := at&lanes != 0
	m := Mode{Index: [2]int{k, 0}, Spare: 2*k > p.width}
	switch {
	case p.onLine():
		m.Index[0] += p.width * p.column.mode[position]
	case !p.cosine:
		m.Index[1] = p.column.mode[position]
	case position%2 == 0:
		m.Index[1] = position / 2
	default:
		m.Index[1], m.Negated = p.height-position/2, true
	}
	if !p.cosine {
		m.Imaginary = second
		for axis, n := range p.grid {
			if 2*m.Index[axis] > n {
				m.Index[axis] -= n
			}
		}
		return m
	}
	if second {
		m.Index[0], m.Negated = p.grid[0]-m.Index[0], !m.Negated
	}
	m.Spare = m.Spare || m.Index[0] == p.grid[0] || m.Index[1] == p.grid[1]
	return m
}

// Reflection is the argument of simd.Exchange that takes each cosine mode k to n − k along the
// marked axes. Since sin(πk(j+½)/n) = (−1)^j cos(π(n−k)(j+½)/n), that makes sines of cosines.
// Each reflection also negates.
func Reflection(axes [2]bool) int {
	run := 0
	if axes[0] {
		run += lanes
	}
	if axes[1] {
		run += cell
	}
	return run
}

// Twin says that a number of a block repeats another, times a factor.
type Twin struct {
	Copy, Original int
	Factor         float64
}

// Twins lists the redundant numbers of a block. No field has a spectrum in which they disagree,
// so no nonlinear term checks such a disagreement, and an unstable linear one would amplify it.
func (p *Plan) Twins(block int) []Twin {
	var twins []Twin
	type original struct {
		at   int
		sign float64
	}
	seen := map[Mode]original{}
	for at := range p.BlockSize {
		k, _ := p.locate(block, at)
		if k != 0 && 2*k != p.width && (!p.foldsColumns() || at < p.BlockSize-2*cell) {
			continue
		}
		m, sign := p.Mode(block, at), 1.0
		if m.Spare {
			continue
		}
		if m.Negated {
			m.Negated, sign = false, -1
		}
		if first, ok := seen[m]; ok {
			twins = append(twins, Twin{at, first.at, sign * first.sign})
			continue
		}
		image := m
		if !p.cosine {
			for axis, n := range p.grid {
				if 2*m.Index[axis] != n {
					image.Index[axis] = -m.Index[axis]
				}
			}
		}
		if m.Imaginary {
			sign = -1
			if image == m {
				twins = append(twins, Twin{at, at, 0})
			}
		}
		seen[image] = original{at, sign}
	}
	return twins
}

// shuffle undoes unshuffle.
func shuffle(point, n int) int {
	if point%2 == 0 {
		return point / 2
	}
	return n - (point+1)/2
}

// Place gives the band that holds point (i, j), and its position there.
func (p *Plan) Place(i, j int) (band, at int) {
	if p.cosine {
		i, j = shuffle(i, p.grid[0]), shuffle(j, p.grid[1])
	}
	if p.onLine() {
		i, j = i/p.height, i%p.height
	}
	return j / cell, i*cell + j%cell
}
