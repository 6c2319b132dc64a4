package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/charmbracelet/x/ansi"
	"github.com/chzyer/readline"
)

// maxSought bounds what a paste adds to a search, since readline searches the history for each character.
const maxSought = 500

// editor lets readline keep the line and the history, and does the drawing itself.
// Readline loses count of the rows of a wrapped line, and then erases what is above it.
type editor struct {
	readline *readline.Instance

	// mu guards the rest, since readline reports keys from a goroutine of its own.
	mu      sync.Mutex
	display display
	reading bool
	prompt  string
	// complete is nil while a question is asked.
	complete Completer
	line     []rune
	// search names the direction of a search in the history, and is empty outside one.
	search string
	sought []rune
	// held are the texts whose textKey readline has yet to report, oldest first.
	held [][]rune
}

// noMenu keeps readline's own menu shut: it panics on wide and CJK candidates.
type noMenu struct{}

func (noMenu) Do([]rune, int) ([][]rune, int) { return nil, 0 }

// onlyBell drops all that readline writes, except its bell.
type onlyBell struct{ screen io.Writer }

func (b onlyBell) Write(p []byte) (int, error) {
	if string(p) == "\a" {
		return b.screen.Write(p)
	}
	return len(p), nil
}

func newEditor(terminal io.Reader, screen io.Writer, size func() (width, height int)) (e *editor, err error) {
	const anyWidth = 80
	e = &editor{display: display{screen: screen, size: size}}
	e.readline, err = readline.NewEx(&readline.Config{
		Stdin: &keys{terminal: terminal, searching: e.searching, hold: e.hold}, Stdout: onlyBell{screen}, Stderr: io.Discard,
		FuncIsTerminal: func() bool { return false }, FuncGetWidth: func() int { return anyWidth }, FuncOnWidthChanged: func(func()) {},
		AutoComplete: noMenu{}, FuncFilterInputRune: e.beforeKey, Listener: readline.FuncListener(e.afterKey),
		HistoryLimit: maxHistory, DisableAutoSaveHistory: true, HistorySearchFold: true,
	})
	return e, err
}

func (e *editor) readLine(ctx context.Context, prompt string, complete Completer) (string, error) {
	e.begin(prompt, complete)
	typed := make(chan typedLine, 1)
	go func() {
		line, err := e.readline.Readline()
		typed <- typedLine{line, err}
	}()
	var line typedLine
	select {
	case line = <-typed:
	case <-ctx.Done():
		line.err = ctx.Err()
	}
	e.end(line)
	return line.text, line.err
}

// begin draws nothing: readline reports a first key of 0 once the terminal is ready.
func (e *editor) begin(prompt string, complete Completer) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.reading, e.prompt, e.complete = true, prompt, complete
	fmt.Fprint(e.display.screen, ansi.SetModeBracketedPaste)
}

func (e *editor) end(line typedLine) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.reading = false
	if errors.Is(line.err, readline.ErrInterrupt) {
		line.text += "^C"
	}
	e.display.leave(e.prompt + visible([]rune(line.text)))
	fmt.Fprint(e.display.screen, ansi.ResetModeBracketedPaste)
}

func (e *editor) searching() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.search != ""
}

func (e *editor) hold(text []rune) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.held = append(e.held, text)
}

func (e *editor) takeHeld() (text []rune) {
	if len(e.held) > 0 {
		text = e.held[0]
		e.held = e.held[1:]
	}
	return text
}

// seekHeld adds a held text to the search, but for its last character, which it gives as the key.
func (e *editor) seekHeld() rune {
	text := e.takeHeld()
	text = text[:min(len(text), max(maxSought-len(e.sought), 1))]
	last := len(text) - 1
	for _, character := range text[:last] {
		e.readline.Operation.SearchChar(character)
	}
	e.sought = append(e.sought, text[:last]...)
	return text[last]
}

// beforeKey follows readline's search, which it does not show us, and takes over Ctrl-Z.
// Readline's own Ctrl-Z stops the parent too, and waits for ever where there is no job control.
func (e *editor) beforeKey(key rune) (rune, bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if key == textKey && len(e.held) > 0 && e.readline.Operation.IsSearchMode() {
		key = e.seekHeld()
	}
	switch {
	case key == readline.CharBckSearch:
		e.search = "bck"
	case key == readline.CharFwdSearch:
		e.search = "fwd"
	case key == readline.CharBackspace || key == readline.CharCtrlH:
		e.sought = e.sought[:max(len(e.sought)-1, 0)]
	case key >= ' ' && e.search != "":
		e.sought = append(e.sought, key)
	default:
		e.search, e.sought = "", nil
	}
	if key == readline.CharCtrlZ {
		e.suspend()
		key = readline.CharBell // it only ends a search
	}
	return key, true
}

func (e *editor) suspend() {
	if !isJob() {
		return
	}
	e.display.leave(e.prompt + visible(e.line))
	fmt.Fprint(e.display.screen, ansi.ResetModeBracketedPaste)
	_ = e.readline.Terminal.ExitRawMode()
	StopJob()
	_ = e.readline.Terminal.EnterRawMode()
	fmt.Fprint(e.display.screen, ansi.SetModeBracketedPaste)
}

func (e *editor) afterKey(line []rune, cursor int, key rune) ([]rune, int, bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.reading || key == readline.CharEnter || key == readline.CharCtrlJ {
		return nil, 0, false
	}
	if key == readline.CharCtrlL {
		fmt.Fprint(e.display.screen, ansi.CursorHomePosition+ansi.EraseEntireScreen)
		e.display.forget()
	}
	inserts := key == textKey && cursor > 0 && line[cursor-1] == textKey
	if inserts {
		text := e.takeHeld()
		line = slices.Replace(line, cursor-1, cursor, text...)
		cursor += len(text) - 1
	}
	completes := key == readline.CharTab && e.complete != nil
	if completes {
		var choices []Candidate
		line, cursor, choices = complete(line, cursor, e.complete)
		e.list(choices)
	}
	e.line = line
	e.display.draw(e.prompt+visible(line)+e.searchRow(), len(e.prompt+visible(line[:cursor])))
	return line, cursor, completes || inserts
}

// list puts the choices where the line was, which is then drawn below them.
func (e *editor) list(choices []Candidate) {
	if choices == nil {
		return
	}
	width, _ := e.display.size()
	e.display.draw("", 0)
	fmt.Fprint(e.display.screen, layOut(choices, width))
}

func (e *editor) searchRow() string {
	if e.search == "" {
		return ""
	}
	row := e.search + "-i-search: " + visible(e.sought) + "_"
	if !strings.Contains(strings.ToLower(string(e.line)), strings.ToLower(string(e.sought))) {
		row = "failing " + row
	}
	return "\n" + row
}
