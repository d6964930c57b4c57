package figure

import (
	"bytes"
	"errors"
	"image/color"
	"image/gif"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// sampled is an image of some functions on n × n cells of the unit square.
func sampled(n int, functions ...func(x, y float64) float64) Figure {
	g := Grid{To: 1}
	for i := range n {
		g.Places = append(g.Places, (float64(i)+0.5)/float64(n))
	}
	im := &Image{X: g, Y: g}
	for k, f := range functions {
		ch := Channel{Label: "uvw"[k : k+1], High: 1}
		for i := range n * n {
			ch.Values = append(ch.Values, f(g.Places[i%n], g.Places[i/n]))
		}
		im.Channels = append(im.Channels, ch)
	}
	return Figure{Layers: []Layer{{Image: im}}, EqualAspect: true}
}

func rightwards(x, _ float64) float64 { return x }
func upwards(_, y float64) float64    { return y }
func nothing(_, _ float64) float64    { return 0 }

func TestImageFollowsItsAxes(t *testing.T) {
	for _, c := range []struct {
		name          string
		x             *[2]float64
		left, perStep float64
	}{{"whole", nil, 0.05, 0.1}, {"enlarged", &[2]float64{0.4, 0.6}, 0.41, 0.02}, {"reversed", &[2]float64{1, 0}, 0.95, -0.1}} {
		f := sampled(200, rightwards, upwards, nothing)
		f.X.Range = c.x
		r, err := record(Sheet{Figures: []Figure{f}})
		must(t, err)
		for i := 1; i < 9; i++ {
			got := r.pictures[0].NRGBAAt(i, i)
			if math.Abs(float64(got.R)-255*(c.left+c.perStep*float64(i))) > 1 || math.Abs(float64(got.G)-255*(0.95-0.1*float64(i))) > 1 || got.B != 0 {
				t.Errorf("%s: pixel %d is %v", c.name, i, got)
			}
		}
		if b := r.places[0]; math.Abs(b.width()/b.height()-10*math.Abs(c.perStep)) > 1e-6 {
			t.Errorf("%s: the image fills %v", c.name, b)
		}
		if len(r.places) != 4 || r.places[1].left <= r.places[0].right || r.places[1].right > r.page.right {
			t.Errorf("%s: want three bars beside the image, got %v", c.name, r.places)
		}
	}
}

func TestFineStripesAverageToGrey(t *testing.T) {
	f := sampled(400, func(x, _ float64) float64 { return float64(int(400*x) % 2) })
	f.image().Map = Grey
	r, err := record(Sheet{Figures: []Figure{f}})
	must(t, err)
	if got := r.pictures[0].NRGBAAt(4, 4).R; got < 126 || got > 129 {
		t.Errorf("got %d", got)
	}
}

func TestColorBarMatchesALogarithmicImage(t *testing.T) {
	f := sampled(200, func(_, y float64) float64 { return math.Pow(10, -8*(1-y)) })
	ch := &f.image().Channels[0]
	ch.Low, ch.Log = 1e-8, true
	r, err := record(Sheet{Figures: []Figure{f}})
	must(t, err)
	for row := 1; row < 9; row++ {
		if got, want := r.pictures[0].NRGBAAt(5, row), r.pictures[1].NRGBAAt(5, row); !alike(got, want, 1) {
			t.Errorf("row %d is %v in the image and %v in the bar", row, got, want)
		}
	}
}

func alike(a, b color.Color, slack int) bool {
	p, q := color.NRGBAModel.Convert(a).(color.NRGBA), color.NRGBAModel.Convert(b).(color.NRGBA)
	apart := func(u, v uint8) int { return max(int(u)-int(v), int(v)-int(u)) }
	return max(apart(p.R, q.R), apart(p.G, q.G), apart(p.B, q.B)) <= slack
}

func TestEveryFormatHoldsTheImage(t *testing.T) {
	f := sampled(4, func(_, _ float64) float64 { return 1 })
	picture, err := png.Decode(bytes.NewReader(saved(t, "f.png", f)))
	must(t, err)
	if got := picture.At(picture.Bounds().Dx()/2, picture.Bounds().Dy()/2); !alike(got, Viridis.at(1), 0) {
		t.Errorf("the middle is %v", got)
	}
	for name, mark := range map[string]string{"f.svg": "data:image/png;base64,", "f.pdf": "/Subtype /Image"} {
		if count := bytes.Count(saved(t, name, f), []byte(mark)); count != 2 {
			t.Errorf("%s has %d pictures, and not the image and its bar", name, count)
		}
	}
}

func TestImageInATerminal(t *testing.T) {
	sheet := Sheet{Figures: []Figure{sampled(50, rightwards)}}
	plain := sheet.Text(80, 24, false)
	if row := strings.Split(plain, "\n")[5]; !strings.Contains(row, " ░") || !strings.Contains(row, "▓█") || !strings.Contains(row, "█│") || !strings.Contains(plain, "u: 0  ░▒▓█ 1") {
		t.Errorf("got\n%s", plain)
	}
	if colored := sheet.Text(80, 24, true); !strings.Contains(colored, "38;5;53;48;5;53m▀") || strings.Count(colored, "\n") != 24 {
		t.Errorf("got %q", colored)
	}
}

func TestBadImagesAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Image){
		"one for each":  func(im *Image) { im.Channels[0].Values = nil },
		"rising places": func(im *Image) { im.X.To = 0 },
		"2 channels":    func(im *Image) { im.Channels = append(im.Channels, im.Channels[0]) },
		"both positive": func(im *Image) { im.Channels[0].Log = true },
	} {
		f := sampled(3, upwards)
		spoil(f.image())
		if _, err := record(Sheet{Figures: []Figure{f}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestAnimationKeepsItsColorsAndAnOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "film.gif")
	frame := func(i int) (Sheet, error) {
		return Sheet{Figures: []Figure{sampled(2, func(_, _ float64) float64 { return float64(i) / 6 })}, Width: 3}, nil
	}
	_, err := Animate(t.Context(), path, 7, 20, frame)
	must(t, err)
	stop := errors.New("stop")
	if _, err := Animate(t.Context(), path, 7, 20, func(int) (Sheet, error) { return Sheet{}, stop }); !errors.Is(err,
		stop) {
		t.Errorf("got %v", err)
	}
	data, err := os.ReadFile(path)
	must(t, err)
	film, err := gif.DecodeAll(bytes.NewReader(data))
	must(t, err)
	if len(film.Image) != 7 || film.Delay[0] != 5 {
		t.Fatalf("got %d frames with delays %v", len(film.Image), film.Delay)
	}
	for i, picture := range film.Image {
		if got := picture.At(film.Config.Width/2, film.Config.Height/2); !alike(got, Viridis.at(float64(i)/6), 8) || !alike(picture.At(0, 0), white, 0) {
			t.Errorf("frame %d has %v in the middle", i, got)
		}
	}
}
