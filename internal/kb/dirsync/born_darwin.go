package dirsync

import "golang.org/x/sys/unix"

// birthTime is in nanoseconds, and 0 if the drive does not keep it.
func birthTime(path string) int64 {
	var stat unix.Stat_t
	if err := unix.Lstat(path, &stat); err != nil {
		return 0
	}
	return stat.Btim.Nano()
}
