package shell

import (
	"bytes"
	"io"
	"strings"
	"unicode"
)

const (
	escape    = 0x1b
	ctrlSpace = 0x00
	ctrlZ     = 0x1a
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

func (k *keys) readByte() (byte, error) {
	for len(k.raw) == 0 {
		buffer := make([]byte, keyBuffer)
		n, err := k.terminal.Read(buffer)
		k.raw = buffer[:n]
		if n == 0 && err != nil {
			return 0, err
		}
	}
	b := k.raw[0]
	k.raw = k.raw[1:]
	return b, nil
}

func (k *keys) next() (string, error) {
	b, err := k.readByte()
	switch {
	case err != nil || b == ctrlSpace || b == ctrlZ: // Ctrl-Space would submit the line, and Ctrl-Z hang
		return "", err
	case b != escape:
		return string([]byte{b}), nil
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
		if scan(folded[start:]).quote != 0 {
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
