package shell

import (
	"bytes"
	"io"
	"strings"
	"time"
	"unicode"
)

const (
	escape = 0x1b
	// escapeTime is how long the rest of a key's sequence may take to follow its Escape.
	escapeTime = 100 * time.Millisecond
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
	// late is closed at the end of a read that the wait after an Escape has left running.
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

func (k *keys) fill() {
	for len(k.raw) == 0 && k.err == nil {
		buffer := make([]byte, keyBuffer)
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
	k.fill()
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
	b, err := k.readByte()
	switch {
	case err != nil || strings.IndexByte(unbound, b) >= 0:
		return "", err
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

// sequenceFollows tells the Escape that starts a key such as an arrow from the Escape key.
func (k *keys) sequenceFollows() bool {
	filled := make(chan struct{})
	go func() {
		k.fill()
		close(filled)
	}()
	select {
	case <-filled:
		return len(k.raw) > 0 && (k.raw[0] == '[' || k.raw[0] == 'O')
	case <-time.After(escapeTime):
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
	if b != '[' {
		return string(sequence), err
	}
	// After ESC [ come parameters, then one final byte.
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
	}
	return fold(strings.TrimSuffix(string(pasted), pasteEnd)), nil
}

// fold joins pasted lines into one, so that nothing runs before Enter. It marks their
// breaks, so that they run as a script would: a comment or a !command ends with its line.
func fold(pasted string) string {
	var folded []rune
	start := 0
	for _, line := range strings.FieldsFunc(pasted, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if scan(folded[start:], true).quote != 0 {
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
	}
	return string(folded)
}
