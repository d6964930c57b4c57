// Command rpslua runs Lua scripts that compute travelling waves.
package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/rpslua/rpslua/luabind"
	"github.com/rpslua/rpslua/scripts"
)

// Exit statuses.
const (
	statusError       = 1
	statusWrongCall   = 2
	statusSignalled   = 128 // plus the number of the signal
	statusInterrupted = 130
	statusQuit        = 131
)

func main() {
	ballast := prepareHeap()
	status := run(os.Args, scripts.Files)
	runtime.KeepAlive(ballast)
	exit(status)
}

func run(args []string, demoFiles fs.FS) (status int) {
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(os.Stderr, "rpslua: internal error: %v; please report it, with the script that caused it\n", cause)
			status = statusError
		}
	}()
	call, err := parseCall(args)
	if err == nil {
		status, err = perform(call, demos{demoFiles})
	}
	if err == nil {
		return status
	}
	fmt.Fprintln(os.Stderr, "rpslua:", err)
	if _, ok := errors.AsType[wrongCall](err); ok {
		return statusWrongCall
	}
	return statusError
}

func perform(call *call, demos demos) (status int, err error) {
	switch {
	case call.help:
		_, err = fmt.Print(usage)
	case call.version:
		_, err = fmt.Println("rpslua", luabind.Version)
	case call.listDemos:
		err = demos.list(os.Stdout)
	case call.show != "":
		err = demos.show(os.Stdout, call.show)
	default:
		limitResources(call)
		watchTermination()
		return interpret(call, demos)
	}
	return 0, err
}

func limitResources(call *call) {
	if call.maxMemory > 0 {
		debug.SetMemoryLimit(call.maxMemory)
	}
	if call.threads > 0 && call.threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(call.threads)
	}
}
