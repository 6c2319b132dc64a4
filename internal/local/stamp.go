package local

import (
	"fmt"
	"strings"
)

// What follows the stamp of a file whose text depends on an option.
const (
	encodingMark  = "\x1fencoding="
	noConvertMark = "\x1funconverted"
)

func (s *Store) encodingMark() string { return fmt.Sprint(encodingMark, s.options.Reading.Encoding) }

// stampOf is what is stored for a file that has been read.
func (s *Store) stampOf(result extracted) string {
	if result.transient {
		return "" // try again on the next run
	}
	stamp := result.Stamp
	if result.dependsOnEncoding {
		stamp += s.encodingMark()
	}
	if result.mayNeedConverting {
		stamp += noConvertMark
	}
	return stamp
}

// IsCurrent reports that reading the file again would change nothing. Text that was
// converted once stays, also in a run without --convert, since converting is slow.
func (x Index) IsCurrent(stored, now string) bool {
	s := x.store
	marks, isSameFile := strings.CutPrefix(stored, now)
	if !isSameFile || marks == "" {
		return isSameFile
	}
	marks, unconverted := strings.CutSuffix(marks, noConvertMark)
	return (marks == "" || marks == s.encodingMark()) && (!unconverted || !s.options.Reading.Convert)
}
