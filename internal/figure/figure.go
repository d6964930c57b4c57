// Package figure draws plain data as PNG, SVG and PDF pictures, as GIF
// animations, and as text for a terminal.
//
// Any text may hold subscripts and superscripts, as in "λ_{max}" and
// "10^{-3}". Only the braced forms count, so "phase_diffusion" stays as it is.
//
// Of gonum/plot only the font package is imported. Its PDF canvas cannot encode
// Greek, and its SVG canvas depends on the viewer's fonts unless it embeds them
// whole, so this package drives gg and fpdf, which lie beneath gonum/plot, itself.
package figure

import "image/color"

// A Sheet is one picture: a grid of figures, filled row by row. Several
// figures are lettered (a), (b), … and their axes are aligned.
type Sheet struct {
	Figures       []Figure
	Columns       int // 0 suits the number of figures
	Title         string
	Width, Height float64 // in inches; 0 suits the number of figures
}

// A Figure is one pair of axes and what is drawn in them.
type Figure struct {
	Title       string
	X, Y        Axis
	Layers      []Layer
	Insets      []Inset
	Legend      Legend
	EqualAspect bool // a unit is as long on one axis as on the other
}

// An Axis describes one direction of a Figure.
type Axis struct {
	Label string
	Range *[2]float64 // nil fits the data; a descending range reverses the axis
	Log   bool        // values that are not positive are left out
}

// A Layer is a set of things with one colour and one entry in the legend.
type Layer struct {
	Label   string      // empty for no entry in the legend
	Color   color.Color // nil takes the next colour of a colour-blind-safe palette
	Width   float64     // of lines, in points; 0 is the default
	Lines   []Line
	Marks   []Mark
	Regions []Region
	Rules   []Rule
	Image   *Image
}

// A Line joins points. NaN or an infinity breaks it, and a point left without
// neighbours shows as a small dot.
type Line struct {
	X, Y  []float64
	Style Style
}

// A Mark is a symbol at a point, with optional text beside it.
type Mark struct {
	X, Y  float64
	Shape Shape
	Size  float64 // diameter in points; 0 is the default
	Text  string
}

// A Region is a translucent polygon, drawn beneath all lines and marks.
// An infinite coordinate lies beyond the frame; a corner with NaN is left out.
type Region struct {
	X, Y []float64
}

// A Rule is a line across the axes, at y = At or, if Vertical, at x = At.
// It does not affect the fitted range.
type Rule struct {
	At       float64
	Vertical bool
	Style    Style
}

// An Inset is a small opaque figure inside another, which outlines the
// inset's range. Without layers of its own it enlarges those of its parent.
type Inset struct {
	Figure
	// Position is the left, bottom, width and height of the inset's frame, as
	// fractions of the parent's. The frame shrinks if its labels would leave
	// the parent. All zeros choose the corner that hides least data.
	Position [4]float64
}

// Style is the pattern of a line.
type Style int

// The styles of lines and rules.
const (
	Solid Style = iota
	Dashed
	Dotted
)

// Shape is the symbol of a mark.
type Shape int

// The shapes of marks. Circle and Cross are stroked, and the others filled.
const (
	Dot Shape = iota
	Circle
	Square
	Triangle
	Diamond
	Cross
	NoShape
)

// Legend says where the legend goes.
type Legend int

// The places of a legend. AutoLegend is the corner that hides least data.
const (
	AutoLegend Legend = iota
	TopRight
	TopLeft
	BottomRight
	BottomLeft
	NoLegend
)
