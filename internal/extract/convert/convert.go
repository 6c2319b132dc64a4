// Package convert reads what needs another program: pictures with Tesseract, and Office's binary formats
// with LibreOffice.
package convert

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/reading"
)

// maxTime is how long a converter may take for one file, or for one page of a PDF.
const maxTime = 5 * time.Minute

// maxConverters is how many run at once. Each takes a core and some hundred MiB.
const maxConverters = 3

// ErrNoConverter is wrapped by the error for a file that needs a program which is not installed.
var ErrNoConverter = errors.New("is not installed")

// Runner runs the other programs for all files, a few at a time.
type Runner struct {
	// turns holds a token for each program that runs.
	turns chan struct{}
}

// NewRunner starts nothing yet.
func NewRunner() *Runner { return &Runner{turns: make(chan struct{}, maxConverters)} }

// converter is another program, with a private folder to work in.
type converter struct {
	name, program, folder string
}

// findProgram gives the first of some commands and paths that can be run.
func findProgram(name string, places ...string) (string, error) {
	for _, place := range places {
		if program, err := exec.LookPath(place); err == nil {
			return filepath.Abs(program)
		}
	}
	return "", fmt.Errorf("it needs %s, which %w", name, ErrNoConverter)
}

// convert waits for its turn, and runs work with a time limit and a folder of its own.
func (p *Runner) convert(r *reading.Reading, name, program string, work func(context.Context, converter) error) (err error) {
	r.OffTheClock(func() { err = p.inTurn(r.Context(), converter{name: name, program: program}, work) })
	return err
}

func (p *Runner) inTurn(ctx context.Context, c converter, work func(context.Context, converter) error) (err error) {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case p.turns <- struct{}{}:
		defer func() { <-p.turns }()
	}
	if c.folder, err = os.MkdirTemp("", "unique-cli-convert-"); err != nil {
		return err
	}
	defer os.RemoveAll(c.folder)
	if c.folder, err = filepath.Abs(c.folder); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, maxTime, fmt.Errorf("%s took longer than the limit of %s", c.name, maxTime))
	defer cancel()
	return work(ctx, c)
}

// save puts a file into the converter's folder.
func (c converter) save(name string, content io.Reader) error {
	path := filepath.Join(c.folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}

// run gives what the program prints. Nothing that it has started outlives it.
func (c converter) run(ctx context.Context, args ...string) (string, error) {
	var printed boundedOutput
	command := exec.CommandContext(ctx, c.program, args...)
	command.Dir = c.folder
	command.Env = c.environment()
	command.Stdout = &printed
	command.WaitDelay = time.Second
	err := runWithChildren(command)
	switch {
	case ctx.Err() != nil:
		return "", context.Cause(ctx)
	case printed.overflowed:
		return "", body.ErrTooMuchText
	case err != nil:
		return "", fmt.Errorf("%s could not read it: %w", c.name, err)
	}
	return printed.kept.String(), nil
}

// environment holds only what the programs need to start, and so none of the user's secrets.
func (c converter) environment() []string {
	// Tesseract's threads only slow it down when several copies run.
	variables := []string{"OMP_THREAD_LIMIT=1"}
	for _, name := range []string{"HOME", "USERPROFILE", "TMPDIR", "TMP", "TEMP"} {
		variables = append(variables, name+"="+c.folder)
	}
	for _, name := range []string{"PATH", "SYSTEMROOT", "TESSDATA_PREFIX"} {
		if value, isSet := os.LookupEnv(name); isSet {
			variables = append(variables, name+"="+value)
		}
	}
	return variables
}

type boundedOutput struct {
	kept       bytes.Buffer
	overflowed bool
}

func (o *boundedOutput) Write(data []byte) (int, error) {
	if o.kept.Len()+len(data) > body.MaxTextSize {
		o.overflowed = true
		return 0, body.ErrTooMuchText
	}
	return o.kept.Write(data)
}
