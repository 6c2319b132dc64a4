// Package shell is the prompt and its scripts: line editing, words, completion
// and pipes. It knows no command, and runs each through a function that it is given.
package shell

import (
	"runtime"
	"slices"
	"strings"
	"unicode"
)

// command is one command of a line.
type command struct {
	words []string
	// names are the words with an escaped * or ?, which are therefore no patterns.
	names []string
	// external is text for the user's shell, exactly as typed: all of a !command,
	// or what follows a | or starts at a >.
	external string
	// needsSuccess is set after &&.
	needsSuccess bool
}

// SyntaxError is a line that cannot be split into commands.
type SyntaxError string

func (e SyntaxError) Error() string { return string(e) }

// dialect is how a line is read.
type dialect struct {
	// typed is for a line from a terminal, which is more likely to be prose than one from a script.
	typed bool
	// onWindows keeps the backslashes of paths.
	onWindows bool
	// apostrophes takes an apostrophe inside a word as a letter.
	apostrophes bool
}

// splitter serves both execution and completion, so that they agree on what a word is.
type splitter struct {
	dialect
	line     []rune
	commands []command
	current  command
	err      error

	word strings.Builder
	// wordStart is -1 between words.
	wordStart int
	quote     rune
	// isName is set when the open word has an escaped * or ?.
	isName bool
	// quoteStart is where the open quote stands.
	quoteStart int
	// pairedProse is set when two apostrophes were paired across words, as in: the bank's and the client's.
	pairedProse bool
	// continued is set when the line ends in a backslash that joins it to the next.
	continued bool
	// beyondWords is set when the line ends in a comment or in text for the user's shell.
	beyondWords bool
}

// pastedBreak stands for a line break in pasted text, since the editor holds one line.
const pastedBreak = '⏎'

const special = `'"\;|<>&#!` + string(pastedBreak)

func isBreak(c rune) bool { return c == '\n' || c == pastedBreak }

// scan stops with the last word still open.
func scan(line []rune, typed bool) *splitter {
	d := dialect{typed: typed, onWindows: runtime.GOOS == "windows"}
	s := scanAs(line, d)
	if s.quote == 0 && (!typed || !s.pairedProse) {
		return s
	}
	d.apostrophes = true
	return scanAs(line, d)
}

func scanAs(line []rune, d dialect) *splitter {
	s := &splitter{dialect: d, line: line, wordStart: -1}
	for i := 0; i < len(line); i++ {
		c, next := line[i], rune(0)
		if i+1 < len(line) {
			next = line[i+1]
		}
		s.beyondWords = false
		switch {
		case c == '\\' && s.isPathSeparator(next):
			s.add(i, c)
		case c == '\\' && s.quote == 0 && next == 0:
			s.add(i, c)
			s.continued = true
		case c == '\\' && s.quote == 0 && isBreak(next):
			i++
		case c == '\\' && s.escapes(next):
			s.add(i, next)
			s.isName = s.isName || next == '*' || next == '?'
			i++
		case s.quote != 0 && c == s.quote:
			s.quote = 0
			acrossWords := slices.ContainsFunc(line[s.quoteStart:i], unicode.IsSpace)
			s.pairedProse = s.pairedProse || (acrossWords && unicode.IsLetter(next) && s.isApostrophe(s.quoteStart))
		case s.quote != 0:
			s.add(i, c)
		default:
			i = s.unquoted(i, c, next)
		}
	}
	return s
}

// unquoted takes a character outside quotes, and gives the place of the last one that it used.
func (s *splitter) unquoted(i int, c, next rune) int {
	switch {
	case s.apostrophes && s.isApostrophe(i):
		s.add(i, c)
	case c == '"' || c == '\'':
		s.begin(i)
		s.quote, s.quoteStart = c, i
	case c == ';' || isBreak(c):
		s.endCommand()
	case c == '&' && next == '&':
		s.endCommand()
		s.current.needsSuccess = true
		i++
	case c == '<' && s.wordStart < 0:
		s.err = SyntaxError("< is not supported here: quote it, or give the file to 'unique-cli -c' as its input")
	case unicode.IsSpace(c):
		s.endWord()
	case c == '#' && s.wordStart < 0 && s.startsComment(i):
		i, s.beyondWords = s.lineEnd(i)-1, true
	case c == '!' && s.wordStart < 0 && len(s.current.words) == 0:
		end := s.lineEnd(i)
		s.current.external, i, s.beyondWords = string(s.line[i+1:end]), end-1, true
	case c == '|' || c == '>':
		i, s.beyondWords = s.takeExternal(i)-1, true
	default:
		s.add(i, c)
	}
	return i
}

// isApostrophe reports a ' of the open word that is written as in bank's or clients', and not as in -w'…'.
func (s *splitter) isApostrophe(at int) bool {
	inWord := func(i int) bool {
		return i < len(s.line) && unicode.In(s.line[i], unicode.Letter, unicode.Digit, unicode.Mark)
	}
	if s.line[at] != '\'' || s.wordStart < 0 || s.wordStart == at || !inWord(at-1) {
		return false
	}
	followsFlag := s.line[s.wordStart] == '-' && at == s.wordStart+len("-w")
	return !followsFlag && (inWord(at+1) || unicode.ToLower(s.line[at-1]) == 's')
}

// startsComment lets a typed line hold a word such as #123.
func (s *splitter) startsComment(at int) bool {
	standsAlone := at+1 == len(s.line) || unicode.IsSpace(s.line[at+1]) || isBreak(s.line[at+1])
	return !s.typed || standsAlone || len(s.current.words) == 0
}

// isPathSeparator reports a backslash that belongs to a Windows path, as in C:\docs\*.pdf,
// \\server\share or "C:\My Documents\". Before an apostrophe it stays an escape, as Quote needs.
func (s *splitter) isPathSeparator(next rune) bool {
	if !s.onWindows || (next == '\'' && s.quote == 0) {
		return false
	}
	word := s.word.String()
	isDrive := len(word) >= 2 && word[1] == ':'
	isPath := isDrive || word == "." || word == ".." || word == "~" || strings.Contains(word, `\`)
	return isPath || (word == "" && next == '\\') || (word != "" && (next == '*' || next == '?'))
}

// escapes leaves other backslashes alone, so that Windows paths need no doubling.
func (s *splitter) escapes(next rune) bool {
	if s.quote == '"' {
		return next == '"' || next == '\\'
	}
	return s.quote == 0 && (next == ' ' || (next != 0 && strings.ContainsRune(special+"*?", next)))
}

func (s *splitter) begin(at int) {
	if s.wordStart < 0 {
		s.wordStart = at
	}
}

func (s *splitter) add(at int, c rune) {
	s.begin(at)
	s.word.WriteRune(c)
}

func (s *splitter) endWord() {
	if s.wordStart >= 0 {
		s.current.words = append(s.current.words, s.word.String())
	}
	if s.isName {
		s.current.names = append(s.current.names, s.word.String())
	}
	s.isName = false
	s.word.Reset()
	s.wordStart = -1
}

func (s *splitter) endCommand() {
	s.endWord()
	if len(s.current.words) > 0 || strings.TrimSpace(s.current.external) != "" {
		s.commands = append(s.commands, s.current)
		s.current = command{}
	}
	s.current.external = "" // an && still waits for its command, also on the next line
}

func (s *splitter) lineEnd(from int) int {
	for from < len(s.line) && !isBreak(s.line[from]) {
		from++
	}
	return from
}

// takeExternal takes a pipe or a redirection, up to a ; or && outside quotes and brackets.
func (s *splitter) takeExternal(start int) (end int) {
	if s.line[start] == '>' && s.wordStart == start-1 && s.word.String() == "2" {
		s.err = SyntaxError("2> is not supported here: only output can be redirected")
	}
	s.endWord()
	var quote rune
	depth := 0
	for end = start; end < len(s.line); end++ {
		c := s.line[end]
		if c == pastedBreak || (quote == 0 && depth <= 0 && s.endsCommand(end)) {
			break
		}
		switch {
		case c == '\\' && quote != '\'' && end+1 < len(s.line):
			end++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'' || c == '`':
			quote = c
		case c == '(' || c == '{':
			depth++
		case c == ')' || c == '}':
			depth--
		}
	}
	s.current.external = string(s.line[start:end])
	switch {
	case strings.HasPrefix(s.current.external, "||"):
		s.err = SyntaxError("|| is not supported here: use --keep-going, or quote it in a filter")
	case len(s.current.words) == 0 || strings.Trim(s.current.external, "|> \t") == "":
		s.err = SyntaxError("a " + string(s.line[start]) + " needs something on each side")
	}
	return end
}

func (s *splitter) endsCommand(at int) bool {
	switch s.line[at] {
	case ';', '\n':
		return true
	case '&':
		return at+1 < len(s.line) && s.line[at+1] == '&'
	case '#':
		return unicode.IsSpace(s.line[at-1]) && s.startsComment(at)
	}
	return false
}

func split(line string, typed bool) ([]command, error) {
	s := scan([]rune(line), typed)
	if s.quote != 0 {
		return nil, SyntaxError("the closing " + string(s.quote) + " is missing")
	}
	s.endCommand()
	if s.current.needsSuccess {
		return nil, SyntaxError("a command is missing after &&")
	}
	return s.commands, s.err
}

// continues reports a line that ends in a backslash or in &&.
func continues(line string) bool {
	s := scan([]rune(line), false)
	if s.continued {
		return true
	}
	s.endCommand()
	return s.current.needsSuccess
}

// Quote writes text as one word. Nothing in it is syntax, for us or for a POSIX shell.
func Quote(text string) string {
	switch {
	case text != "" && !strings.ContainsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(special+"$`(){}", r) }):
		return text
	case strings.ContainsAny(text, "$`!\\\""):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return `"` + text + `"`
}
