// Package progress keeps one line on a terminal that tells how far long work is.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode/utf8"
)

const (
	delay    = time.Second // before the first text
	interval = 100 * time.Millisecond
)

// Line is safe for concurrent use. It needs no escape codes.
type Line struct {
	screen  io.Writer
	columns func() int
	now     func() time.Time

	mutex      sync.Mutex
	start, due time.Time
	width      int  // of the text on show
	occupied   bool // other output has left the cursor within a line
}

// New returns a line on screen, whose clock runs from now.
func New(screen io.Writer, columns func() int) *Line {
	l := &Line{screen: screen, columns: columns, now: time.Now}
	l.Restart()
	return l
}

// Restart erases the line and begins the wait for a new piece of work.
func (l *Line) Restart() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.erase()
	l.start, l.occupied = l.now(), false
	l.due = l.start.Add(delay)
}

// Update shows what describe gives, if it is time to. With nil it erases the line.
func (l *Line) Update(describe func() string) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if describe == nil {
		l.erase()
		return
	}
	now := l.now()
	if l.occupied || now.Before(l.due) {
		return
	}
	l.due = now.Add(interval)
	text := []rune(fmt.Sprintf("[%v] %s", now.Sub(l.start).Truncate(time.Second), strings.ReplaceAll(describe(), "\n", " ")))
	// A text that wrapped could not be erased.
	l.draw(string(text[:min(len(text), l.columns()-1)]))
}

func (l *Line) draw(text string) {
	width := utf8.RuneCountInString(text)
	fmt.Fprint(l.screen, "\r", text, strings.Repeat(" ", max(l.width-width, 0)), "\r")
	l.width = width
}

func (l *Line) erase() {
	if l.width > 0 {
		l.draw("")
	}
}

// Writer returns a writer to file that erases the line first. onScreen tells
// whether file is the line's terminal.
func (l *Line) Writer(file *os.File, onScreen bool) io.Writer { return writer{l, file, onScreen} }

type writer struct {
	line     *Line
	file     *os.File
	onScreen bool
}

func (w writer) Write(text []byte) (int, error) {
	w.line.mutex.Lock()
	defer w.line.mutex.Unlock()
	w.line.erase()
	if w.onScreen && len(text) > 0 {
		w.line.occupied = text[len(text)-1] != '\n'
	}
	return w.file.Write(text)
}

// File hands the file to a command, which writes to it directly.
func (w writer) File() *os.File {
	w.line.Update(nil)
	return w.file
}
