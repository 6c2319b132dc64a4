package container

import (
	"errors"
	"io"

	"github.com/richardlehane/mscfb"
)

const (
	// maxCompoundIndex bounds what is read to open a compound file. It has room for 130,000
	// streams, each of which costs the library memory and a level of recursion.
	maxCompoundIndex = 16 << 20
	// compoundReadSize keeps reads short, since the library's time for one grows with the square of its size.
	compoundReadSize = 16 << 10
)

var errDamagedCompound = errors.New("it is damaged, or not what its name says")

// OpenCompound opens Microsoft's old container, in bounded time and memory whatever it claims to hold.
func OpenCompound(file *io.SectionReader) (*mscfb.Reader, error) {
	source := &compoundSource{file: file}
	compound, err := mscfb.New(source)
	if err != nil {
		return nil, errDamagedCompound
	}
	source.isOpen = true
	return compound, nil
}

// compoundSource holds the library to maxCompoundIndex until the file is open.
type compoundSource struct {
	file      io.ReaderAt
	indexSize int
	isOpen    bool
}

func (s *compoundSource) ReadAt(p []byte, offset int64) (int, error) {
	if !s.isOpen {
		s.indexSize += len(p)
	}
	if s.indexSize > maxCompoundIndex {
		return 0, errDamagedCompound
	}
	return s.file.ReadAt(p, offset)
}

// CompoundStream reads a stream of a compound file in short pieces.
type CompoundStream struct{ File *mscfb.File }

// Read fills only the start of a long p.
func (s CompoundStream) Read(p []byte) (int, error) {
	return s.File.Read(p[:min(len(p), compoundReadSize)])
}
