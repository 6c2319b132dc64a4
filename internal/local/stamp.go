package local

import (
	"fmt"
	"io/fs"
	"strings"

	"unique-cli/internal/disk/localfiles"
)

// readersVersion starts every stamp. Raise it when files would be read differently, and each index is rebuilt.
const readersVersion = 2

// What follows the stamp of a file whose text depends on an option.
const (
	encodingMark  = "\x1fencoding="
	noConvertMark = "\x1funconverted"
)

// newStamp changes when the file does.
func newStamp(target string, info fs.FileInfo) string {
	return fmt.Sprint(readersVersion, " ", target, " ", info.Size(), info.ModTime().UnixNano(), localfiles.ChangeTime(info))
}

func (s *Store) encodingMark() string { return fmt.Sprint(encodingMark, s.options.Reading.Encoding) }

// stampOf is what is stored for a file that has been read.
func (s *Store) stampOf(result extracted) string {
	if result.transient {
		return "" // try again on the next run
	}
	stamp := result.stamp
	if result.dependsOnEncoding {
		stamp += s.encodingMark()
	}
	if result.mayNeedConverting {
		stamp += noConvertMark
	}
	return stamp
}

// isCurrent reports that reading the file again would change nothing. Text that was
// converted once stays, also in a run without --convert, since converting is slow.
func (s *Store) isCurrent(stored, now string) bool {
	marks, isSameFile := strings.CutPrefix(stored, now)
	if !isSameFile || marks == "" {
		return isSameFile
	}
	marks, unconverted := strings.CutSuffix(marks, noConvertMark)
	return (marks == "" || marks == s.encodingMark()) && (!unconverted || !s.options.Reading.Convert)
}
