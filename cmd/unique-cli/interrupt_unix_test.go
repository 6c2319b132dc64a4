//go:build unix

package main

import "os"

func sendSignal(process *os.Process, signal os.Signal) error { return process.Signal(signal) }
