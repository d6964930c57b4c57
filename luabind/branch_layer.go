package luabind

import (
	"cmp"
	"context"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/solve"
	"github.com/rpslua/rpslua/internal/figure"
)

var labelMarks = map[solve.Label]figure.Mark{
	solve.Fold: {Text: "fold"}, solve.BranchPoint: {Shape: figure.Square, Text: "branch"}, solve.Hopf: {Shape: figure.Diamond, Text: "Hopf"},
	solve.PeriodDoubling: {Shape: figure.Triangle, Text: "PD"}, solve.Torus: {Shape: figure.Circle, Text: "torus"},
	solve.Eckhaus: {Shape: figure.Triangle, Text: "Eckhaus"}, solve.BogdanovTakens: {Shape: figure.Square, Text: "BT"},
	solve.Bautin: {Shape: figure.Diamond, Text: "Bautin"}, solve.PushedPulled: {Shape: figure.Circle, Text: "pushed/pulled"},
}

func (p *plotter) addBranch(l layer, b *branchValue) {
	preferred := b.mainMeasure()
	if moving := b.Moving(); len(moving) > 1 && (b.Keeps() != "" || b.At(0).Kind() == solve.Wave || b.At(0).Kind() == solve.Front) {
		preferred = moving[1]
	}
	names := p.axes(l, b.Vary(), preferred)
	columns, index, err := b.Outline(p.context(), names)
	p.check(err)
	result, styles := l.blank(), slices.Repeat([]figure.Style{l.style()}, b.Len())
	if !l.get("style").given() && b.Keeps() == "" {
		styles = p.stabilityStyles(p.context(), b)
	}
	result.Lines = append(styledLines(columns, index, styles), laterPoints(b, names, columns, index, styles)...)
	for i := 0; i < b.Len() && l.get("marker").value != lua.LFalse; i++ {
		if label := b.At(i).Label(); (label != "" || b.Len() == 1) && !math.IsNaN(columns[1][index[i]]) {
			mark := cmp.Or(labelMarks[label], figure.Mark{Shape: figure.Diamond, Text: string(label)})
			mark.X, mark.Y = columns[0][index[i]], columns[1][index[i]]
			if slices.ContainsFunc(p.named, func(other figure.Mark) bool { return sameMark(mark, other) }) {
				mark.Text = ""
			}
			result.Marks, p.named = append(result.Marks, mark), append(p.named, mark)
		}
	}
	p.layers = append(p.layers, result)
}

// styledLines cuts an outline where the style changes. index holds the position of each solution in it.
func styledLines(columns [2][]float64, index []int, styles []figure.Style) (lines []figure.Line) {
	for first, i := 0, 1; i < len(index); i++ {
		if i+1 == len(index) || styles[i] != styles[first] {
			from, to := index[first], index[i]+1
			lines = append(lines, figure.Line{X: columns[0][from:to], Y: columns[1][from:to], Style: styles[first]})
			first = i
		}
	}
	return lines
}

// laterPoints draws all points of cycles but the first, if an axis is a variable. That makes the familiar tree.
func laterPoints(b *branchValue, names [2]string, outline [2][]float64, index []int, styles []figure.Style) (lines []figure.Line) {
	variables := [2]int{slices.Index(b.model.Vars, names[0]), slices.Index(b.model.Vars, names[1])}
	if !kindOfModel(b.model.Model).discrete || variables == [2]int{-1, -1} {
		return nil
	}
	_, period := b.At(0).Domain()
	for t := 1.0; t < period; t++ {
		var columns [2][]float64
		var positions []int
		for i, at := range index {
			state := b.At(i).Eval(t)
			for axis, v := range variables {
				value := outline[axis][at]
				if v >= 0 {
					value = state[v]
				}
				columns[axis] = append(columns[axis], value)
			}
			positions = append(positions, i)
		}
		lines = append(lines, styledLines(columns, positions, styles)...)
	}
	return lines
}

func sameMark(a, b figure.Mark) bool {
	return a.Text == b.Text && math.Abs(a.X-b.X)+math.Abs(a.Y-b.Y) <= 1e-6*(math.Abs(a.X)+math.Abs(a.Y))+1e-12
}

// stabilityStyles gives the style of the stretch after each solution, from an end of it that is
// no special point.
func (c *call) stabilityStyles(ctx context.Context, b *branchValue) []figure.Style {
	styles := make([]figure.Style, b.Len())
	for i := range styles {
		judge := b.At(i)
		if judge.Label() != "" && i+1 < b.Len() {
			judge = b.At(i + 1)
		}
		if stable, err := judge.Stable(ctx); c.undefined(err) && i > 0 {
			styles[i] = styles[i-1]
		} else if err == nil && !stable {
			styles[i] = figure.Dashed
		}
	}
	return styles
}
