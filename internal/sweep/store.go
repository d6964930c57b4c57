package sweep

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// docs/sweeps.md describes the format. Each process appends to a journal of its own, so a store
// needs no locks, which network file systems do not always have.
const (
	storeFormat   = "rpslua sweep"
	storeVersion  = 1
	journalSuffix = ".cases"
	// syncDelay is the longest that a case waits to reach the disk. A killed process loses none.
	syncDelay = 200 * time.Millisecond
)

// header is the first line of a journal.
type header struct {
	Format  string            `json:"format"`
	Version int               `json:"version"`
	Code    map[string]string `json:"code"`
}

// Store is a folder of finished cases.
type Store struct {
	Folder string
	// Code identifies what computes the cases, part by part. With Trust, cases from other code are used too.
	Code  map[string]string
	Trust bool

	// read is how far each journal has been read.
	read map[string]*bookmark

	mutex   sync.Mutex
	journal *os.File
	written bool
	syncing *time.Timer
	failure error
}

type bookmark struct {
	offset int64
	line   int
	// differences are the parts in which the journal's code is not the store's.
	differences []string
}

// load passes on the cases that are new since the last call.
func (s *Store) load(found func(key string, o Outcome), warn func(string)) error {
	if s.read == nil {
		if err := os.MkdirAll(s.Folder, 0o777); err != nil {
			return fmt.Errorf("cannot use %s as a store: %w; name a folder that you can write to", s.Folder, err)
		}
		s.read = map[string]*bookmark{}
	}
	files, err := os.ReadDir(s.Folder)
	if err != nil {
		return fmt.Errorf("cannot read the store: %w", err)
	}
	for _, file := range files {
		// macOS leaves ._NAME beside a file on foreign disks.
		if name := file.Name(); strings.HasSuffix(name, journalSuffix) && name[0] != '.' {
			if err := s.loadJournal(filepath.Join(s.Folder, name), found, warn); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Store) loadJournal(path string, found func(string, Outcome), warn func(string)) error {
	file, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil // its process has removed it, since it was empty
	} else if err != nil {
		return fmt.Errorf("cannot read the store: %w", err)
	}
	defer func() { _ = file.Close() }()
	mark := cmp.Or(s.read[path], &bookmark{})
	s.read[path] = mark
	lines, damaged := bufio.NewReader(io.NewSectionReader(file, mark.offset, 1<<62)), 0
	for {
		line, err := lines.ReadString('\n')
		if errors.Is(err, io.EOF) { // a line without its end is being written, or its process was killed
			break
		} else if err != nil {
			return fmt.Errorf("cannot read the store: %w", err)
		}
		mark.offset, mark.line = mark.offset+int64(len(line)), mark.line+1
		if line = strings.TrimRight(line, "\r\n"); mark.line == 1 {
			if mark.differences, err = s.compare(path, line); err != nil {
				return err
			}
			continue
		}
		switch key, outcome, ok := parseRecord(line); {
		case !ok:
			damaged = cmp.Or(damaged, mark.line)
		case mark.differences == nil, s.Trust && outcome.Status == Done:
			found(key, outcome)
		case outcome.Status == Done:
			return fmt.Errorf("the store %s holds results of other code or another model: it differs in %s. "+
				"Name another `store`, or delete this one to start afresh; if its results still hold, add `trust_store = true`", s.Folder, enumerate(mark.differences))
		}
	}
	if damaged > 0 {
		warn(fmt.Sprintf("%s is damaged at line %d; the cases that cannot be read count as not done", path, damaged))
	}
	return nil
}

// compare checks a journal's header, and lists where its code differs.
func (s *Store) compare(path, line string) ([]string, error) {
	var h header
	err := json.Unmarshal([]byte(line), &h)
	if h.Format == storeFormat && h.Version > storeVersion {
		return nil, fmt.Errorf("%s is in version %d of the format, and this rpslua reads version %d; use a newer rpslua, or name another `store`", path, h.Version, storeVersion)
	} else if err != nil || h.Format != storeFormat || h.Version < 1 {
		return nil, fmt.Errorf("%s is not a file of a sweep, or its first line is damaged; move it out of the store", path)
	}
	return differences(h.Code, s.Code), nil
}

func differences(a, b map[string]string) (names []string) {
	all := map[string]string{}
	maps.Copy(all, a)
	maps.Copy(all, b)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if a[name] != b[name] {
			names = append(names, name)
		}
	}
	return names
}

func enumerate(names []string) string {
	if len(names) > 6 {
		return strings.Join(names[:6], ", ") + ", …"
	}
	return strings.Join(names, ", ")
}

func formatRecord(key string, o Outcome) string {
	body := key + "\tdone\t" + o.Text
	if o.Status == Failed {
		body = key + "\tfailed\t" + strconv.Quote(o.Text)
	}
	return checksum(body) + "\t" + body + "\n"
}

func checksum(body string) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(body))) }

func parseRecord(line string) (key string, o Outcome, ok bool) {
	sum, body, _ := strings.Cut(line, "\t")
	fields := strings.Split(body, "\t")
	if len(fields) != 3 || sum != checksum(body) {
		return "", o, false
	} else if fields[1] == "done" {
		return fields[0], Outcome{Done, strings.Clone(fields[2])}, true
	}
	message, err := strconv.Unquote(fields[2])
	return fields[0], Outcome{Failed, message}, err == nil && fields[1] == "failed"
}

// uniqueName sorts by time, so that the last failure of a case is read last.
func uniqueName() string {
	return fmt.Sprintf("%s-%08x", time.Now().UTC().Format("20060102-150405.000"), rand.Uint32())
}

// begin starts this process's journal.
func (s *Store) begin() error {
	line, err := json.Marshal(header{storeFormat, storeVersion, s.Code})
	if err != nil {
		return err
	}
	s.journal, err = os.OpenFile(filepath.Join(s.Folder, uniqueName()+journalSuffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cannotWrite(err)
	}
	if _, err = s.journal.Write(append(line, '\n')); err != nil {
		s.failure = err
		return s.end()
	}
	return nil
}

func cannotWrite(err error) error {
	return fmt.Errorf("cannot write to the store: %w; make room or allow writing, and run again: the cases that it holds are safe", err)
}

// add keeps a case. It is safe for concurrent use.
func (s *Store) add(key string, o Outcome) error {
	record := formatRecord(key, o)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.failure == nil {
		_, s.failure = s.journal.WriteString(record)
	}
	if s.failure != nil {
		return cannotWrite(s.failure)
	}
	if s.written = true; s.syncing == nil {
		s.syncing = time.AfterFunc(syncDelay, s.syncLater)
	}
	return nil
}

func (s *Store) syncLater() {
	s.mutex.Lock()
	journal := s.journal
	s.syncing = nil
	s.mutex.Unlock()
	if err := syncFile(journal); err != nil && !errors.Is(err, os.ErrClosed) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.failure = cmp.Or(s.failure, err)
	}
}

// syncFile allows for the network file systems that cannot sync at all.
func syncFile(file *os.File) error {
	if err := file.Sync(); !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}

// end closes the journal, and removes it if it holds no case.
func (s *Store) end() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.syncing != nil {
		s.syncing.Stop()
	}
	err := cmp.Or(s.failure, syncFile(s.journal), s.journal.Close())
	if !s.written {
		_ = os.Remove(s.journal.Name()) // an empty journal does no harm
	}
	if err != nil {
		return cannotWrite(err)
	}
	return nil
}
