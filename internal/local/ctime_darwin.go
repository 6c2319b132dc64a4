package local

import (
	"io/fs"
	"syscall"
)

// changeTime shows an edit whose tool kept the size and put back the modification time.
func changeTime(info fs.FileInfo) int64 { return info.Sys().(*syscall.Stat_t).Ctimespec.Nano() }
