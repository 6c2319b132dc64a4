package words

import "strings"

// SingleQuoted writes text as one word for a shell, or for our prompt.
func SingleQuoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
