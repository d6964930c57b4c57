package main

import (
	"embed"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

//go:embed testdata/demos
var sampleDemos embed.FS

// TestMain puts two commands on the path: rpslua, and the same with the demos of testdata.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"rpslua": main,
		"rpslua-with-samples": func() {
			files, _ := fs.Sub(sampleDemos, "testdata/demos") // the name is valid
			os.Exit(run(os.Args, files))
		},
	})
}

func TestCommandLine(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus},
	})
}

// expectStatus is the script command `status N PROGRAM ARG...`.
func expectStatus(ts *testscript.TestScript, _ bool, args []string) {
	status, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}
