package figure

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/rpslua/rpslua/internal/atomicfile"
)

// Save writes the sheet as PNG (200 dots per inch), SVG or PDF, according to
// the extension of path. After a failure an existing file is as it was.
func (s Sheet) Save(path string) error {
	var newCanvas func(width, height float64) canvas
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		newCanvas = newPNG
	case ".svg":
		newCanvas = newSVG
	case ".pdf":
		newCanvas = newPDF
	default:
		return fmt.Errorf("cannot tell the picture format of %q: end the name with .png, .svg or .pdf", path)
	}
	c, err := s.render(newCanvas)
	if err != nil {
		return fmt.Errorf("cannot draw %s: %w", path, err)
	}
	return atomicfile.Write(path, c.encode)
}

func (s Sheet) render(newCanvas func(width, height float64) canvas) (canvas, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	page, err := s.layOut()
	if err != nil {
		return nil, err
	}
	c := newCanvas(page.width, page.height)
	page.title.draw(c, point{page.width / 2, pagePadding + page.title.height()/2}, 0, black)
	for i, p := range page.panels {
		if err := p.draw(c); err != nil {
			return nil, s.inPanel(i, err)
		}
	}
	return c, nil
}
