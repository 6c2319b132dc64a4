package output

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"

	"unique-cli/internal/text/layout"
	"unique-cli/internal/text/words"
)

const (
	// bufferSize lets a long listing go out in few system calls.
	bufferSize = 32 << 10
	// columnGap is the spaces between two columns.
	columnGap = 2
)

// Format is a value of -o.
type Format string

// The formats.
const (
	Text  Format = "text"
	JSON  Format = "json"
	JSONL Format = "jsonl"
	CSV   Format = "csv"
	Paths Format = "paths"
	IDs   Format = "ids"
	// Sources is the official CLI's text, from which the platform's agents cite.
	Sources Format = "sources"
)

// Formats lists the values of -o.
func Formats() []string { return []string{"text", "json", "jsonl", "csv", "paths", "ids", "sources"} }

// Options say how one command prints.
type Options struct {
	Format Format
	// Null ends paths and ids with NUL, and leaves them unescaped.
	Null     bool
	Terminal bool
	Palette  Palette
	// FormatChosen is set if a flag has chosen the Format.
	FormatChosen bool
	// Width and Height are those of the terminal.
	Width, Height int
	// Numbered is set at the prompt, where a list on the screen gives each file its %N.
	Numbered bool
}

// Printer is standard output for one command. Write errors surface in Close.
type Printer struct {
	Options
	target  io.Writer
	out     *bufio.Writer
	console *Console

	pager *Pager
	held  bytes.Buffer
	// afterwards holds the notes that a pager would hide.
	afterwards []func()
}

// NewPrinter prints to w.
func NewPrinter(w io.Writer, console *Console, options Options) *Printer {
	p := &Printer{Options: options, target: w, console: console}
	p.out = bufio.NewWriterSize(belowProgress{w, console}, bufferSize)
	return p
}

// belowProgress erases the progress line before each write, so that the two never share a line.
type belowProgress struct {
	io.Writer
	console *Console
}

func (b belowProgress) Write(data []byte) (n int, err error) {
	b.console.Above(func() { n, err = b.Writer.Write(data) })
	return n, err
}

// Pager shows output that does not fit a screen of this size.
type Pager struct {
	Width, Height int
	Show          func(io.Reader) error
}

// UsePager holds the output back until Close.
func (p *Printer) UsePager(pager Pager) {
	p.pager = &pager
	p.out.Reset(&p.held)
}

// Write is for bytes that must stay as they are.
func (p *Printer) Write(data []byte) (int, error) { return p.out.Write(data) }

// Line prints text that is already escaped.
func (p *Printer) Line(text string) {
	_, _ = p.out.WriteString(text)
	_ = p.out.WriteByte('\n')
}

// Lines prints lines that have been laid out.
func (p *Printer) Lines(lines ...layout.Line) {
	for _, line := range lines {
		p.Line(p.Palette.Render(line))
	}
}

// Linef prints a line and escapes it.
func (p *Printer) Linef(format string, args ...any) {
	p.Line(layout.Escape(fmt.Sprintf(format, args...)))
}

// Reportf is Linef for a sentence. A terminal gets it broken between words.
func (p *Printer) Reportf(format string, args ...any) {
	if p.ShowsTables() {
		p.Line(wrapMessage(fmt.Sprintf(format, args...), p.Width))
	} else {
		p.Linef(format, args...)
	}
}

// Notef prints a line on the console, after the output so far.
func (p *Printer) Notef(format string, args ...any) {
	p.afterOutput(func() { p.console.Note(fmt.Sprintf(format, args...)) })
}

// Count gives "1 file" or "3 files" for a person. A program gets "1 file(s)", which released scripts may rely on.
func (p *Printer) Count(n int, noun string) string {
	if p.Terminal && p.Format == Text {
		return words.Count(n, noun)
	}
	return fmt.Sprintf("%d %s(s)", n, noun)
}

// Error prints an error on the console, after the output so far.
func (p *Printer) Error(err error) { p.afterOutput(func() { p.console.Error(err) }) }

func (p *Printer) afterOutput(show func()) {
	_ = p.Flush()
	if p.held.Len() > 0 {
		p.afterwards = append(p.afterwards, show)
	} else {
		show()
	}
}

// Flush passes on what is buffered.
func (p *Printer) Flush() error { return p.out.Flush() }

// Close ends the output.
func (p *Printer) Close() error {
	err := p.Flush()
	p.console.Above(func() {}) // erases the progress line
	if p.pager != nil && p.pager.overflows(p.held.String()) {
		if err := p.pager.Show(bytes.NewReader(p.held.Bytes())); err != nil {
			p.console.Note("the pager failed: " + err.Error())
		} else {
			p.held.Reset()
		}
	}
	if p.held.Len() > 0 {
		_, err = p.held.WriteTo(p.target)
	}
	for _, show := range p.afterwards {
		show()
	}
	return err
}

func (pager *Pager) overflows(text string) bool {
	rows := 0
	for line := range strings.Lines(text) {
		rows += 1 + (layout.Width(line)-1)/pager.Width
		if rows >= pager.Height {
			return true
		}
	}
	return false
}

// Columns prints rows with their cells aligned. styleOf may be nil.
func (p *Printer) Columns(rows [][]string, styleOf func(row, column int) layout.Style) {
	var widths []int
	for _, row := range rows {
		for column, cell := range row {
			if column == len(widths) {
				widths = append(widths, 0)
			}
			widths[column] = max(widths[column], layout.Width(layout.Escape(cell)))
		}
	}
	for i, row := range rows {
		var line strings.Builder
		padding := 0
		for column, cell := range row {
			style := layout.Plain
			if styleOf != nil {
				style = styleOf(i, column)
			}
			if cell != "" {
				line.WriteString(strings.Repeat(" ", padding) + p.Palette.Paint(style, cell))
				padding = 0
			}
			padding += widths[column] - layout.Width(layout.Escape(cell)) + columnGap
		}
		p.Line(line.String())
	}
}

// Pages reports whether long output goes through a pager.
func (p *Printer) Pages() bool { return p.pager != nil }
