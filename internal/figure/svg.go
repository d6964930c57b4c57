package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"strings"
)

// xmlEscaper spares the program the start-up cost of encoding/xml.
var xmlEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

// An svgCanvas keeps text as text, so that it can be edited afterwards.
type svgCanvas struct{ body bytes.Buffer }

func newSVG(width, height float64) canvas {
	c := new(svgCanvas)
	fmt.Fprintf(&c.body, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="%.2[1]fpt" height="%.2[2]fpt" viewBox="0 0 %.2[1]f %.2[2]f"
 font-family="'Liberation Sans', Arial, Helvetica, sans-serif" style="font-kerning:none" stroke-linejoin="round">
<rect width="100%%" height="100%%" fill="#ffffff"/>
`, width, height)
	return c
}

// paint returns the attributes that set the fill or the stroke to ink.
func paint(property string, ink color.NRGBA) string {
	attributes := fmt.Sprintf(`%s="#%02x%02x%02x"`, property, ink.R, ink.G, ink.B)
	if ink.A < 255 {
		attributes += fmt.Sprintf(` %s-opacity="%.3f"`, property, float64(ink.A)/255)
	}
	return attributes
}

func (c *svgCanvas) openPath(path []point, joinEnds bool) {
	c.body.WriteString(`<path d="M`)
	for _, p := range path {
		fmt.Fprintf(&c.body, " %.2f,%.2f", p.x, p.y)
	}
	if joinEnds {
		c.body.WriteString(" Z")
	}
	c.body.WriteString(`" `)
}

func (c *svgCanvas) stroke(path []point, p pen) {
	c.openPath(path, closed(path))
	fmt.Fprintf(&c.body, `fill="none" %s stroke-width="%.3g"`, paint("stroke", p.ink), p.width)
	if d := p.dashes(); d != nil {
		fmt.Fprintf(&c.body, ` stroke-dasharray="%.2f %.2f"`, d[0], d[1])
	}
	c.body.WriteString("/>\n")
}

func (c *svgCanvas) fill(polygon []point, ink color.NRGBA) {
	c.openPath(polygon, true)
	c.body.WriteString(paint("fill", ink) + "/>\n")
}

func (c *svgCanvas) disc(centre point, radius float64, ink color.NRGBA) {
	fmt.Fprintf(&c.body, `<circle cx="%.2f" cy="%.2f" r="%.2f" %s/>`+"\n", centre.x, centre.y, radius, paint("fill", ink))
}

func (c *svgCanvas) text(run textRun) {
	at := run.origin
	fmt.Fprintf(&c.body, `<text x="%.2f" y="%.2f" font-size="%.2f" xml:space="preserve" %s`, at.x, at.y, run.size, paint("fill", run.ink))
	if run.turns != 0 {
		fmt.Fprintf(&c.body, ` transform="rotate(%d %.2f %.2f)"`, -90*run.turns, at.x, at.y)
	}
	fmt.Fprintf(&c.body, ">%s</text>\n", xmlEscaper.Replace(run.text))
}

func (c *svgCanvas) encode(w io.Writer) error {
	_, err := fmt.Fprintf(w, "%s</svg>\n", c.body.Bytes())
	return err
}
