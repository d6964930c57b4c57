package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rpslua/rpslua/internal/lua51"
)

// reporter shows an error with the user's line, and the calls that led there.
type reporter struct {
	out     io.Writer
	color   bool
	demos   demos
	sources map[string][]byte // by chunk name; others are read from their files
}

func (r reporter) report(err error) {
	message := err.Error()
	label := "rpslua:"
	if r.color {
		label = "\x1b[1;31m" + label + "\x1b[0m"
	}
	fmt.Fprintln(r.out, label, message)
	var calls []string
	if failure, ok := errors.AsType[*lua51.Error](err); ok {
		calls = strings.Split(failure.Traceback, "\n\t")[1:]
		calls = slices.DeleteFunc(calls, func(call string) bool { return strings.HasPrefix(call, "[C]") })
	}
	for _, text := range append([]string{message}, calls...) {
		if quote := r.quote(text); quote != "" {
			fmt.Fprintln(r.out, quote)
			break
		}
	}
	if len(calls) > 1 && !errors.Is(err, context.Canceled) {
		fmt.Fprintf(r.out, "stack traceback:\n\t%s\n", strings.Join(calls, "\n\t"))
	}
}

// quote gives the line that text cites at its start, or nothing.
func (r reporter) quote(text string) string {
	const longest = 200
	place := regexp.MustCompile(`^(.+?):(\d+): `).FindStringSubmatch(text)
	if place == nil {
		return ""
	}
	number, _ := strconv.Atoi(place[2])
	line := strings.TrimSpace(lua51.SourceLine(r.source(place[1]), number))
	if line == "" {
		return ""
	}
	printable := func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}
	return fmt.Sprintf("%5d | %.*s", number, longest, strings.Map(printable, line))
}

func (r reporter) source(chunkName string) []byte {
	if source, ok := r.sources[chunkName]; ok {
		return source
	}
	if name, ok := strings.CutPrefix(chunkName, demoFolder); ok {
		demo, _ := r.demos.find(name)
		return demo.source
	}
	if info, err := os.Stat(chunkName); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	source, _ := lua51.ReadScript(chunkName)
	return source
}
