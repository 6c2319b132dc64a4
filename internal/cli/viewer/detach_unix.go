//go:build unix

package viewer

import "syscall"

// detached keeps a Ctrl-C at the prompt, or the closing of the terminal, from ending the viewer.
func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
