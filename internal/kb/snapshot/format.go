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

	"unique-cli/internal/disk/packed"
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

// looseColumn is packed only on its way to the disk. Metadata is most of a
// snapshot, and packing it in memory would hold all of it twice.
type looseColumn struct {
	// Strings is set in a snapshot that was read, and loose in one that was built.
	packed.Strings
	loose []string
}

// At gives the i-th string.
func (c looseColumn) At(i int) string {
	if c.loose != nil {
		return c.loose[i]
	}
	return c.Strings.At(i)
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
		columns = append(columns, (*string)(&s.metadata.Strings), (*string)(&s.urls))
	}
	return columns
}

func (s *Snapshot) writeTo(w io.Writer) error {
	table := contents{Header: s.Header}
	for _, column := range s.columns(Metadata) {
		var sum checksum
		if err := s.writeColumn(&sum, column); err != nil {
			return err
		}
		table.Lengths = append(table.Lengths, sum.length)
		table.Sums = append(table.Sums, sum.crc)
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
			err = s.writeColumn(w, column)
		}
	}
	return err
}

func (s *Snapshot) writeColumn(w io.Writer, column *string) error {
	if column == (*string)(&s.metadata.Strings) && s.metadata.loose != nil {
		return packed.WriteStrings(w, s.metadata.loose)
	}
	_, err := w.Write(unsafe.Slice(unsafe.StringData(*column), len(*column)))
	return err
}

// checksum measures what is written to it.
type checksum struct {
	length int64
	crc    uint32
}

func (c *checksum) Write(data []byte) (int, error) {
	c.length += int64(len(data))
	c.crc = crc32.Update(c.crc, crc32.IEEETable, data)
	return len(data), nil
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
