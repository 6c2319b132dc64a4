package output

import "strings"

// Block prints running text, escaped, and ends its last line.
func (p *Printer) Block(text string) {
	if text != "" {
		p.Line(strings.TrimSuffix(EscapeBlock(text), "\n"))
	}
}
