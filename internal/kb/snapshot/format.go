package snapshot

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"unsafe"

	"golang.org/x/sync/errgroup"
)

// A file is the magic, the length and checksum of a JSON table of contents, that
// table, and then each column as it is in memory. Any change to the columns or
// to how fuzzy splits words needs a new version in the magic.
const (
	magic        = "unique-cli snapshot 3\n"
	uint32Size   = 4
	preludeSize  = len(magic) + 2*uint32Size
	maxTableSize = 1 << 20
)

var errDamaged = errors.New("the snapshot is damaged")

type contents struct {
	Header  Header
	Lengths []int64
	Sums    []uint32
}

// columns lists what a need reads, in the order of the file.
func (s *Snapshot) columns(need Need) []*string {
	columns := []*string{
		(*string)(&s.folderIDs), (*string)(&s.folderNames), (*string)(&s.parents), (*string)(&s.folderEnds),
		(*string)(&s.names), (*string)(&s.fileFolders),
		(*string)(&s.index.Words), (*string)(&s.index.Letters), (*string)(&s.index.Files), (*string)(&s.index.Folders),
	}
	if need >= Details {
		columns = append(columns, (*string)(&s.folderCreated), (*string)(&s.folderUpdated),
			(*string)(&s.ids), (*string)(&s.keys), (*string)(&s.sizes), (*string)(&s.mimeTypes), (*string)(&s.created), (*string)(&s.updated))
	}
	if need >= Metadata {
		columns = append(columns, (*string)(&s.metadata), (*string)(&s.urls))
	}
	return columns
}

func (s *Snapshot) writeTo(w io.Writer) error {
	table := contents{Header: s.Header}
	for _, column := range s.columns(Metadata) {
		table.Lengths = append(table.Lengths, int64(len(*column)))
		table.Sums = append(table.Sums, crc32.ChecksumIEEE(unsafe.Slice(unsafe.StringData(*column), len(*column))))
	}
	encoded, err := json.Marshal(table)
	if err != nil {
		return err
	}
	prelude := binary.LittleEndian.AppendUint32([]byte(magic), uint32(len(encoded)))
	prelude = binary.LittleEndian.AppendUint32(prelude, crc32.ChecksumIEEE(encoded))
	_, err = w.Write(append(prelude, encoded...))
	for _, column := range s.columns(Metadata) {
		if err == nil {
			_, err = io.WriteString(w, *column)
		}
	}
	return err
}

// readContents also gives the offset of the first column.
func readContents(f *os.File) (table contents, offset int64, err error) {
	prelude := make([]byte, preludeSize)
	if _, err := io.ReadFull(f, prelude); err != nil || string(prelude[:len(magic)]) != magic {
		return table, 0, errDamaged
	}
	tableSize := binary.LittleEndian.Uint32(prelude[len(magic):])
	tableSum := binary.LittleEndian.Uint32(prelude[len(magic)+uint32Size:])
	encoded := make([]byte, min(tableSize, maxTableSize))
	if _, err := io.ReadFull(f, encoded); err != nil || crc32.ChecksumIEEE(encoded) != tableSum {
		return table, 0, errDamaged
	}
	if err := json.Unmarshal(encoded, &table); err != nil || len(table.Lengths) != len(new(Snapshot).columns(Metadata)) {
		return table, 0, errDamaged
	}
	offset = int64(preludeSize + len(encoded))
	end := offset
	for _, length := range table.Lengths {
		end += length
	}
	if info, err := f.Stat(); err != nil || info.Size() != end {
		return table, 0, errDamaged
	}
	return table, offset, nil
}

func read(path string, need Need) (*Snapshot, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	table, offset, err := readContents(f)
	if err != nil {
		return nil, err
	}
	s := &Snapshot{Header: table.Header}
	columns := s.columns(need)
	size := int64(0)
	for _, length := range table.Lengths[:len(columns)] {
		size += length
	}
	memory := allocate(size)
	var group errgroup.Group
	for i, column := range columns {
		data := memory[:table.Lengths[i]]
		memory = memory[len(data):]
		start := offset
		offset += table.Lengths[i]
		group.Go(func() error {
			if _, err := f.ReadAt(data, start); err != nil || crc32.ChecksumIEEE(data) != table.Sums[i] {
				return errDamaged
			}
			// Nothing else holds data, so the string never changes. A copy would double the memory.
			*column = unsafe.String(unsafe.SliceData(data), len(data))
			return nil
		})
	}
	return s, group.Wait()
}
