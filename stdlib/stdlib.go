// Package stdlib holds the Lua modules that are built into rpslua.
package stdlib

import "embed"

// Modules are the files that require finds by name.
//
//go:embed rps
var Modules embed.FS
