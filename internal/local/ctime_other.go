//go:build !linux && !darwin

package local

import "io/fs"

func changeTime(fs.FileInfo) int64 { return 0 }
