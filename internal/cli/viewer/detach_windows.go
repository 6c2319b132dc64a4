package viewer

import "syscall"

// detached keeps a Ctrl-C at the prompt from ending the viewer.
func detached() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}
