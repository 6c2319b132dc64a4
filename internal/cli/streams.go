package cli

import (
	"context"
	"io"
	"os"

	"golang.org/x/term"
)

// Streams are the program's standard input, output and error.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

func isTerminal[Stream any](stream Stream) bool {
	f, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// The size of a classic terminal, for a stream that does not tell its own.
const defaultWidth, defaultHeight = 80, 24

func screenSize(w io.Writer) (width, height int) {
	if f, ok := w.(*os.File); ok {
		if width, height, err := term.GetSize(int(f.Fd())); err == nil && width > 0 && height > 0 {
			return width, height
		}
	}
	return defaultWidth, defaultHeight
}

// widthOf gives nil unless w is a terminal.
func widthOf(w io.Writer) func() int {
	if !isTerminal(w) {
		return nil
	}
	return func() int {
		width, _ := screenSize(w)
		return width
	}
}

// interruptibleReader lets Ctrl-C end a read that would wait for ever.
type interruptibleReader struct {
	ctx context.Context
	r   io.Reader
}

func (r interruptibleReader) Read(p []byte) (int, error) {
	var n int
	var err error
	done := make(chan struct{})
	buffer := make([]byte, len(p)) // the read may outlive this call, and must not write to p then
	go func() {
		defer close(done)
		n, err = r.r.Read(buffer)
	}()
	select {
	case <-done:
		return copy(p, buffer[:n]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}
