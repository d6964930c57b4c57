package slurm

import (
	"errors"
	"testing"
)

func TestMaxTasks(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 4001\nMaxJobCount = 10\n":                              4001,
		"MaxArraySize = 4001\nSchedulerParameters     = bf_continue,max_array_tasks=50\n": 50,
		"MaxArraySize = 0\n": 0,
		"":                   1001,
	} {
		if got, err := maxTasks(config); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v; want %d", config, got, err, want)
		}
	}
}

func TestCheckOption(t *testing.T) {
	for option, valid := range map[string]bool{
		"--gres=gpu:1": true, "--comment=a b": true, "--exclusive": true, "--time 10": false, "-t": false, "--": false, "job.sh": false, "--wrap=true": false,
	} {
		if err := CheckOption(option); (err == nil) != valid {
			t.Errorf("%s: %v", option, err)
		}
	}
}

func TestMachineWithoutSlurm(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := MaxTasks(t.Context()); !errors.Is(err, ErrMissing) {
		t.Errorf("got %v", err)
	}
}
