package dense

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

var errEigenvalues = errors.New("the eigenvalues of the linearisation cannot be computed: it is not finite")

// ByFallingRealPart orders complex numbers, and each conjugate pair with its upper member first.
func ByFallingRealPart(a, b complex128) int {
	return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(math.Abs(imag(b)), math.Abs(imag(a))), cmp.Compare(imag(b), imag(a)))
}

// Eigenvalues returns those of a real n×n matrix, by falling real part.
func Eigenvalues(a []float64, n int) ([]complex128, error) {
	var eigen mat.Eigen
	// gonum does not return from a matrix that holds a NaN.
	if !(MaxAbs(a) <= math.MaxFloat64) || !eigen.Factorize(mat.NewDense(n, n, a), mat.EigenNone) {
		return nil, errEigenvalues
	}
	values := eigen.Values(nil)
	slices.SortFunc(values, ByFallingRealPart)
	return values, nil
}

// ComplexEigenvalues returns those of the n×n matrix a, which it destroys, by falling real part.
// It balances a, reduces it to Hessenberg form and runs the QR iteration with Wilkinson's shift.
func ComplexEigenvalues(a []complex128, n int) ([]complex128, error) {
	for _, z := range a {
		if !(Size(z) <= 1e150) {
			return nil, errEigenvalues
		}
	}
	balance(a, n)
	for column := range n - 2 {
		for row := n - 1; row > column+1; row-- {
			rotateSimilar(a, n, row-1, 0, n, a[(row-1)*n+column], a[row*n+column])
			a[row*n+column] = 0
		}
	}
	values := make([]complex128, 0, n)
	for high, sweeps := n-1, 0; high >= 0; sweeps++ {
		// Equal eigenvalues leave a subdiagonal of rounding errors, so the threshold rises on a stall.
		low, threshold := high, math.Ldexp(1, min(sweeps/10, 5)-53)
		for low > 0 && Size(a[low*n+low-1]) > threshold*(Size(a[low*n+low])+Size(a[(low-1)*n+low-1]))+1e-300 {
			low--
		}
		if low > 0 {
			a[low*n+low-1] = 0
		}
		if low == high {
			values = append(values, a[high*n+high])
			high, sweeps = high-1, 0
			continue
		}
		if sweeps > 300 {
			return nil, errEigenvalues
		}
		shift := nearerEigenvalue(a[(high-1)*n+high-1], a[(high-1)*n+high], a[high*n+high-1], a[high*n+high])
		if sweeps%10 == 9 { // break a cycle
			shift += complex(0.7, 0.4) * a[high*n+high-1]
		}
		rotateSimilar(a, n, low, low, high+1, a[low*n+low]-shift, a[(low+1)*n+low])
		for i := low + 1; i < high; i++ {
			rotateSimilar(a, n, i, low, high+1, a[i*n+i-1], a[(i+1)*n+i-1])
			a[(i+1)*n+i-1] = 0
		}
	}
	slices.SortFunc(values, ByFallingRealPart)
	return values, nil
}

// nearerEigenvalue is the eigenvalue of [a b; c d] that is nearer to d.
func nearerEigenvalue(a, b, c, d complex128) complex128 {
	half := (a - d) / 2
	root := cmplx.Sqrt(half*half + b*c)
	if Size(half-root) > Size(half+root) {
		root = -root
	}
	if half+root == 0 {
		return d
	}
	return d - b*c/(half+root)
}

// rotateSimilar applies, to rows and columns i and i+1 of the block [low, high) of a, the plane
// rotation that maps (x, y) to the first axis.
func rotateSimilar(a []complex128, n, i, low, high int, x, y complex128) {
	if y == 0 {
		return
	}
	inverse := complex(1/math.Hypot(cmplx.Abs(x), cmplx.Abs(y)), 0)
	c, s := x*inverse, y*inverse
	for j := low; j < high; j++ {
		p, q := a[i*n+j], a[(i+1)*n+j]
		a[i*n+j], a[(i+1)*n+j] = cmplx.Conj(c)*p+cmplx.Conj(s)*q, c*q-s*p
	}
	for j := low; j < high; j++ {
		p, q := a[j*n+i], a[j*n+i+1]
		a[j*n+i], a[j*n+i+1] = p*c+q*s, q*cmplx.Conj(c)-p*cmplx.Conj(s)
	}
}

// balance rescales the unknowns by powers of two until each row is about as large as its column.
func balance(a []complex128, n int) {
	for changed, passes := true, 0; changed && passes < 20; passes++ {
		changed = false
		for i := range n {
			var row, column float64
			for j := range n {
				if j != i {
					row += Size(a[i*n+j])
					column += Size(a[j*n+i])
				}
			}
			if row == 0 || column == 0 || row < 8*column && column < 8*row {
				continue
			}
			power := (math.Ilogb(row) - math.Ilogb(column)) / 2
			for j := range n {
				a[j*n+i] *= complex(math.Ldexp(1, power), 0)
				a[i*n+j] *= complex(math.Ldexp(1, -power), 0)
			}
			changed = true
		}
	}
}
