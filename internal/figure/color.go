package figure

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"
	"strings"
)

var (
	black = color.NRGBA{A: 255}
	white = color.NRGBA{R: 255, G: 255, B: 255, A: 255}
)

// The chromatic shades are from Okabe and Ito's palette, completed from Paul Tol's.
var namedColors = []struct {
	name string
	rgb  uint32
}{
	{"black", 0x000000}, {"grey", 0x808080}, {"gray", 0x808080},
	{"lightgrey", 0xbbbbbb}, {"lightgray", 0xbbbbbb}, {"white", 0xffffff},
	{"red", 0xcc3311}, {"vermilion", 0xd55e00}, {"orange", 0xe69f00}, {"yellow", 0xf0e442},
	{"olive", 0x999933}, {"green", 0x009e73}, {"darkgreen", 0x117733},
	{"turquoise", 0x44aa99}, {"cyan", 0x33bbee}, {"skyblue", 0x56b4e9}, {"lightblue", 0x56b4e9},
	{"blue", 0x0072b2}, {"darkblue", 0x332288},
	{"purple", 0xaa4499}, {"magenta", 0xee3377}, {"pink", 0xcc79a7},
}

// palette is Okabe and Ito's without the yellow, which is faint on white.
var palette = [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0x000000}

func opaque(rgb uint32) color.NRGBA {
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 255}
}

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(float64(c.A) * opacity)
	return c
}

// ParseColor reads "#rrggbb", "#rgb" or the name of a colour, in any case.
// Names give shades that colour-blind readers can tell apart.
func ParseColor(text string) (color.Color, error) {
	key := strings.ToLower(strings.ReplaceAll(text, " ", ""))
	if hex, ok := strings.CutPrefix(key, "#"); ok {
		if len(hex) == 3 {
			hex = string([]byte{hex[0], hex[0], hex[1], hex[1], hex[2], hex[2]})
		}
		if rgb, err := strconv.ParseUint(hex, 16, 32); err == nil && len(hex) == 6 {
			return opaque(uint32(rgb)), nil
		}
	}
	var names []string
	for _, c := range namedColors {
		if c.name == key {
			return opaque(c.rgb), nil
		}
		names = append(names, c.name)
	}
	return nil, fmt.Errorf(`unknown colour %q: use "#rrggbb", "#rgb" or one of %s`, text, strings.Join(names, ", "))
}

// ink is the colour of a layer that went through colored.
func (l Layer) ink() color.NRGBA { return color.NRGBAModel.Convert(l.Color).(color.NRGBA) }

// colored returns a copy of layers in which each has a colour. The palette's
// colours that the caller chose for other layers are not handed out again.
func colored(layers []Layer) []Layer {
	var free []color.NRGBA
	for _, rgb := range palette {
		if !slices.ContainsFunc(layers, func(l Layer) bool { return l.Color != nil && l.ink() == opaque(rgb) }) {
			free = append(free, opaque(rgb))
		}
	}
	if len(free) == 0 {
		free = append(free, opaque(0x808080))
	}
	layers = slices.Clone(layers)
	next := 0
	for i := range layers {
		if layers[i].Color == nil && layers[i].Image != nil {
			layers[i].Color = black
		} else if layers[i].Color == nil {
			layers[i].Color = free[next%len(free)]
			next++
		}
	}
	return layers
}
