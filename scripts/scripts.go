// Package scripts holds the demos that are built into rpslua.
package scripts

import "embed"

// Files has the demos, NAME.lua, each described by its first comment line, and
// the modules that they share, lib/NAME.lua.
//
//go:embed *
var Files embed.FS
