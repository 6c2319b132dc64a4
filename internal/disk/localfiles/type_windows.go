package localfiles

import (
	"io/fs"
	"syscall"
)

// TypeOf gives the type bits of a file: 0 for a regular one. Go calls nearly everything with a
// reparse point irregular. That includes the files and folders that OneDrive keeps, which read
// like any others, and junctions, which are links to folders.
func TypeOf(info fs.FileInfo) fs.FileMode {
	bits := info.Mode().Type()
	data, ok := info.Sys().(*syscall.Win32FileAttributeData)
	if bits == fs.ModeIrregular && ok && data.FileAttributes&syscall.FILE_ATTRIBUTE_DIRECTORY != 0 {
		return fs.ModeSymlink // Go withholds ModeDir from a folder that stands for another
	}
	return bits &^ fs.ModeIrregular
}
