//go:build unix

package atomicfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// tryLock takes a lock that ends with the process, however that ends. It has a descriptor of its
// own, so that it outlasts the closing of the file.
func tryLock(path string) (unlock func(), _ lockState) {
	file, err := os.OpenFile(path, os.O_WRONLY|unix.O_NOFOLLOW|unix.O_NONBLOCK, 0) // NFS locks only what is open for writing
	if err != nil {
		return func() {}, lockUnknown
	}
	unlock = func() { _ = file.Close() }
	if hasMandatoryLocks(file) {
		return unlock, lockUnknown
	}
	err = unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	switch {
	case err == nil:
		return unlock, lockHeld
	case errors.Is(err, unix.EWOULDBLOCK):
		return unlock, lockTaken
	}
	return unlock, lockUnknown
}

// hasMandatoryLocks recognises a Windows share on Linux, where a lock would stop the writing through
// another descriptor. The numbers are those of statfs(2).
func hasMandatoryLocks(file *os.File) bool {
	const cifs, smb2 = 0xff534d42, 0xfe534d42
	var system unix.Statfs_t
	if unix.Fstatfs(int(file.Fd()), &system) != nil {
		return false
	}
	kind := uint32(system.Type)
	return kind == cifs || kind == smb2
}
