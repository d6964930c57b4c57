package figure

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/rpslua/rpslua/internal/atomicfile"
)

// Save writes the sheet as PNG (200 dots per inch), SVG or PDF, according to
// the extension of path. It gives the characters that the font lacks, which are
// drawn as boxes. After a failure, or if ctx ends, an existing file is as it was.
func (s Sheet) Save(ctx context.Context, path string) (lacking []rune, _ error) {
	var newCanvas func(width, height float64) canvas
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		newCanvas = newPNG
	case ".svg":
		newCanvas = newSVG
	case ".pdf":
		newCanvas = newPDF
	default:
		return nil, fmt.Errorf("cannot tell the picture format of %q: end the name with .png, .svg or .pdf", path)
	}
	d, err := s.render(ctx, newCanvas)
	if err != nil {
		return nil, fmt.Errorf("cannot draw %s: %w", path, err)
	}
	return d.lacking, atomicfile.Write(ctx, path, d.encode)
}

func (s Sheet) render(ctx context.Context, newCanvas func(width, height float64) canvas) (*drawing, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	page, err := s.layOut()
	if err != nil {
		return nil, err
	}
	d := &drawing{canvas: newCanvas(page.width, page.height), ctx: ctx}
	page.title.draw(d, point{page.width / 2, pagePadding + page.title.height()/2}, 0, black)
	for i, p := range page.panels {
		if err := p.draw(ctx, d); err != nil {
			return nil, s.inPanel(i, err)
		}
	}
	return d, ctx.Err()
}
