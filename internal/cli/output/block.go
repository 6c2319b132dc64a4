package output

import (
	"strings"

	"unique-cli/internal/text/layout"
)

// Block prints running text, escaped, and ends its last line.
func (p *Printer) Block(text string) {
	if text != "" {
		p.Line(strings.TrimSuffix(layout.EscapeBlock(text), "\n"))
	}
}
