package output

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"unique-cli/internal/kb/scope"
	"unique-cli/internal/progress"
	"unique-cli/internal/text/layout"
)

const (
	// quietStart spares a quick job the flicker of a progress line.
	quietStart = 300 * time.Millisecond
	// redrawInterval looks smooth, and does not flood a slow connection.
	redrawInterval = 100 * time.Millisecond
	// logInterval keeps a log short, and still shows that the job is alive.
	logInterval = 30 * time.Second
	// barCells leaves room for the text on a screen of 80 columns.
	barCells = 20
	// eraseToLineEnd is the terminal's escape sequence for that.
	eraseToLineEnd = "\x1b[K"
)

// Console is standard error: notes, errors and progress. It is safe for concurrent use.
type Console struct {
	// LogsProgress, if set, says whether progress gets lines of its own where it cannot be drawn.
	LogsProgress func() bool

	w io.Writer
	// width is nil unless w is a terminal.
	width func() int

	mu      sync.Mutex
	command string
	palette Palette
	// quiet leaves out the running command's progress, and its notes on waiting.
	quiet bool
	// listener gets the notes and the progress in place of w, while something else has the screen.
	listener *Listener
	drawn    bool
	nextDraw time.Time
	// waiting is the progress that a timer is about to draw.
	waiting *progress.Update
	// latest is the last progress of the running command.
	latest    progress.Update
	estimator progress.Estimator
	nextLog   time.Time
	// said holds the advice and the notes that the running command must not repeat.
	said map[string]bool
}

// NewConsole draws progress only if it is given the terminal's width.
func NewConsole(w io.Writer, width func() int) *Console {
	return &Console{w: w, width: width, said: map[string]bool{}}
}

// Begin readies the console for a command.
func (c *Console) Begin(command, colorMode string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.command = command
	c.quiet = false
	c.palette = NewPalette(colorMode, c.width != nil)
	c.nextDraw = time.Now().Add(quietStart)
	c.latest = progress.Update{}
	c.estimator = progress.Estimator{}
	c.nextLog = time.Time{}
	c.said = map[string]bool{}
}

// Quiet leaves out progress and notes on waiting until the next command, since neither tells of a failure.
func (c *Console) Quiet() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.quiet = true
}

// Listener takes the console's place. Its functions must not use the console.
type Listener struct {
	Note     func(text string)
	Progress func(progress.Update)
}

// Divert hands notes and progress to a listener, until restore is called.
func (c *Console) Divert(listener Listener) (restore func()) {
	set := func(listener *Listener) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.erase()
		c.listener = listener
	}
	set(&listener)
	return func() { set(nil) }
}

// Mute keeps notes and progress from garbling a line that is being typed, until restore is called.
func (c *Console) Mute() (restore func()) {
	return c.Divert(Listener{Note: func(string) {}, Progress: func(progress.Update) {}})
}

// Note prints one line.
func (c *Console) Note(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.note(text)
}

func (c *Console) note(text string) {
	c.erase()
	if c.listener != nil {
		c.listener.Note(text)
		return
	}
	fmt.Fprintln(c.w, c.wrapped(text))
}

// wrapped escapes a message, and on a terminal breaks it between words.
func (c *Console) wrapped(text string) string {
	if c.width == nil {
		return layout.Escape(text)
	}
	return wrapMessage(text, c.width())
}

// wrapMessage indents all lines but the first, so that one message is told from the next.
func wrapMessage(text string, width int) string {
	indent := len(text) - len(strings.TrimLeft(text, " ")) + layout.ColumnGap
	return strings.Join(layout.WrapMessage(layout.Escape(text), width, min(indent, width/2)), "\n")
}

// NoteOnce is Note for a remark that several steps of one command may make.
// A listener gets them all, since it serves many requests within one command.
func (c *Console) NoteOnce(text string) {
	c.mu.Lock()
	isRepeat := c.said[text] && c.listener == nil
	if c.listener == nil {
		c.said[text] = true
	}
	c.mu.Unlock()
	if !isRepeat {
		c.Note(text)
	}
}

// NoteAboveProgress is Note for the start of a wait, during which no update would bring the progress back.
func (c *Console) NoteAboveProgress(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.quiet {
		return
	}
	c.note(text)
	if c.listener == nil && c.latest.Done < c.latest.Total {
		c.show(c.latest)
	}
}

// Error prints what failed and, if the error knows, what to do.
func (c *Console) Error(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	label := "error:"
	text := err.Error()
	if scope.IsDenied(err) {
		// Agents know a denial by how its line starts.
		label = c.command + ":"
		text = scope.DeniedPrefix + strings.Replace(text, scope.DeniedPrefix, "", 1)
	}
	fmt.Fprintln(c.w, strings.Replace(c.wrapped(label+" "+text), label, c.palette.Paint(layout.Failure, label), 1))
	advice, _ := AdviceOf(err)
	if text := strings.Join(advice, "\n"); !c.said[text] {
		c.said[text] = true
		for _, line := range advice {
			if strings.HasPrefix(line, " ") { // a command to copy, or a filter with a caret under it
				fmt.Fprintln(c.w, layout.Escape(line))
			} else {
				fmt.Fprintln(c.w, c.wrapped(line))
			}
		}
	}
}

// AdviceOf asks the first error in a chain that knows what to do.
func AdviceOf(err error) (lines []string, found bool) {
	var advised interface{ Advice() []string }
	if !errors.As(err, &advised) {
		return nil, false
	}
	return advised.Advice(), true
}

// Progress shows how far a job has come and, once it has taken a few seconds, the time left.
func (c *Console) Progress(p progress.Update) {
	c.mu.Lock()
	defer c.mu.Unlock()
	p.Left = c.estimator.Left(p, time.Now())
	if c.listener != nil {
		c.listener.Progress(p)
	} else if p.Total > 0 && !c.quiet {
		c.latest = p
		c.show(p)
	}
}

func (c *Console) show(p progress.Update) {
	if c.width == nil || DumbTerminal() {
		if p.Left > 0 && c.LogsProgress != nil && c.LogsProgress() && time.Now().After(c.nextLog) {
			fmt.Fprintln(c.w, DescribeProgress(p))
			c.nextLog = time.Now().Add(logInterval)
		}
		return
	}
	if c.waiting == nil {
		time.AfterFunc(time.Until(c.nextDraw), c.draw)
	}
	c.waiting = &p
}

func (c *Console) draw() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.waiting == nil {
		return
	}
	if wait := time.Until(c.nextDraw); wait > 0 { // a later command has begun
		time.AfterFunc(wait, c.draw)
		return
	}
	p := *c.waiting
	filled := int(barCells * min(p.Done, p.Total) / p.Total)
	line := fmt.Sprintf("%s [%s%s] %d%%", DescribeProgress(p), strings.Repeat("#", filled), strings.Repeat(" ", barCells-filled), 100*p.Done/p.Total)
	fmt.Fprint(c.w, "\r", layout.Styled(layout.Plain, line).Cut(c.width()-1), eraseToLineEnd)
	c.drawn = true
	c.waiting = nil
	c.nextDraw = time.Now().Add(redrawInterval)
}

// DescribeProgress says what is being done, how much of it is, and how long the rest may take.
func DescribeProgress(p progress.Update) string {
	text := fmt.Sprintf("%s %d of %d", p.Doing, p.Done, p.Total)
	if p.InBytes {
		text = fmt.Sprintf("%s %s of %s", p.Doing, Size(p.Done), Size(p.Total))
	}
	switch {
	case p.Left > 90*time.Second:
		text += fmt.Sprintf(", about %.0f min left", p.Left.Minutes())
	case p.Left > 0:
		text += fmt.Sprintf(", about %.0f s left", max(p.Left.Seconds(), 1))
	}
	return text
}

// Above runs write with the progress line out of its way.
func (c *Console) Above(write func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	write()
}

func (c *Console) erase() {
	c.waiting = nil
	if c.drawn {
		fmt.Fprint(c.w, "\r", eraseToLineEnd)
		c.drawn = false
	}
}
