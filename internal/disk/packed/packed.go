// Package packed holds lists in one string each, so that a list read from disk
// is ready to use without decoding or allocation.
package packed

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strings"
)

// intSize is the bytes of one number.
const intSize = 4

// writeSize is how many bytes go to the disk at once.
const writeSize = 256 << 10

// Ints is a list of little-endian 32-bit numbers.
type Ints string

// PackInts packs numbers.
func PackInts(numbers []uint32) Ints {
	data := make([]byte, 0, intSize*len(numbers))
	for _, n := range numbers {
		data = binary.LittleEndian.AppendUint32(data, n)
	}
	return Ints(data)
}

// Len is the number of numbers.
func (p Ints) Len() int { return len(p) / intSize }

// At gives the i-th number.
func (p Ints) At(i int) uint32 {
	b := p[intSize*i : intSize*i+intSize]
	return uint32(b[0]) | uint32(b[1])<<8 | uint32(b[2])<<16 | uint32(b[3])<<24
}

// Strings is a list of strings: the offset of each and of the end, then their bytes.
type Strings string

// ErrTooLarge means that offsets of 32 bits do not reach the end of a list.
var ErrTooLarge = errors.New("a column is larger than the limit of 4 GiB")

// PackStrings packs the strings that at gives for 0 to count-1.
func PackStrings(count int, at func(i int) string) (Strings, error) {
	values := make([]string, count)
	for i := range count {
		values[i] = at(i)
	}
	offsets, size, err := offsetsOf(values)
	if err != nil {
		return "", err
	}
	var data strings.Builder
	data.Grow(size)
	data.Write(offsets)
	for _, value := range values {
		data.WriteString(value)
	}
	return Strings(data.String()), nil
}

// WriteStrings writes values as PackStrings would pack them, without a copy of all in memory.
func WriteStrings(w io.Writer, values []string) error {
	offsets, _, err := offsetsOf(values)
	if err != nil {
		return err
	}
	// The writer keeps its first error for Flush.
	buffered := bufio.NewWriterSize(w, writeSize)
	_, _ = buffered.Write(offsets)
	for _, value := range values {
		_, _ = buffered.WriteString(value)
	}
	return buffered.Flush()
}

// offsetsOf gives the start of a packed list, and the size of the whole.
func offsetsOf(values []string) (offsets []byte, size int, err error) {
	offsets = make([]byte, 0, intSize*(len(values)+1))
	end := int64(cap(offsets))
	for _, value := range values {
		offsets = binary.LittleEndian.AppendUint32(offsets, uint32(end))
		end += int64(len(value))
	}
	if end > math.MaxUint32 {
		return nil, 0, ErrTooLarge
	}
	return binary.LittleEndian.AppendUint32(offsets, uint32(end)), int(end), nil
}

// Len is the number of strings.
func (p Strings) Len() int {
	if p == "" {
		return 0
	}
	// The first string starts where the offsets end.
	return int(Ints(p).At(0))/intSize - 1
}

// At gives the i-th string, or "" from a list that was left unread.
func (p Strings) At(i int) string {
	if p == "" {
		return ""
	}
	return string(p[Ints(p).At(i):Ints(p).At(i+1)])
}
