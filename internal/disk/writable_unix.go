//go:build unix

package disk

import "syscall"

func mayCreateIn(dir string) bool {
	const writeAndEnter = 0o3 // W_OK and X_OK of access(2)
	return syscall.Access(dir, writeAndEnter) == nil
}
