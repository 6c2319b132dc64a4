package uql

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// The limits on a filter that a user gives.
const (
	MaxSize  = 64 << 10
	MaxDepth = 100
)

// Error is a mistake at one place in a filter.
type Error struct {
	Source  string
	Offset  int
	Message string
}

func (e *Error) Error() string {
	before := e.Source[:e.Offset]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	if line := strings.Count(before, "\n") + 1; line > 1 {
		return fmt.Sprintf("line %d, position %d: %s", line, column, e.Message)
	}
	return fmt.Sprintf("position %d: %s", column, e.Message)
}

// Advice shows the text round the mistake, with a caret under it.
func (e *Error) Advice() []string {
	const reach = 50 // characters on each side of the mistake
	head := e.Source[:e.Offset]
	tail, _, _ := strings.Cut(e.Source[e.Offset:], "\n")
	before := []rune(printable(head[strings.LastIndexByte(head, '\n')+1:]))
	if len(before) > reach {
		before = append([]rune("..."), before[len(before)-reach:]...)
	}
	return []string{
		"  " + string(before) + ansi.Truncate(printable(tail), reach, "..."),
		"  " + strings.Repeat(" ", ansi.StringWidth(string(before))) + "^",
	}
}

func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, s)
}

// brief keeps a message short whatever the input.
func brief(s string) string {
	const maxWidth, tail = 40, "..."
	// ansi.Truncate will not do for raw input: it keeps every escape sequence, however long.
	var width, end int
	for rest := s; rest != ""; {
		cluster, columns := ansi.FirstGraphemeCluster(rest, ansi.GraphemeWidth)
		rest = rest[len(cluster):]
		width += columns
		if width > maxWidth {
			return s[:end] + tail
		}
		if width <= maxWidth-len(tail) {
			end += len(cluster)
		}
	}
	return s
}

func checkSize(source string) error {
	if len(source) > MaxSize {
		return fmt.Errorf("the filter is larger than the limit of %d KiB", MaxSize>>10)
	}
	return nil
}

func tooDeep(limit int) string {
	return fmt.Sprintf("nested deeper than the limit of %d levels", limit)
}
