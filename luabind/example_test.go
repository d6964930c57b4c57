package luabind_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/luabind"
)

// A Go program passes a number to Lua, gets one back, and stops a script that takes too long.
func Example() {
	L := luabind.NewState(luabind.Options{Stdout: os.Stdout, Stderr: os.Stderr})
	defer luabind.Close(L)

	L.SetGlobal("wavelength", lua.LNumber(20))
	results, err := luabind.Run(context.Background(), L, "wave", `
		wave = rps.models.rps{sigma = 3.2, zeta = 1}:wave{wavelength = wavelength}
		return wave.speed`)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("speed %.4f\n", float64(lua.LVAsNumber(results[0])))

	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Millisecond)
	defer cancel()
	_, err = luabind.Run(ctx, L, "endless", "while true do end")
	fmt.Println("timed out:", errors.Is(err, context.DeadlineExceeded))

	_, err = luabind.Run(context.Background(), L, "typo", "print(wave.wavelength, wave.sped)")
	fmt.Println(err)
	// Output:
	// speed 1.6951
	// timed out: true
	// typo:1: a wave has no field or method "sped"; did you mean "speed"?
}
