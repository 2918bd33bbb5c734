package outfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// Scratch owns a run's temporary files, so that an interrupt can remove them whatever the run is blocked on.
// The zero value is ready, and it is safe for concurrent use.
type Scratch struct {
	mu     sync.Mutex
	files  []*os.File
	closed bool
}

// Create creates a temporary file in a folder, open for reading and writing.
func (s *Scratch) Create(dir string, perm fs.FileMode) (*os.File, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, errors.New("interrupted")
	}
	// Unlike os.CreateTemp, this lets the umask decide who may read a report.
	f, err := os.OpenFile(filepath.Join(dir, ".mccheck-"+rand.Text()+".tmp"), os.O_RDWR|os.O_CREATE|os.O_EXCL, perm)
	if err != nil {
		return nil, err
	}
	s.files = append(s.files, f)
	return f, nil
}

// Close removes the files that still have their temporary names, and refuses new ones.
func (s *Scratch) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range s.files {
		discard(f)
	}
	s.files, s.closed = nil, true
}

func discard(f *os.File) {
	f.Close()
	os.Remove(f.Name())
}
