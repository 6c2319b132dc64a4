// Command unique-cli treats a Unique AI knowledge base as a file system.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/mattn/go-colorable"

	"unique-cli/internal/cli"
	"unique-cli/internal/heap"
)

// version is set by the Makefile, and empty after a plain go build.
var version string

func main() {
	heap.Restrain()
	colorable.EnableColorsStdout(nil) // a Windows console needs to be asked
	// A reader that leaves, as head does, must not kill us in the middle of a change.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends us at once
	os.Exit(cli.Run(ctx, chooseVersion(version, debug.ReadBuildInfo), os.Args[1:], cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}))
}
