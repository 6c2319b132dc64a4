//go:build unix

package manifest

import "syscall"

// noFollow also refuses a link that was made after checkPaths looked.
const noFollow = syscall.O_NOFOLLOW
