//go:build !windows

package localfiles

import "io/fs"

// TypeOf gives the type bits of a file: 0 for a regular one.
func TypeOf(info fs.FileInfo) fs.FileMode { return info.Mode().Type() }
