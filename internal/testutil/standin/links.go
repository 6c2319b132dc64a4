package standin

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

// CanLink reports whether tests can make symbolic links. Windows
// grants that only to some users, and Wine 8 reports success but makes none.
func CanLink(t *testing.T) bool {
	t.Helper()
	link := filepath.Join(t.TempDir(), "link")
	errMade := os.Symlink("target", link)
	_, errFound := os.Lstat(link)
	return errors.Join(errMade, errFound) == nil
}
