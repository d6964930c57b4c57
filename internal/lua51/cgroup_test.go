package lua51

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestCgroupLimit(t *testing.T) {
	const (
		groups, mounts = "proc/self/cgroup", "proc/self/mountinfo"
		unlimited      = "9223372036854771712\n"
	)
	for name, c := range map[string]struct {
		files map[string]string
		want  uint64
	}{
		"none": {nil, math.MaxUint64},
		"version 2": {map[string]string{
			groups:                                "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max":   "max\n",
			"sys/fs/cgroup/job/memory.max":        "4000\n",
			"sys/fs/cgroup/other/step/memory.max": "10\n",
		}, 4000},
		"version 1 beside version 2, as under Slurm": {map[string]string{
			groups: "5:cpu:/small\n4:memory:/slurm/job_7/step_0\n0::/\n",
			"sys/fs/cgroup/memory/slurm/job_7/step_0/memory.limit_in_bytes": unlimited,
			"sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes":        "3000\n",
			"sys/fs/cgroup/memory/small/memory.limit_in_bytes":              "10\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":                    unlimited,
		}, 3000},
		"version 1 in a container, which sees only its own groups": {map[string]string{
			groups: "4:memory:/docker/abc/inner\n",
			mounts: "36 32 0:33 /docker/abc /sys/fs/cgroup/memory ro master:7 - cgroup cgroup rw,memory\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":       "2000\n",
			"sys/fs/cgroup/memory/inner/memory.limit_in_bytes": "1500\n",
		}, 1500},
		"version 1 mounted elsewhere, with another controller": {map[string]string{
			groups: "4:cpuset,memory:/job\n",
			mounts: "35 32 0:32 / /cgroup/cpu rw - cgroup cgroup rw,cpu\n" +
				"36 32 0:33 / /cgroup/both rw - cgroup cgroup rw,cpuset,memory\n",
			"cgroup/both/job/memory.limit_in_bytes": "1000\n",
		}, 1000},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
