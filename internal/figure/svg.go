package figure

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"io"
)

type svgCanvas struct{ body bytes.Buffer }

func newSVG(width, height float64) canvas {
	c := new(svgCanvas)
	fmt.Fprintf(&c.body, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="%.2[1]fpt" height="%.2[2]fpt" viewBox="0 0 %.2[1]f %.2[2]f"
 font-family="'Liberation Sans', Arial, Helvetica, sans-serif" stroke-linejoin="round">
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

func (c *svgCanvas) picture(place box, pixels func(width, height int) *image.NRGBA) {
	fmt.Fprintf(&c.body, `<image xmlns:xlink="http://www.w3.org/1999/xlink" x="%.2f" y="%.2f" width="%.2f" height="%.2f" preserveAspectRatio="none" xlink:href="data:image/png;base64,%s"/>`+"\n",
		place.left, place.top, place.width(), place.height(), base64.StdEncoding.EncodeToString(embedded(place, pixels).Bytes()))
}

func (c *svgCanvas) MoveTo(x, y float64) { fmt.Fprintf(&c.body, "M%.2f,%.2f", x, y) }
func (c *svgCanvas) LineTo(x, y float64) { fmt.Fprintf(&c.body, "L%.2f,%.2f", x, y) }

func (c *svgCanvas) QuadraticTo(controlX, controlY, x, y float64) {
	fmt.Fprintf(&c.body, "Q%.2f,%.2f %.2f,%.2f", controlX, controlY, x, y)
}

// text draws outlines: a viewer that substitutes a wider font would print over
// the minus sign of an exponent. An invisible copy keeps the text searchable.
func (c *svgCanvas) text(run textRun) {
	c.body.WriteString(`<path d="`)
	run.outline(c)
	fmt.Fprintf(&c.body, `" %s/>`+"\n", paint("fill", run.ink))
	at := run.origin
	fmt.Fprintf(&c.body, `<text x="%.2f" y="%.2f" font-size="%.2f" fill-opacity="0"`, at.x, at.y, run.size)
	if run.turns != 0 {
		fmt.Fprintf(&c.body, ` transform="rotate(%d %.2f %.2f)"`, -90*run.turns, at.x, at.y)
	}
	c.body.WriteString(">")
	_ = xml.EscapeText(&c.body, []byte(run.text)) // a buffer cannot fail
	c.body.WriteString("</text>\n")
}

func (c *svgCanvas) encode(w io.Writer) error {
	_, err := fmt.Fprintf(w, "%s</svg>\n", c.body.Bytes())
	return err
}
