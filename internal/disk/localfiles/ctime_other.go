//go:build !linux && !darwin

package localfiles

import "io/fs"

// ChangeTime is 0 where a listing of a directory does not give one.
func ChangeTime(fs.FileInfo) int64 { return 0 }

func inodeOf(fs.FileInfo) uint64 { return 0 }
