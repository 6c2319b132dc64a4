package main

import (
	"os"
	"syscall"
	"testing"

	"unique-cli/internal/extract"

	"github.com/stretchr/testify/require"
)

// sendSignal does to one process what a console does to all of its own: it starts a thread there at CtrlRoutine.
// The usual call, GenerateConsoleCtrlEvent, needs a console, and a test may have none.
func sendSignal(process *os.Process, signal os.Signal) error {
	const allAccess = 0x1fffff
	event := uintptr(syscall.CTRL_BREAK_EVENT)
	if signal == syscall.SIGTERM {
		event = syscall.CTRL_CLOSE_EVENT
	}
	handle, err := syscall.OpenProcess(allAccess, false, uint32(process.Pid))
	if err != nil {
		return err
	}
	defer syscall.CloseHandle(handle)
	kernel := syscall.NewLazyDLL("kernel32.dll") // it has the same address in every process
	thread, _, err := kernel.NewProc("CreateRemoteThread").Call(uintptr(handle), 0, 0, kernel.NewProc("CtrlRoutine").Addr(), event, 0, 0)
	if thread == 0 {
		return err
	}
	defer syscall.CloseHandle(syscall.Handle(thread))
	if event == syscall.CTRL_CLOSE_EVENT {
		return nil // Go keeps this thread until the process ends
	}
	_, err = syscall.WaitForSingleObject(syscall.Handle(thread), syscall.INFINITE)
	return err
}

// A console sends Ctrl-C to the workers too, also to one that waits at the prompt for the next PDF.
func TestThePDFWorkerOutlivesACtrlC(t *testing.T) {
	worker := program(t.TempDir(), extract.WorkerArg, "")
	requests, err := worker.StdinPipe()
	require.NoError(t, err)
	replies, _ := background(t, worker)
	require.True(t, replies.Scan(), "it says when it is ready")

	require.NoError(t, sendSignal(worker.Process, os.Interrupt))
	const requestSize = 16 // all zeros ask it to read an empty file
	_, err = requests.Write(make([]byte, requestSize))
	require.NoError(t, err)
	require.True(t, replies.Scan(), "it still answers")
}
