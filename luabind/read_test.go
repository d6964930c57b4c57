package luabind

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

func runPython(t *testing.T, program string) {
	t.Helper()
	if output, err := exec.Command(python, "-c", program).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func mustRunLua(t *testing.T, source string) (stderr string) {
	t.Helper()
	_, stderr, err := runLua(t, []byte(source), t.Name(), ".")
	if err != nil {
		t.Fatal(err)
	}
	return stderr
}

func TestReadTakesWhatNumPySaves(t *testing.T) {
	needModule(t, "numpy")
	t.Chdir(t.TempDir())
	runPython(t, `
import pickle, numpy as np
matrix = np.arange(6).reshape(2, 3)
arrays = {order + end + kind: np.array(matrix, end + kind, order=order)
          for order in "CF" for end in "<>" for kind in "i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 g".split()}
np.savez_compressed("types", **arrays)
for version in 1, 2, 3:
    with open(f"v{version}.npy", "wb") as file:
        np.lib.format.write_array(file, matrix, version=(version, 0))
np.savetxt("matrix.txt", matrix, header="a, b, c")
np.savez("kinds", dt=0.5, list=[1.5, 2], cube=np.arange(24).reshape(2, 3, 4), mask=[True, False], names=["a", "λ"],
         thirds=np.arange(1, 6, dtype="g") / 3)
np.save("records", np.array([(0, 2.5, 1)], [("t", "i4"), ("v", ">f8"), ("x", "f4")]))
x, y = np.arange(7) * 6 / 7, np.arange(5) * 4 / 5
u = np.sin(x * np.pi / 3) + 2 * np.cos(y[:, None] * np.pi / 2)
np.save("field", u)
np.savez("unnamed", u)
np.savez("placed", x=x, y=y, u=u, t=7)
np.save("objects", np.array([{}, 1]))
np.savez("within", good=x, bad=np.array([None]))
for protocol in range(6):
    with open(f"pickle{protocol}.npy", "wb") as file:
        pickle.dump(matrix, file, protocol)
`)
	stderr := mustRunLua(t, `
		local matrices = rps.read("types.npz")
		for _, name in ipairs{"v1.npy", "v2.npy", "v3.npy", "matrix.txt"} do matrices[name] = rps.read(name) end
		local count = 0
		for name, a in pairs(matrices) do
			count = count + 1
			assert(#a == 3 and table.concat(a[1], " ") == "0 3" and table.concat(a[3], " ") == "2 5", name)
		end
		assert(count == 52 and matrices["matrix.txt"].b[2] == 4)
		local kinds = rps.read("kinds.npz")
		assert(kinds.dt == 0.5 and kinds.list[1] == 1.5 and kinds.cube[4][2][1] == 7 and kinds.thirds[1] == 1 / 3)
		assert(kinds.mask[1] == 1 and kinds.names[2] == "λ")
		local spring = rps.ode{vars = {"x", "v"}, rhs = function(u) return {u.v, -u.x} end}
		assert(spring:simulate{initial = rps.read("records.npy"), t_end = 0}.last.state.v == 2.5)
		local heat = rps.pde{vars = {"u"}, rhs = function(u) return {rps.laplacian(u.u)} end}
		for name, size in pairs{["field.npy"] = {6, 4}, ["unnamed.npz"] = {6, 4}, ["placed.npz"] = false} do
			local frame = heat:simulate{initial = rps.read(name), size = size or nil, t_end = 0}.last
			assert(math.abs(frame:eval(1.5, 2).u + 1) < 1e-13, name)
		end
		local function refusal(read, name) return tostring(select(2, pcall(read, name))) end
		assert(refusal(rps.read, "objects.npy"):find("Python objects"))
		assert(refusal(rps.read, "within.npz"):find("bad.npy: it holds Python objects"))
		for protocol = 0, 5 do assert(refusal(rps.read, "pickle" .. protocol .. ".npy"):find("it is a pickle"),
			protocol) end
		assert(refusal(rps.load, "field.npy"):find("rps.read") and refusal(rps.load, "placed.npz"):find("rps.read"))`)
	if stderr != "" {
		t.Error(stderr)
	}
}

func TestVTKOpensAFrame(t *testing.T) {
	needModule(t, "vtkmodules.vtkIOXML")
	t.Chdir(t.TempDir())
	mustRunLua(t, `
		local still = rps.pde{vars = {"u", "λ<"}, rhs = function() return {0, 0} end}
		local function state(x, y) return {x + 10 * y, 1 / 3} end
		local run = still:simulate{initial = state, size = {6, 2}, grid = {120, 80}, boundary = "neumann", t_end = 0.25}
		rps.save("frame.vti", run.last)`)
	runPython(t, `
from vtkmodules.vtkIOXML import vtkXMLImageDataReader
reader = vtkXMLImageDataReader()
reader.SetFileName("frame.vti")
reader.Update()
image = reader.GetOutput()
assert image.GetDimensions() == (120, 80, 1) and image.GetOrigin() == (0.025, 0.0125, 0)
assert image.GetFieldData().GetArray("TimeValue").GetValue(0) == 0.25
u, other = image.GetPointData().GetScalars(), image.GetPointData().GetArray("λ<")
for i in range(120 * 80):
    x, y, _ = image.GetPoint(i)
    assert abs(u.GetValue(i) - x - 10 * y) < 1e-11 and abs(other.GetValue(i) - 1 / 3) < 1e-14
`)
}

// TestReadingTakesLittleMemory counts all that is allocated, which bounds the peak whenever the collector runs.
func TestReadingTakesLittleMemory(t *testing.T) {
	for name, c := range map[string]struct{ header, row string }{
		"own.csv":   {"t,a,b\n", "%v,%v,%v\n"},
		"other.csv": {"t; a; b\r\n", "%.12e; %.12e; %.12e\r\n"},
	} {
		text := []byte(c.header)
		for i := 1.0; i < 50000; i++ {
			text = fmt.Appendf(text, c.row, i/10, i*1.37e-9, 1/i)
		}
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, text, 0o644); err != nil {
			t.Fatal(err)
		}
		L := NewState(Options{})
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Run(t.Context(), L, name, fmt.Sprintf("assert(rps.read(%q).b[4] == 0.25)", path))
		runtime.ReadMemStats(&after)
		Close(L)
		if ratio := float64(after.TotalAlloc-before.TotalAlloc) / float64(len(text)); err != nil || ratio > 4 {
			t.Errorf("%s takes %.2g times its size; %v", name, ratio, err)
		}
	}
}

// TestCancellationEndsAwaitedWork has work that ignores it, as a read from a pipe or a library's encoder does.
func TestCancellationEndsAwaitedWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	shown := ""
	L := NewState(Options{Progress: func(describe func() string) {
		if describe != nil {
			shown = describe()
			cancel()
		}
	}})
	defer Close(L)
	L.SetGlobal("stall", libraryOf(L).bind(L, &function{name: "stall", run: func(c *call) int {
		return await(c, "stalling", func(context.Context) (int, error) {
			<-t.Context().Done()
			return 0, nil
		})
	}}, nil))
	if _, err := Run(ctx, L, "test", "stall()"); !errors.Is(err, context.Canceled) || shown != "stalling" {
		t.Errorf("got %v, after the progress %q", err, shown)
	}
}
