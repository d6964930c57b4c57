package atomicfile

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/rpslua/rpslua/internal/lazy"
)

// A temporary is the file that will replace another. It is locked for as long as it has its name,
// which tells it from one that a killed process has left.
type temporary struct {
	*os.File
	unlock func()
}

// temporaryName captures the machine's tag. Release 0.1.0 wrote none, and took no lock.
var temporaryName = lazy.Regexp(`^\.rpslua-(?:([0-9a-f]{8})-)?[0-9a-f]{16}\.tmp$`)

// machine tags the files of this computer: on a cluster's disk, locks may not reach the other nodes.
var machine = sync.OnceValue(func() string {
	host, _ := os.Hostname()
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(host)))
})

// inProgress holds the paths of this process's temporaries.
var inProgress = struct {
	sync.Mutex
	paths map[string]bool
}{paths: map[string]bool{}}

// Abandon removes the temporary files of all writes in progress, for a program that is about to end.
// From then on no write returns, so that none reports a failure that is not the user's.
func Abandon() {
	inProgress.Lock()
	for path := range inProgress.paths {
		_ = os.Remove(path)
	}
}

func newTemporary(folder string) (*temporary, error) {
	for {
		file, err := create(filepath.Join(folder, fmt.Sprintf(".rpslua-%s-%016x.tmp", machine(), rand.Uint64())))
		if err != nil {
			return nil, err
		}
		unlock, state := tryLock(file.Name())
		temp := &temporary{file, unlock}
		_, err = os.Lstat(file.Name())
		if state != lockTaken && !errors.Is(err, os.ErrNotExist) {
			return temp, nil
		}
		temp.discard() // another process came between the creation and the lock, and took it for a leftover
	}
}

func create(path string) (*os.File, error) {
	inProgress.Lock()
	defer inProgress.Unlock()
	// Not os.CreateTemp: its mode of 0600 would hide results from colleagues.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		inProgress.paths[path] = true
	}
	return file, err
}

// discard removes the file, unless it has been renamed.
func (t *temporary) discard() {
	_ = t.Close()
	_ = os.Remove(t.Name())
	t.unlock()
	inProgress.Lock()
	defer inProgress.Unlock()
	delete(inProgress.paths, t.Name())
}

// lockState is the outcome of an attempt to lock a file.
type lockState int

const (
	lockHeld    lockState = iota // by the caller, from now on
	lockTaken                    // by a write in progress
	lockUnknown                  // the file system has no locks, or the file cannot be opened
)

const (
	// staleAge is how long a temporary must lie unchanged before it counts as left behind, where no lock can tell.
	staleAge = time.Hour
	// restFactor keeps the search for leftovers to a hundredth of the time, however many files a folder has.
	restFactor = 100
)

// nextSearch holds, by folder, the time before which it is not searched again.
var nextSearch sync.Map

// clearLeftovers removes the temporaries that killed processes have left in a folder.
func clearLeftovers(folder string) {
	start := time.Now()
	due, searched := nextSearch.Load(folder)
	if searched && start.Before(due.(time.Time)) {
		return
	}
	entries, _ := os.ReadDir(folder) // the write will say what is wrong with the folder
	nextSearch.Store(folder, start.Add(restFactor*time.Since(start)))
	for _, entry := range entries {
		match := temporaryName().FindStringSubmatch(entry.Name())
		if match != nil && entry.Type().IsRegular() {
			removeIfLeft(filepath.Join(folder, entry.Name()), match[1] == machine())
		}
	}
}

func removeIfLeft(path string, fromThisMachine bool) {
	unlock, state := tryLock(path)
	defer unlock()
	info, err := os.Lstat(path)
	if err != nil || state == lockTaken {
		return
	}
	if state == lockHeld && fromThisMachine || time.Since(info.ModTime()) > staleAge {
		_ = os.Remove(path)
	}
}
