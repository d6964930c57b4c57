// Package atomicfile replaces files so that a full disk or a killed process
// leaves the old contents whole.
package atomicfile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// Write creates or replaces the file at path with what fill writes, which is
// buffered. If fill or the system fails, or ctx ends, the old file stays as it
// was. On success the new one is on the disk. A replaced file keeps its
// permissions, and a symbolic link to one is followed.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if path == "" {
		return errors.New("cannot write a file with an empty name: give it a name")
	}
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	err := replace(ctx, target, fill)
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, explain(target, err))
}

func replace(ctx context.Context, target string, fill func(io.Writer) error) error {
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

	folder := filepath.Dir(target)
	clearLeftovers(folder) // first, since they may be what fills the disk
	temp, err := newTemporary(folder)
	if err != nil {
		return err
	}
	defer temp.discard() // also when fill panics
	if exists {
		_ = temp.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	buffered := bufio.NewWriterSize(&pacedWriter{ctx: ctx, file: temp.File}, 1<<16)
	if err := fill(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	if err := syncFile(temp.File); err != nil {
		return err
	}
	if err := temp.Close(); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := os.Rename(temp.Name(), target); err != nil {
		return err
	}
	syncFolder(folder)
	return nil
}

// maxUnsynced bounds the bytes that wait for the disk. A sync cannot be interrupted, and takes a
// hard disk about a third of a second for so many.
const maxUnsynced = 32 << 20

// pacedWriter fails soon after its context ends.
type pacedWriter struct {
	ctx      context.Context
	file     *os.File
	unsynced int
}

func (w *pacedWriter) Write(data []byte) (written int, err error) {
	for written < len(data) && err == nil {
		if err := w.ctx.Err(); err != nil {
			return written, err
		}
		var count int
		count, err = w.file.Write(data[written:min(len(data), written+maxUnsynced)])
		written += count
		w.unsynced += count
		if err == nil && w.unsynced >= maxUnsynced {
			w.unsynced = 0
			err = syncFile(w.file)
		}
	}
	return written, err
}

// syncFile allows for the network file systems that cannot sync at all.
func syncFile(file *os.File) error {
	err := file.Sync()
	if errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

// syncFolder makes a rename outlast a power cut, where the system can. Windows cannot.
func syncFolder(folder string) {
	file, err := os.Open(folder)
	if err == nil {
		_ = file.Sync()
		_ = file.Close()
	}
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
