package lua51

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// cgroupLimit is the least limit on memory among the control groups of the process and their
// ancestors, in either version, or the largest number if there is none. The files are those of cgroups(7).
func cgroupLimit(root fs.FS) uint64 {
	limit := uint64(math.MaxUint64)
	memberships, _ := fs.ReadFile(root, "proc/self/cgroup")
	mounts, _ := fs.ReadFile(root, "proc/self/mountinfo")
	for line := range strings.Lines(string(memberships)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		h := unifiedHierarchy
		if listsMemory(fields[1]) {
			h = memoryHierarchy
		} else if fields[1] != "" {
			continue
		}
		top, folder := h.mount(string(mounts))
		limit = min(limit, h.leastLimit(root, folder, below(top, fields[2])))
	}
	return limit
}

// hierarchy is a tree of control groups.
type hierarchy struct{ fileSystem, usualFolder, limitFile string }

var (
	memoryHierarchy  = hierarchy{"cgroup", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"} // version 1
	unifiedHierarchy = hierarchy{"cgroup2", "/sys/fs/cgroup", "memory.max"}
)

func listsMemory(controllers string) bool {
	return slices.Contains(strings.Split(controllers, ","), "memory")
}

// mount gives the topmost group that can be seen, which in a container is its own, and that group's folder.
func (h hierarchy) mount(mounts string) (top, folder string) {
	for line := range strings.Lines(mounts) {
		before, after, _ := strings.Cut(line, " - ")
		place, kind := strings.Fields(before), strings.Fields(after)
		if len(place) < 5 || len(kind) < 3 || kind[0] != h.fileSystem {
			continue
		}
		if h == unifiedHierarchy || listsMemory(kind[2]) {
			return place[3], place[4]
		}
	}
	return "/", h.usualFolder
}

// below gives the path of a group from one of its ancestors.
func below(top, group string) string {
	return path.Join("/", strings.TrimPrefix(group+"/", top+"/"))
}

func (h hierarchy) leastLimit(root fs.FS, folder, group string) uint64 {
	least := uint64(math.MaxUint64)
	for ; ; group = path.Dir(group) {
		text, _ := fs.ReadFile(root, path.Join(".", folder, group, h.limitFile))
		limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64)
		if err == nil {
			least = min(least, limit)
		}
		if group == "/" {
			return least
		}
	}
}
