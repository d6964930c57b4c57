package figure

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"strconv"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

// A pdfCanvas embeds the glyphs that it uses, as journals require.
type pdfCanvas struct {
	document *fpdf.Fpdf
	opacity  uint8
	pictures int
}

func newPDF(width, height float64) canvas {
	document := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})
	document.SetCatalogSort(true)
	// fpdf pads the font's tables in place, so it gets a copy.
	document.AddUTF8FontFromBytes("LiberationSans", "", bytes.Clone(liberationsansregular.TTF))
	document.AddPage()
	document.SetFont("LiberationSans", "", 10)
	document.SetLineJoinStyle("round")
	return &pdfCanvas{document: document, opacity: 255}
}

// use mentions transparency only where there is some: not every printer takes it.
func (c *pdfCanvas) use(ink color.NRGBA) (r, g, b int) {
	if ink.A != c.opacity {
		c.opacity = ink.A
		c.document.SetAlpha(float64(ink.A)/255, "Normal")
	}
	return int(ink.R), int(ink.G), int(ink.B)
}

func (c *pdfCanvas) follow(path []point) {
	c.document.MoveTo(path[0].x, path[0].y)
	for _, p := range path[1:] {
		c.document.LineTo(p.x, p.y)
	}
}

func (c *pdfCanvas) stroke(path []point, p pen) {
	c.document.SetDrawColor(c.use(p.ink))
	c.document.SetLineWidth(p.width)
	c.document.SetDashPattern(p.dashes(), 0)
	c.follow(path)
	if closed(path) {
		c.document.ClosePath()
	}
	c.document.DrawPath("D")
}

func (c *pdfCanvas) fill(polygon []point, ink color.NRGBA) {
	c.document.SetFillColor(c.use(ink))
	c.follow(polygon)
	c.document.DrawPath("F")
}

func (c *pdfCanvas) disc(centre point, radius float64, ink color.NRGBA) {
	c.document.SetFillColor(c.use(ink))
	c.document.Circle(centre.x, centre.y, radius, "F")
}

func (c *pdfCanvas) picture(place box, pixels func(width, height int) *image.NRGBA) {
	c.use(black)
	c.pictures++
	name, options := strconv.Itoa(c.pictures), fpdf.ImageOptions{ImageType: "png"}
	c.document.RegisterImageOptionsReader(name, options, embedded(place, pixels))
	c.document.ImageOptions(name, place.left, place.top, place.width(), place.height(), false, options, 0, "")
}

func (c *pdfCanvas) text(run textRun) {
	c.document.SetFillColor(c.use(run.ink))
	c.document.SetTextColor(c.use(run.ink))
	c.document.SetFontSize(run.size)
	if run.turns != 0 {
		c.document.TransformBegin()
		defer c.document.TransformEnd()
		c.document.TransformRotate(90*float64(run.turns), run.origin.x, run.origin.y)
	}
	c.document.Text(run.origin.x, run.origin.y, run.text)
}

func (c *pdfCanvas) encode(w io.Writer) error { return c.document.Output(w) }
