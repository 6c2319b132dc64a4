package shell

import (
	"bytes"
	"io"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

const (
	escape = 0x1b
	// escapeTime is how long the rest of a key's sequence may take to follow its Escape.
	escapeTime = 100 * time.Millisecond
	// burstGap is the longest pause within text that a terminal pastes without marks. Nobody types so fast.
	burstGap = 2 * time.Millisecond
	// longPaste is the length from which a paste is read in blocks of that size. A system call for
	// each byte would take seconds. What a block holds beyond the paste goes to the prompt, not to a child.
	longPaste = 4096
	// textKey stands for several characters that came at once. It is unbound, so it cannot be typed.
	textKey = '\x1f'
	// unbound are the control keys that mean nothing. Readline would put them in the line, or submit it for Ctrl-Space.
	unbound = "\x00\x0f\x11\x16\x18\x1c\x1d\x1e\x1f"
	// The keys that readline knows for these moves.
	toLineStart = "\x01"
	toLineEnd   = "\x05"
	wordLeft    = "\x1bb"
	wordRight   = "\x1bf"
	// What the terminal sends.
	deleteKey  = "\x1b[3"
	pasteStart = "\x1b[200~"
	pasteEnd   = "\x1b[201~"
	// Readline takes Delete for Ctrl-D, which leaves on an empty line. With a
	// character typed first and rubbed out after, the line is never empty.
	safeDelete = " \x04\x7f"
)

// keys stands between the terminal and readline, and translates what readline
// gets wrong. It reads only when asked, so it never takes a child's input.
type keys struct {
	terminal io.Reader
	raw      []byte
	ready    []byte
	err      error
	// searching reports a search in the history, which Escape ends.
	searching func() bool
	// hold keeps the text that the next textKey stands for.
	hold func(text []rune)
	// inBlocks is set from the time that a paste proves long until the next key.
	inBlocks bool
	// late is closed at the end of a read that a wait for more input has left running.
	late chan struct{}
}

func (k *keys) Close() error { return nil }

func (k *keys) Read(p []byte) (int, error) {
	for len(k.ready) == 0 {
		key, err := k.next()
		if err != nil {
			return 0, err
		}
		k.ready = []byte(key)
	}
	n := copy(p, k.ready)
	k.ready = k.ready[n:]
	return n, nil
}

func (k *keys) readSize() int {
	if k.inBlocks {
		return longPaste
	}
	return keyBuffer
}

func (k *keys) fill(size int) {
	for len(k.raw) == 0 && k.err == nil {
		buffer := make([]byte, size)
		var n int
		n, k.err = k.terminal.Read(buffer)
		k.raw = buffer[:n]
	}
}

func (k *keys) readByte() (byte, error) {
	if k.late != nil {
		<-k.late
		k.late = nil
	}
	k.fill(k.readSize())
	if len(k.raw) == 0 {
		err := k.err
		k.err = nil // readline reads again after a signal
		return 0, err
	}
	b := k.raw[0]
	k.raw = k.raw[1:]
	return b, nil
}

func (k *keys) next() (string, error) {
	k.inBlocks = false
	b, err := k.readByte()
	switch {
	case err != nil || strings.IndexByte(unbound, b) >= 0:
		return "", err
	case isText(b) && utf8.RuneStart(b):
		return k.asOneKey(k.burst(b)), nil
	case b != escape:
		return string([]byte{b}), nil
	case !k.sequenceFollows() && k.searching():
		return toLineEnd, nil // as in bash, the line that was found stays
	}
	sequence, err := k.escapeSequence()
	switch sequence {
	case pasteStart:
		return k.paste()
	case "\x1b[1~", "\x1b[7~": // Home
		return toLineStart, err
	case "\x1b[4~", "\x1b[8~": // End
		return toLineEnd, err
	case "\x1b[1;5D", "\x1b[1;3D": // Ctrl or Alt with an arrow
		return wordLeft, err
	case "\x1b[1;5C", "\x1b[1;3C":
		return wordRight, err
	}
	if strings.HasPrefix(sequence, deleteKey) && strings.HasSuffix(sequence, "~") {
		return safeDelete, err
	}
	return sequence, err
}

func isText(b byte) bool { return b >= ' ' && b != '\x7f' }

// burst reads the text that follows its first byte without a pause. It stops before
// a key such as Enter, so what is typed ahead for a command stays in the terminal.
func (k *keys) burst(first byte) string {
	text := []byte{first}
	lastStart := 0
	for !utf8.FullRune(text[lastStart:]) || k.arrivesWithin(burstGap) {
		k.fill(k.readSize())
		if len(k.raw) == 0 || !isText(k.raw[0]) {
			break
		}
		if utf8.RuneStart(k.raw[0]) {
			lastStart = len(text)
		}
		text = append(text, k.raw[0])
		k.raw = k.raw[1:]
		k.inBlocks = len(text) >= longPaste
	}
	return string(text)
}

// asOneKey spares readline the single characters of a text. For each key it copies
// the whole line and has it drawn, so a paste would cost the square of its length.
func (k *keys) asOneKey(text string) string {
	characters := []rune(text)
	if len(characters) <= 1 {
		return string(characters)
	}
	k.hold(characters)
	return string(textKey)
}

// sequenceFollows tells the Escape that starts a key such as an arrow from the Escape key.
func (k *keys) sequenceFollows() bool {
	return k.arrivesWithin(escapeTime) && (k.raw[0] == '[' || k.raw[0] == 'O')
}

// arrivesWithin reports that raw holds a byte. After false, only readByte may touch raw.
func (k *keys) arrivesWithin(wait time.Duration) bool {
	if len(k.raw) > 0 {
		return true
	}
	filled := make(chan struct{})
	size := k.readSize()
	go func() {
		k.fill(size)
		close(filled)
	}()
	select {
	case <-filled:
		return len(k.raw) > 0
	case <-time.After(wait):
		k.late = filled
		return false
	}
}

func (k *keys) escapeSequence() (string, error) {
	b, err := k.readByte()
	if b < ' ' { // a lone Escape, then a key such as Enter or Ctrl-C
		k.raw = append([]byte{b}, k.raw...)
		return "", err
	}
	sequence := []byte{escape, b}
	if b != '[' && b != 'O' {
		return string(sequence), err
	}
	// After ESC [ or ESC O come parameters, then one final byte.
	for {
		b, err = k.readByte()
		sequence = append(sequence, b)
		if isParameter := b >= ' ' && b < '@'; err != nil || !isParameter {
			return string(sequence), err
		}
	}
}

func (k *keys) paste() (string, error) {
	var pasted []byte
	for !bytes.HasSuffix(pasted, []byte(pasteEnd)) {
		b, err := k.readByte()
		if err != nil {
			return "", err
		}
		pasted = append(pasted, b)
		k.inBlocks = len(pasted) >= longPaste
	}
	return k.asOneKey(fold(strings.TrimSuffix(string(pasted), pasteEnd))), nil
}

// fold joins pasted lines into one, so that nothing runs before Enter. It marks their
// breaks, so that they run as a script would: a comment or a !command ends with its line.
func fold(pasted string) string {
	var folded []rune
	start := 0
	open := ""
	for _, line := range strings.FieldsFunc(pasted, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if open != "" {
			folded = append(folded, ' ')
		} else if len(folded) > 0 {
			folded = append(folded, pastedBreak)
			start = len(folded)
		}
		for _, r := range line {
			if unicode.IsControl(r) {
				r = ' '
			}
			folded = append(folded, r)
		}
		// A stray quote in a long text must not have all of it scanned again for each line.
		if open == "" || strings.ContainsAny(line, open) {
			open = openQuotes(folded[start:])
		}
	}
	return string(folded)
}

// openQuotes gives the characters that may close the quote in which a typed line ends, or "" if it ends in none.
func openQuotes(line []rune) string {
	s := scan(line, true)
	if s.quote == 0 {
		return ""
	}
	// scan prefers the reading in which every apostrophe is a quote, once that leaves none open.
	strict := scanAs(line, dialect{typed: true, onWindows: s.onWindows})
	if strict.pairedProse {
		return string(s.quote)
	}
	return string([]rune{s.quote, strict.quote})
}
