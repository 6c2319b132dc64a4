package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/creack/pty"

	"unique-cli/internal/testutil/apitest"
)

// job is a command that can be run many times.
type job struct {
	args, env []string
	// stdin names a file.
	stdin string
	// mayFail allows the exit code 1 of a tool that found nothing.
	mayFail bool
	// onTerminal sends the output to a pseudo-terminal, and drops it.
	onTerminal bool
}

// ours runs the binary with folders of its own, against server if that is not nil.
func (b *bench) ours(server *apitest.Server, args ...string) job {
	base := "http://127.0.0.1:1"
	if server != nil {
		base = server.URL
	}
	return job{args: append([]string{b.binary}, args...), env: []string{
		"XDG_CACHE_HOME=" + filepath.Join(b.scratch, "cache"), "XDG_STATE_HOME=" + filepath.Join(b.scratch, "state"), "XDG_CONFIG_HOME=" + b.scratch,
		"UNIQUE_API_BASE=" + base, "UNIQUE_API_KEY=key", "UNIQUE_APP_ID=app", "UNIQUE_USER_ID=user", "UNIQUE_COMPANY_ID=company",
	}}
}

func (j job) run() (output string, took time.Duration, err error) {
	cmd := exec.Command(j.args[0], j.args[1:]...)
	cmd.Env = append(os.Environ(), j.env...)
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if j.stdin != "" {
		f, err := os.Open(j.stdin)
		if err != nil {
			return "", 0, err
		}
		defer f.Close()
		cmd.Stdin = f
	}
	if j.onTerminal {
		screen, terminal, err := pty.Open()
		if err != nil {
			return "", 0, err
		}
		defer screen.Close()
		defer terminal.Close()
		go func() { _, _ = io.Copy(io.Discard, screen) }()
		cmd.Stdout = terminal
		cmd.Env = append(cmd.Env, "PAGER=")
	}
	start := time.Now()
	if err = cmd.Run(); err != nil && (!j.mayFail || cmd.ProcessState.ExitCode() != 1) {
		return "", 0, fmt.Errorf("%s: %w: %s", strings.Join(j.args, " "), err, &stderr)
	}
	return stdout.String(), time.Since(start), nil
}

// race runs the jobs in turns after one warm-up, and gives each one's median in milliseconds.
func race(rounds int, jobs ...job) ([]float64, error) {
	times := make([][]float64, len(jobs))
	for round := range rounds + 1 {
		for i, j := range jobs {
			_, took, err := j.run()
			if err != nil {
				return nil, err
			}
			if round > 0 { // round 0 is the warm-up
				times[i] = append(times[i], took.Seconds()*1000)
			}
		}
	}
	medians := make([]float64, len(jobs))
	for i := range jobs {
		slices.Sort(times[i])
		medians[i] = times[i][rounds/2]
	}
	return medians, nil
}

func need(tools ...string) error {
	for _, tool := range tools {
		if _, err := exec.LookPath(tool); err != nil {
			return fmt.Errorf("%w: %s is not installed", errSkipped, tool)
		}
	}
	return nil
}

const peakMemoryArg = "--peak-memory"

// peakMemory gives a job's peak resident memory in MB. A small process starts
// it, because Linux counts the memory of the parent into a child's peak.
func (j job) peakMemory() (float64, error) {
	self, err := os.Executable()
	if err != nil {
		return 0, err
	}
	j.args = append([]string{self, peakMemoryArg}, j.args...)
	output, _, err := j.run()
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(strings.TrimSpace(output), 64)
}

func printPeakMemory(args []string) error {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Stdin, cmd.Stderr = os.Stdin, os.Stderr
	if err := cmd.Run(); err != nil {
		return err
	}
	bytes, err := peakBytes(cmd.ProcessState)
	fmt.Println(float64(bytes) / 1e6)
	return err
}
