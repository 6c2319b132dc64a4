//go:build !unix

package disk

import "os"

// mayCreateIn has to try, because a folder's mode says nothing of its access list.
func mayCreateIn(dir string) bool {
	probe, err := os.CreateTemp(dir, temporaryPattern)
	if err != nil {
		return false
	}
	_ = probe.Close()
	_ = os.Remove(probe.Name())
	return true
}
