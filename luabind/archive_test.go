package luabind

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

const savedFolder = "../testdata/saved/v1"

func savedFile(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(savedFolder, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// edited returns an archive in which one entry has been changed.
func edited(t testing.TB, data []byte, name string, edit func([]byte) []byte) []byte {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	var result bytes.Buffer
	w := zip.NewWriter(&result)
	for _, entry := range archive.File {
		content, _ := entry.Open()
		text, _ := io.ReadAll(content)
		if entry.Name == name {
			text = edit(text)
		}
		if text != nil {
			out, _ := w.CreateHeader(&zip.FileHeader{Name: entry.Name})
			_, _ = out.Write(text)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return result.Bytes()
}

func replacing(old, by string) func([]byte) []byte {
	return func(text []byte) []byte { return bytes.Replace(text, []byte(old), []byte(by), 1) }
}

func TestLoadSaysWhatIsWrong(t *testing.T) {
	wave := savedFile(t, "wave.npz")
	flipped := bytes.Clone(wave)
	flipped[400] ^= 1
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"empty":      {nil, "cut short"},
		"truncated":  {wave[:len(wave)/2], "cut short"},
		"text":       {[]byte("x,y\n1,2\n"), "rps.read"},
		"foreign":    {edited(t, wave, manifestName, func([]byte) []byte { return nil }), "not one that rps.save wrote"},
		"newer":      {edited(t, wave, manifestName, replacing(`"version":1`, `"version":999,"holds":7`)), "newer rpslua"},
		"bit":        {flipped, "checksum"},
		"huge array": {edited(t, wave, numbersName+".npy", replacing("'shape': (", "'shape': (99999999999")), "size that it declares"},
		"bad graph":  {edited(t, wave, manifestName, replacing(`"op":"mul"`, `"op":"system"`)), "not valid"},
		"bad mesh":   {edited(t, wave, manifestName, replacing(`"points":8`, `"points":6`)), "not valid"},
	} {
		path := filepath.Join(t.TempDir(), "file.npz")
		if err := os.WriteFile(path, c.data, 0o644); err != nil {
			t.Fatal(err)
		}
		if _, _, err := runLua(t, fmt.Appendf(nil, "rps.load(%q)", path), name, "."); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

// FuzzManifest loads a file in whose manifest one number or word is replaced by any text, and uses
// what it gets. An error is fine, but not a fault of the program's own.
func FuzzManifest(f *testing.F) {
	names := []string{"wave.npz", "hopf.npz", "hopfs.npz", "orbits.npz", "bvp.npz", "front.npz", "ode_run.npz", "pde_run.npz"}
	for i, text := range []string{"0", "1", "2", "3", "9", "-1", "null", "false", `"wave"`, `"fold"`, `"torus"`, "1e300"} {
		f.Add(uint8(i), uint16(37*i), text)
	}
	token := regexp.MustCompile(`[:,\[](-?[\d.e-]+|true|false|"[a-z_]*")[,\]}]`)
	f.Fuzz(func(t *testing.T, which uint8, fromEnd uint16, replacement string) {
		data := edited(t, savedFile(t, names[int(which)%len(names)]), manifestName, func(text []byte) []byte {
			spaced := bytes.ReplaceAll(text, []byte(","), []byte(", ,")) // so that neighbours both match
			tokens := token.FindAllSubmatchIndex(spaced, -1)
			at := tokens[len(tokens)-1-int(fromEnd)%len(tokens)]
			return bytes.ReplaceAll(slices.Concat(spaced[:at[2]], []byte(replacement), spaced[at[3]:]), []byte(", ,"), []byte(","))
		})
		L := NewState(Options{})
		defer lua51.Close(L)
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		lua51.SetContext(L, ctx)
		c := &call{L: L, library: libraryOf(L)}
		o, err := c.readArchive(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return
		}
		use, _ := lua51.Load(L, []byte(`local value, problems = ..., {}
			local function try(f) problems[#problems + 1] = tostring(select(2, pcall(f))) end
			try(function() return tostring(value) end)
			try(function() return value:where{norm = 0.05} end)
			local s = value.kind == "branch" and value[#value] or value
			local name = next(s.params)
			try(function() return s:eval(0.5), s.stable end)
			try(function() return s:continue{vary = name, max_steps = 1} end)
			try(function() return s:switch{max_steps = 1} end)
			try(function() return s:track{vary = "b", max_steps = 1} end)
			return table.concat(problems, "\n")`), "use")
		results, _ := lua51.Call(L, use, c.wrap(o))
		if text := append(results, lua.LNil)[0].String(); strings.Contains(text, "runtime error") || strings.Contains(text, "interface conversion") {
			t.Error(text)
		}
	})
}

const python = "/usr/bin/python3"

func needModule(t *testing.T, module string) {
	t.Helper()
	if exec.Command(python, "-c", "import "+module).Run() != nil {
		if os.Getenv("CI") == "true" {
			t.Fatal(module + " is not installed for Python")
		}
		t.Skip(module + " is not installed for Python")
	}
}

func TestNumPyOpensSavedFiles(t *testing.T) {
	needModule(t, "numpy")
	maker, err := os.ReadFile("../testdata/saved/make.lua")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if _, _, err := runLua(t, maker, "make.lua", "."); err != nil {
		t.Fatal(err)
	}
	output, err := exec.Command(python, "-c", `
import glob, json, numpy as np
for name in glob.glob("*.npz"):
    z = np.load(name)
    assert json.loads(z["manifest.json"])["version"] == 2
    [z[key] for key in z.files]
z = np.load("waves.npz")
assert abs(z["wavelength"][z["label"] == "eckhaus"][0] - 29.99502) < 1e-4
z = np.load("pde_frame.npz")
assert z["u"].shape == (4, 8) and np.allclose(z["u"], np.sin(z["x"]) * np.exp(-1))
z = np.load("wave.npz")
assert z["z"][-1] == 20 and abs(z["a"].max() - 0.65645) < 1e-3
`).CombinedOutput()
	if err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestLoadTakesFilesThatNumPySavedAgain(t *testing.T) {
	needModule(t, "numpy")
	folder := t.TempDir()
	output, err := exec.Command(python, "-c", `
import json, os, sys, numpy as np
waves, frame = (dict(np.load(sys.argv[1] + name)) for name in ("/waves.npz", "/pde_frame.npz"))
os.chdir(sys.argv[2])
np.savez("plain", **waves)
np.savez_compressed("compressed", notes=["ζ"], **waves)
manifest = json.loads(frame["manifest.json"])
manifest["params"]["d"], manifest["note"] = 7, "ζ"
np.savez("edited", **{**frame, "manifest.json": json.dumps(manifest, ensure_ascii=False)})
u = frame["u"] + np.arange(4)[:, None]
for name, array in dict(rows=u, columns=np.asfortranarray(u), transposed=u.T.copy(), single=u.astype("f4")).items():
    np.savez(name, **{**frame, "u": array})
`, savedFolder, folder).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	t.Chdir(folder)
	if _, _, err := runLua(t, []byte(`
		for _, name in ipairs{"plain.npz", "compressed.npz"} do
			assert(math.abs(rps.load(name):first("eckhaus").wavelength - 29.99502) < 1e-4)
		end
		assert(rps.load("edited.npz").params.d == 7)
		local rows, columns = rps.load("rows.npz"):eval(1, 2).u, rps.load("columns.npz"):eval(1, 2).u
		assert(rows == columns and math.abs(rows - 2 - math.sin(1) / math.exp(1)) < 1e-6)
		assert(select(2, pcall(rps.load, "transposed.npz")):find("shape [8 4], not [4 8]", 1, true))
		assert(select(2, pcall(rps.load, "single.npz")):find("astype"))`), "again", "."); err != nil {
		t.Error(err)
	}
}

// TestKilledSaveLeavesAWholeFile kills a process that saves over and over, while it is writing.
func TestKilledSaveLeavesAWholeFile(t *testing.T) {
	const variable = "RPSLUA_TEST_SAVE_TO"
	if path := os.Getenv(variable); path != "" {
		_, _, err := runLua(t, fmt.Appendf(nil, `local heat = rps.pde{vars = {"u"}, rhs = function(u) return {rps.laplacian(u.u)} end}
			local frame = heat:simulate{size = {1, 1}, grid = 512, initial = {u = 3}, t_end = 0}.last
			while true do rps.save(%q, frame) end`, path), "saver", ".")
		t.Fatal(err)
	}
	folder := t.TempDir()
	path := filepath.Join(folder, "frame.npz")
	saver := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	saver.Env = append(os.Environ(), variable+"="+path)
	if err := saver.Start(); err != nil {
		t.Fatal(err)
	}
	for deadline, files := time.Now().Add(time.Minute), []os.DirEntry(nil); len(files) < 2 && time.Now().Before(deadline); time.Sleep(200 * time.Microsecond) {
		files, _ = os.ReadDir(folder) // two files are the saved one and its successor
	}
	_ = saver.Process.Kill()
	_ = saver.Wait()
	if stdout, _, err := runLua(t, fmt.Appendf(nil, "print(rps.load(%q).mean.u)", path), "loader", "."); err != nil || stdout != "3\n" {
		t.Errorf("got %q, %v", stdout, err)
	}
}
