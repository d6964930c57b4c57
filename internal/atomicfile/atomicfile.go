// Package atomicfile replaces files so that a full disk or a killed process
// leaves the old contents whole.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// Write creates or replaces the file at path with what fill writes, which is
// buffered. If fill or the system fails, the old file stays as it was. A
// replaced file keeps its permissions, and a symbolic link to one is followed.
func Write(path string, fill func(io.Writer) error) error {
	if path == "" {
		return errors.New("cannot write a file with an empty name: give it a name")
	}
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	err := replace(target, fill)
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, explain(target, err))
}

func replace(target string, fill func(io.Writer) error) error {
	old, statErr := os.Stat(target)
	exists := statErr == nil
	switch {
	case !exists:
	case old.IsDir():
		return errors.New("it is a folder; name a file inside it")
	case !old.Mode().IsRegular():
		return errors.New("it is a device, pipe or socket; name an ordinary file")
	case old.Mode().Perm()&0o222 == 0:
		// A rename would ignore the protection.
		return errors.New("it is read-only; make it writable or choose another name")
	}

	// Not os.CreateTemp: its mode of 0600 would hide results from colleagues.
	name := filepath.Join(filepath.Dir(target), fmt.Sprintf(".rpslua-%016x.tmp", rand.Uint64()))
	temp, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	renamed := false
	defer func() { // also when fill panics
		if !renamed {
			_ = temp.Close()
			_ = os.Remove(name)
		}
	}()
	if exists {
		_ = temp.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	buffered := bufio.NewWriterSize(temp, 1<<16)
	if err := fill(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	// Some network file systems cannot sync at all.
	if err := temp.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	if err := temp.Close(); err != nil {
		return err
	}
	err = os.Rename(name, target)
	renamed = err == nil
	return err
}

// explain adds the remedy to a system error, and drops the temporary file's
// name, which the user never chose.
func explain(target string, err error) error {
	var errno syscall.Errno
	if !errors.As(err, &errno) {
		return err
	}
	const windowsDiskFull = 112
	folder := filepath.Dir(target)
	_, folderErr := os.Stat(folder)
	switch {
	case errno == syscall.ENOTDIR:
		return fmt.Errorf("%w; part of %s is a file, so choose another folder", errno, folder)
	case errors.Is(folderErr, fs.ErrNotExist):
		return fmt.Errorf("%w; the folder %s does not exist, so create it first", errno, folder)
	case errno == syscall.ENOSPC, errno == syscall.EDQUOT, runtime.GOOS == "windows" && errno == windowsDiskFull:
		return fmt.Errorf("%w; free some space or write to another disk", errno)
	case runtime.GOOS == "windows" && errors.Is(errno, fs.ErrPermission):
		return fmt.Errorf("%w; close any program that has the file open, or choose a folder you can write to", errno)
	case errors.Is(errno, fs.ErrPermission), errno == syscall.EROFS:
		return fmt.Errorf("%w; choose a folder you can write to instead of %s", errno, folder)
	}
	return fmt.Errorf("%w; choose another name or folder", errno)
}
