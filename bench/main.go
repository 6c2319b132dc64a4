// Command bench measures the built binary beside the tools that it is compared
// with. docs/performance.md has the method. It contacts loopback only.
package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) > 1 && args[0] == peakMemoryArg {
		return printPeakMemory(args[1:])
	}
	if len(args) == 0 {
		return errors.New("usage: bench BINARY [search] [latency] [ranking] [crawl] [find] [grep] [transfer] [documents]")
	}
	scratch, err := os.MkdirTemp("", "unique-cli-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	b := &bench{binary: args[0], scratch: scratch}
	for _, part := range []struct {
		name    string
		measure func() error
	}{
		{"search", b.search}, {"latency", b.latency}, {"ranking", b.ranking}, {"crawl", b.crawl}, {"find", b.find}, {"grep", b.grep}, {"transfer", b.transfer}, {"documents", b.documents},
	} {
		if len(args) > 1 && !slices.Contains(args[1:], part.name) {
			continue
		}
		fmt.Printf("\n%s\n", part.name)
		if err := part.measure(); errors.Is(err, errSkipped) {
			fmt.Println(" ", err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", part.name, err)
		}
	}
	if b.missed > 0 {
		return fmt.Errorf("%d target(s) missed", b.missed)
	}
	return nil
}

var errSkipped = errors.New("skipped")

type bench struct {
	binary, scratch string
	missed          int
}

func (b *bench) atMost(what string, value, target float64) {
	b.judge(fmt.Sprintf("%s: %.2f (target: at most %g)", what, value, target), value <= target)
}

func (b *bench) atLeast(what string, value, target float64) {
	b.judge(fmt.Sprintf("%s: %.3f (target: at least %g)", what, value, target), value >= target)
}

func (b *bench) judge(line string, met bool) {
	if !met {
		line += " MISSED"
		b.missed++
	}
	fmt.Println(" ", line)
}
