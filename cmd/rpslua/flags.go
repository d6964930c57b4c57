package main

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const usage = `rpslua computes travelling waves and their stability, scripted in Lua.

Usage:
  rpslua [options]                      open the prompt, or run piped input
  rpslua [options] SCRIPT [ARG...]      run a script; - is standard input
  rpslua [options] --demo NAME [full]   run a built-in script
  rpslua --demos                        list the built-in scripts
  rpslua --show NAME                    print one of them

Options:
  -e CODE             run CODE, before the script if there is one
  -l MODULE           require MODULE, before the script
  -i                  open the prompt afterwards
  -q, --quiet         show no progress and no notes
  --threads N         use at most N cores (default: all)
  --max-memory SIZE   stop when data exceeds SIZE, such as 500M or 8G
                      (default: three quarters of the machine's memory)
  -h, --help          show this text
  -v, --version       show the version

Exit status: 0, 1 for a script's error, 2 for a wrong call, 130 after Ctrl-C.
For a tour of the library: rpslua -e 'rps.help()'
`

// wrongCall is a fault of the command line.
type wrongCall string

func (w wrongCall) Error() string { return string(w) }

func wrongCallf(format string, args ...any) error { return wrongCall(fmt.Sprintf(format, args...)) }

// call is a command line.
type call struct {
	help, version, listDemos bool
	interactive, quiet       bool
	threads                  int
	maxMemory                int64
	demo, show               string
	snippets                 []string // from -e and -l

	before     []string // the program and its options
	script     string   // empty if there is none
	scriptArgs []string
}

// parseCall stops at the script, whose options are its own.
func parseCall(args []string) (*call, error) {
	c, rest := &call{}, args[1:]
	var err error
	for len(rest) > 0 && c.script == "" {
		switch word := rest[0]; {
		case word == "--" && c.demo == "":
			if rest = rest[1:]; len(rest) > 0 {
				c.script, rest = rest[0], rest[1:]
			}
		case strings.HasPrefix(word, "-") && word != "-":
			rest, err = c.takeOption(word, rest[1:])
		case strings.HasPrefix(word, "–"), strings.HasPrefix(word, "—"), strings.HasPrefix(word, "−"):
			err = wrongCallf("'%s' starts with a typographic dash; write options with plain hyphens, as in --help", word)
		case word == "":
			err = wrongCall("the script's name is empty")
		case c.listDemos || c.show != "":
			err = wrongCallf("unexpected '%s'; write --demos, --show NAME or --demo NAME", word)
		case c.demo == "":
			c.script, rest = word, rest[1:]
		case word == "full" && len(c.scriptArgs) == 0:
			c.scriptArgs, rest = []string{word}, rest[1:]
		default:
			err = wrongCallf("unexpected '%s'; write --demo NAME or --demo NAME full", word)
		}
		if err != nil {
			return nil, err
		}
	}
	if c.before = args[:1]; c.script != "" {
		c.before, c.scriptArgs = args[:len(args)-len(rest)-1], rest
	}
	return c, nil
}

// valueNames has the options that take a value.
var valueNames = map[string]string{
	"-e": "CODE", "-l": "MODULE", "--threads": "N", "--max-memory": "SIZE", "--demo": "NAME", "--show": "NAME",
}

func (c *call) takeOption(word string, rest []string) ([]string, error) {
	switches := map[string]*bool{
		"-h": &c.help, "--help": &c.help, "-v": &c.version, "--version": &c.version,
		"-q": &c.quiet, "--quiet": &c.quiet, "-i": &c.interactive, "--demos": &c.listDemos,
	}
	name, value, attached := strings.Cut(word, "=")
	if short := word[:2]; valueNames[short] != "" {
		name, value, attached = short, word[2:], len(word) > 2
	}
	switch {
	case switches[name] != nil && attached:
		return nil, wrongCallf("%s takes no value", name)
	case switches[name] != nil:
		*switches[name] = true
		return rest, nil
	case valueNames[name] == "":
		return nil, wrongCallf("unknown option '%s'; rpslua --help lists the options", name)
	case !attached && len(rest) > 0:
		value, rest = rest[0], rest[1:]
	case !attached:
		return nil, missingValue(name)
	}
	return rest, c.set(name, value)
}

func missingValue(name string) error {
	return wrongCallf("%s needs a value, as in %s %s", name, name, valueNames[name])
}

func (c *call) set(name, value string) (err error) {
	if value == "" && name != "-e" {
		return missingValue(name)
	}
	switch name {
	case "-e":
		c.snippets = append(c.snippets, value)
	case "-l":
		c.snippets = append(c.snippets, "require [==["+value+"]==]")
	case "--demo":
		c.demo = value
	case "--show":
		c.show = value
	case "--max-memory":
		c.maxMemory, err = parseSize(value)
	case "--threads":
		if c.threads, err = strconv.Atoi(value); err != nil || c.threads < 1 {
			return wrongCallf("--threads needs a whole number of 1 or more, not '%s'", value)
		}
	}
	return err
}

// parseSize counts in powers of 1024, as Slurm does.
func parseSize(text string) (int64, error) {
	const least, most = 16 << 20, 1 << 60
	parts := regexp.MustCompile(`^([0-9.]+) ?(?:([KMGT])I?)?B?$`).FindStringSubmatch(strings.ToUpper(text))
	if parts != nil {
		number, err := strconv.ParseFloat(parts[1], 64)
		size := number * float64(int64(1)<<(10*slices.Index([]string{"", "K", "M", "G", "T"}, parts[2])))
		if err == nil && size >= least {
			return int64(min(size, most)), nil
		}
	}
	return 0, wrongCallf("--max-memory needs a size of 16M or more with its unit, such as 500M or 8G, not '%s'", text)
}
