package luabind

import (
	"context"
	"errors"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

func TestAnInterruptedSimulationKeepsItsRun(t *testing.T) {
	for name, options := range map[string]string{
		"between frames": "",
		"in on_frame":    "every = 0.1, on_frame = function(frame) if frame.t > 0.25 then interrupt() while true do end end end",
	} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			L := NewState(Options{Progress: func(describe func() string) {
				if describe != nil && options == "" {
					cancel()
				}
			}})
			defer lua51.Close(L)
			L.SetGlobal("interrupt", L.NewFunction(func(*lua.LState) int { cancel(); return 0 }))
			do := func(ctx context.Context, source string) error {
				lua51.SetContext(L, ctx)
				chunk, err := lua51.Load(L, []byte(source), name)
				if err == nil {
					_, err = lua51.Call(L, chunk)
				}
				return err
			}
			if err := do(ctx, `local decay = rps.pde{vars = {"u"}, rhs = function(u) return {rps.dx(u.u, 2) - u.u ^ 2} end}
				run = decay:simulate{initial = {u = 1}, size = 1, t_end = 1e6, dt = 0.01, `+options+`}`); !errors.Is(err, context.Canceled) {
				t.Fatalf("got %v", err)
			}
			if err := do(t.Context(), `local times, t = run:column("t"), run.last.t
				assert(run.stop == "interrupted" and t > 0 and t < 1 and times[#times] == t, tostring(run))
				assert(math.abs(run.last.mean.u - 1 / (1 + t)) < 1e-8)`); err != nil {
				t.Error(err)
			}
		})
	}
}
