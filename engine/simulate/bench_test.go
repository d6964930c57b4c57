package simulate

import (
	"cmp"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/rpslua/rpslua/engine/internal/simd"
)

// BenchmarkStep times steps of the Rock–Paper–Scissors model, with the run's periodic checks but
// without its setting up. The best time is that of the fastest stretch of steps.
func BenchmarkStep(b *testing.B) {
	for _, c := range []struct {
		name string
		Options
	}{
		{"1536", Options{Domain: line(300, 1536)}},
		{"512x512", Options{Domain: box(200, 200, 512, 512)}},
		{"1024x1024", Options{Domain: box(400, 400, 1024, 1024)}},
		{"1024x1024,threads=2", Options{Domain: box(400, 400, 1024, 1024), Threads: 2}},
		{"1536,log", Options{Domain: line(300, 1536), Coordinates: Log}},
		{"512x512,neumann", Options{Domain: walled(box(200, 200, 512, 512))}},
	} {
		simd.AtEachLevel(func(level simd.Level) {
			b.Run(fmt.Sprint(c.name, "/", level), func(b *testing.B) {
				o := c.Options
				o.Initial, o.Scheme, o.Threads = checkered(o.Size[0], 5, 4), ETD2RK, max(1, o.Threads)
				o.Coordinates = cmp.Or(o.Coordinates, Linear)
				o.Step, o.End = 0.001, 0.001*float64(stretch+b.N)
				var clock time.Time
				best, reached := math.Inf(1), 0.0
				o.Progress = func(t float64) {
					if reached == 0 {
						b.ResetTimer()
					} else {
						best = min(best, float64(time.Since(clock))*o.Step/(t-reached))
					}
					if clock, reached = time.Now(), t; t == o.End {
						b.StopTimer()
					}
				}
				o.Warn = func(string) {}
				simulate(b, cyclic(3.2, 0.8), o)
				b.ReportMetric(best, "best-ns/op")
			})
		})
	}
}
