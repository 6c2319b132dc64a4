package localfiles

import (
	"io/fs"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The modes are those that package os gives, since a test cannot make a file of OneDrive.
func TestReparsePointsAreFilesFoldersOrLinks(t *testing.T) {
	const reparse, folder = syscall.FILE_ATTRIBUTE_REPARSE_POINT, syscall.FILE_ATTRIBUTE_DIRECTORY
	for name, c := range map[string]struct {
		mode       fs.FileMode
		attributes uint32
		want       fs.FileMode
	}{
		"file":            {0, 0, 0},
		"folder":          {fs.ModeDir, folder, fs.ModeDir},
		"OneDrive file":   {fs.ModeIrregular, reparse, 0},
		"OneDrive folder": {fs.ModeDir | fs.ModeIrregular, reparse | folder, fs.ModeDir},
		"junction":        {fs.ModeIrregular, reparse | folder, fs.ModeSymlink},
		"link":            {fs.ModeSymlink, reparse, fs.ModeSymlink},
		"socket":          {fs.ModeSocket, reparse, fs.ModeSocket},
	} {
		disk := fstest.MapFS{name: {Mode: c.mode | 0o666, Sys: &syscall.Win32FileAttributeData{FileAttributes: c.attributes}}}
		entries, err := disk.ReadDir(".")
		require.NoError(t, err)
		assert.Equal(t, c.want, TypeOfEntry(entries[0]), name)
	}
}
