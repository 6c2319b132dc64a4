package shell

import (
	"io"
	"strings"
	"unicode"

	"unique-cli/internal/text/layout"

	"github.com/charmbracelet/x/ansi"
)

// display draws the line that is being edited. It leaves the wrapping to the terminal,
// so that a long line can be copied whole, and it never moves above its own first row.
type display struct {
	screen io.Writer
	size   func() (width, height int)
	// drawn is what the screen shows, and cursor an offset in it. Rows are counted anew from
	// them, since a terminal wraps its lines again when its width changes.
	drawn  string
	cursor int
}

// draw replaces what was drawn. Of a text taller than the screen, it shows the rows up to the cursor.
func (d *display) draw(text string, cursor int) {
	width, height := d.size()
	rows, row, column := layout.Rows(text, cursor, width)
	first := max(row-height+1, 0)
	rows = rows[first:min(first+height, len(rows))]
	row -= first
	_, _ = io.WriteString(d.screen, d.overwrite(rows, width)+cursorUp(len(rows)-1-row)+"\r"+cursorRight(column))
	d.drawn = strings.Join(rows, "")
	d.cursor = len(strings.Join(rows[:row], "")) + len(ansi.TruncateWc(rows[row], column, ""))
}

// leave draws all of text for good, and goes to the row below it.
func (d *display) leave(text string) {
	width, _ := d.size()
	rows, _, _ := layout.Rows(text, 0, width)
	written := d.overwrite(rows, width)
	if len(rows) == 1 || rows[len(rows)-1] != "" {
		written += "\r\n"
	}
	_, _ = io.WriteString(d.screen, written)
	d.forget()
}

// forget is for when the cursor is at the start of an empty row.
func (d *display) forget() { d.drawn, d.cursor = "", 0 }

// overwrite erases last, because tmux copies a screen that is erased from its top into the scrollback.
func (d *display) overwrite(rows []string, width int) string {
	_, row, _ := layout.Rows(d.drawn, d.cursor, width)
	written := cursorUp(row) + "\r" + strings.Join(rows, "")
	switch last := rows[len(rows)-1]; {
	case last == "":
		return written + " \r" + ansi.EraseScreenBelow // a terminal wraps only when the next character comes
	case layout.Width(last) < width:
		return written + ansi.EraseScreenBelow
	}
	return written
}

// visible keeps a control character, such as a tab in the history's file, from moving the cursor.
func visible(line []rune) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, string(line))
}

// A terminal takes a move by 0 for a move by 1.
func cursorUp(rows int) string {
	if rows == 0 {
		return ""
	}
	return ansi.CursorUp(rows)
}

func cursorRight(columns int) string {
	if columns == 0 {
		return ""
	}
	return ansi.CursorForward(columns)
}
