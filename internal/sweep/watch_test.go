package sweep

import (
	"strings"
	"testing"

	"github.com/rpslua/rpslua/internal/slurm"
)

func TestHeldTaskAmongOthersGetsAWarning(t *testing.T) {
	s := newTrial(t, t.TempDir(), 3)
	w := &watch{Sweep: &s.Sweep, tally: s.newTally(3), warned: map[string]bool{}, tasks: map[int]slurm.Task{
		0: {Job: "7", State: "RUNNING", Reason: "None"},
		1: {Job: "7", State: "SPECIAL_EXIT", Reason: "JobHeldUser"},
		2: {Job: "7", State: "PENDING", Reason: "Resources"},
	}}
	if !w.describeQueue() || !strings.Contains(w.queue, "1 running, 2 waiting") || len(s.warnings) != 1 || !strings.Contains(s.warnings[0], "JobHeldUser") {
		t.Errorf("got %q, with the warnings %q", w.queue, s.warnings)
	}
}
