package slurm

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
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
		"--cluster=other": false, "--test": false, "--wait-all-nodes=1": true, "--cluster-constraint=a": true,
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

func TestTasksAreSoughtOnTheClusterOfSbatch(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for squeue is a shell script")
	}
	folder := t.TempDir()
	const squeue = "#!/bin/sh\n[ \"$SLURM_CLUSTERS\" = other ] && printf 'CLUSTER: other\\n0|7|RUNNING|None\\n'\nexit 0\n"
	if err := os.WriteFile(filepath.Join(folder, "squeue"), []byte(squeue), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", folder)
	t.Setenv("SBATCH_CLUSTERS", "other")
	t.Setenv("SLURM_CLUSTERS", "")
	if tasks, err := Tasks(t.Context(), "name"); len(tasks) != 1 || tasks[0].Job != "7" {
		t.Errorf("got %v, %v", tasks, err)
	}
}

func TestStuck(t *testing.T) {
	for want, reasons := range map[bool][]string{
		true: {
			"JobHeldUser", "JobHeldAdmin", "JobHoldMaxRequeue", "launch failed requeued held",
			"launch_failed_requeued_held",
			"user env retrieval failed requeued held", "job requeued in held state",
			"PartitionTimeLimit", "PartitionConfig", "InvalidQOS", "InvalidAccount", "AccountNotAllowed", "QOSNotAllowed",
			"DependencyNeverSatisfied", "BadConstraints", "ReservationDeleted", "DeadLine",
			"QOSMaxWallDurationPerJobLimit", "AssocMaxMemPerJob", "QOSMaxCpuPerNode", "QOSMinGRES", "MaxMemPerLimit",
			"AssocGrpCPUMinutesLimit", "QOSGrpBillingMinutes", "AssocGrpWallLimit", "QOSTimeLimit",
			"JobLaunchFailure", "BurstBufferOperation", "NodeDown", "ReqNodeNotAvail, UnavailableNodes:n[1-2]",
		},
		false: {
			"None", "Dependency", "Priority", "Resources", "BeginTime", "Licenses", "Reservation", "Constraints",
			"Cleaning",
			"JobArrayTaskLimit", "QOSMaxJobsPerUserLimit", "AssocMaxJobsLimit", "MaxCpuPerAccount", "AssocGrpCpuLimit",
			"AssocGrpCPURunMinutesLimit", "QOSGrpBillingRunMinutes", "ReqNodeNotAvail, Reserved for maintenance",
			"Nodes required for job are DOWN, DRAINED or reserved for jobs in higher priority partitions",
		},
	} {
		for _, reason := range reasons {
			if (Task{State: "PENDING", Reason: reason}).Stuck() != want {
				t.Errorf("%s: want %v", reason, want)
			}
		}
	}
}
