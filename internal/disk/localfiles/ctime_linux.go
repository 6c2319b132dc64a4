package localfiles

import (
	"io/fs"
	"syscall"
)

// ChangeTime shows an edit whose tool kept the size and put back the modification time.
func ChangeTime(info fs.FileInfo) int64 { return info.Sys().(*syscall.Stat_t).Ctim.Nano() }

func inodeOf(info fs.FileInfo) uint64 { return info.Sys().(*syscall.Stat_t).Ino }
