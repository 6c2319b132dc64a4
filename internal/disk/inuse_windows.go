package disk

import (
	"errors"
	"syscall"
)

// refusalInUse gives the cause within err, if it is one that an open file brings about.
func refusalInUse(err error) error {
	const sharingViolation = syscall.Errno(32)
	cause, _ := errors.AsType[syscall.Errno](err)
	if cause == syscall.ERROR_ACCESS_DENIED || cause == sharingViolation {
		return cause
	}
	return nil
}
