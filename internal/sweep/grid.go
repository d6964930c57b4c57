// Package sweep runs every combination of some values, on several workers or on a cluster, and
// keeps the results in a store. It knows cases and results only as text.
package sweep

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
)

// MaxCases bounds a sweep.
const MaxCases = 2_000_000

// Axis is a name and its values, each as a text without tabs or line breaks.
type Axis struct {
	Name   string
	Values []string
}

// Grid numbers the combinations of some axes from 0, with the last axis changing fastest.
type Grid struct {
	// entries holds each value with its name, as it stands in a key.
	entries [][]string
	count   int
}

// NewGrid refuses more than MaxCases.
func NewGrid(axes []Axis) (*Grid, error) {
	g, count := &Grid{}, 1.0
	for _, axis := range axes {
		entries, seen := make([]string, len(axis.Values)), map[string]int{}
		for i, value := range axis.Values {
			entries[i] = strconv.Quote(axis.Name) + ":" + value
			if seen[value]++; seen[value] > 1 { // a repeat is a case of its own
				entries[i] += "#" + strconv.Itoa(seen[value])
			}
		}
		g.entries, count = append(g.entries, entries), count*float64(len(entries))
	}
	if count > MaxCases {
		return nil, fmt.Errorf("there are %.0f cases, and the limit is %d; take fewer values, or loop over some inside each case", count, MaxCases)
	}
	g.count = int(count)
	return g, nil
}

// Len is the number of cases.
func (g *Grid) Len() int { return g.count }

// Position gives which of its values an axis has in a case.
func (g *Grid) Position(index, axis int) int {
	for _, later := range g.entries[axis+1:] {
		index /= len(later)
	}
	return index % len(g.entries[axis])
}

// Key names a case by its values, so that it does not depend on the other cases.
func (g *Grid) Key(index int) string {
	parts := make([]string, len(g.entries))
	for axis, entries := range g.entries {
		parts[axis] = entries[g.Position(index, axis)]
	}
	return "{" + strings.Join(parts, ",") + "}"
}

// Seed derives the seed of a case's random numbers from that of the sweep.
func (g *Grid) Seed(index, seed int) int {
	sum := sha256.Sum256([]byte(strconv.Itoa(seed) + g.Key(index)))
	return int(binary.LittleEndian.Uint64(sum[:]))
}

// digest tells the grid from others.
func (g *Grid) digest() string {
	sum := sha256.Sum256(fmt.Append(nil, g.entries))
	return hex.EncodeToString(sum[:12])
}

// finder gives a function that turns a key back into its index, or into −1.
func (g *Grid) finder() func(key string) int {
	positions := make([]map[string]int, len(g.entries))
	for axis, entries := range g.entries {
		positions[axis] = make(map[string]int, len(entries))
		for i, entry := range entries {
			positions[axis][entry] = i
		}
	}
	return func(key string) (index int) {
		rest := strings.TrimPrefix(key, "{")
		for axis, entries := range g.entries {
			end := entryEnd(rest)
			position, ok := positions[axis][rest[:end]]
			if !ok || end == len(rest) {
				return -1
			}
			index, rest = index*len(entries)+position, rest[end+1:]
		}
		if rest != "" {
			return -1
		}
		return index
	}
}

// entryEnd finds the first comma or closing brace that is in no string or table.
func entryEnd(text string) int {
	for i, depth := 0, 0; i < len(text); i++ {
		switch mark := text[i]; {
		case mark == '"':
			quoted, _ := strconv.QuotedPrefix(text[i:])
			i += max(len(quoted)-1, 0)
		case depth == 0 && (mark == ',' || mark == '}'):
			return i
		case mark == '{':
			depth++
		case mark == '}':
			depth--
		}
	}
	return len(text)
}
