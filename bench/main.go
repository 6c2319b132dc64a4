// Command bench measures the built binary beside the tools that it is compared
// with. docs/performance.md has the method. It contacts loopback only.
package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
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
		return errors.New("usage: bench BINARY [PART...]")
	}
	scratch, err := os.MkdirTemp("", "unique-cli-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	b := &bench{binary: args[0], release: os.Getenv("RELEASE"), scratch: scratch}
	var names []string
	for _, part := range b.parts() {
		names = append(names, part.name)
	}
	for _, name := range args[1:] {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no part %q; the parts are %s", name, strings.Join(names, ", "))
		}
	}
	for _, part := range b.parts() {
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
	// release is the binary of the last release, or empty.
	release string
	missed  int
}

type part struct {
	name    string
	measure func() error
}

func (b *bench) parts() []part {
	return []part{
		{"search", b.search},
		{"latency", b.latency},
		{"ranking", b.ranking},
		{"crawl", b.crawl},
		{"shape", b.shape},
		{"find", b.find},
		{"cold-memory", b.coldMemory},
		{"results-memory", b.resultsMemory},
		{"browse", b.browse},
		{"reader", b.reader},
		{"grep", b.grep},
		{"grep-text", b.grepText},
		{"transfer", b.transfer},
		{"sync", b.syncUnchanged},
		{"rename", b.syncRename},
		{"round-trip", b.syncRoundTrip},
		{"scifact", b.scifact},
		{"tatqa", b.tatqa},
		{"xquad", b.xquad},
		{"documents", b.documents},
		{"questions", b.questions},
		{"two-words", b.twoWords},
		{"small-files", b.smallFiles},
	}
}

func (b *bench) atMost(what string, value, target float64) {
	b.judge(fmt.Sprintf("%s: %g (target: at most %g)", what, math.Round(value*100)/100, target), value <= target)
}

func (b *bench) atLeast(what string, value, target float64) {
	b.judge(fmt.Sprintf("%s: %.3f (target: at least %g)", what, value, target), value >= target)
}

// againstRelease times each job in turns with its peer, and with the same job of the release if there is one.
func (b *bench) againstRelease(rounds int, contests ...contest) error {
	var ours, release float64
	for _, c := range contests {
		jobs := []job{c.ours, c.peer}
		if b.release != "" {
			jobs = append(jobs, c.release)
		}
		times, err := race(rounds, jobs...)
		if err != nil {
			return err
		}
		fmt.Printf("    %s: %.1f ms; %s %.1f ms\n", c.name, times[0], c.peer.args[0], times[1])
		ours += times[0]
		release += times[len(times)-1]
	}
	if b.release == "" {
		fmt.Println(noRelease)
		return nil
	}
	b.atMost("against the release", ours/release, 1.1)
	return nil
}

const noRelease = "  skipped: set RELEASE to the binary of the last release to compare with it"

// released is a job of ours, run by the release.
func (b *bench) released(j job) job {
	j.args = append([]string{b.release}, j.args[1:]...)
	return j
}

// contest is one task for our binary, for the release, and for the tool that people would use otherwise.
type contest struct {
	name                string
	ours, release, peer job
}

func (b *bench) judge(line string, met bool) {
	if !met {
		line += " MISSED"
		b.missed++
	}
	fmt.Println(" ", line)
}
