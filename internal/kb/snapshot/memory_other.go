//go:build !linux

package snapshot

func allocate(size int64) []byte { return make([]byte, size) }
