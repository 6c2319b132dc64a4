//go:build !linux && !darwin

package dirsync

// birthTime is 0, which stands for unknown.
func birthTime(string) int64 { return 0 }
