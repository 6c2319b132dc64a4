package mirror

import (
	"fmt"
	"strings"

	"unique-cli/internal/extract"
	"unique-cli/internal/local"
	"unique-cli/internal/text/words"
)

// troubled is a file with a problem.
type troubled struct {
	path    string
	problem local.Problem
}

// countProblems gives the one line that every run prints, or "".
func countProblems(files []troubled) string {
	counts := map[string]int{}
	var withoutText, convertible int
	for _, f := range files {
		counts[f.problem.Kind()]++
		if f.problem.LacksText() {
			withoutText++
		}
		if strings.Contains(f.problem.Detail(), "--convert") {
			convertible++
		}
	}
	var parts []string
	count := func(number int, what string) {
		if number > 0 {
			parts = append(parts, words.Count(number, "file")+" "+what)
		}
	}
	count(withoutText, "without text")
	count(counts[string(extract.PartlyRead)], "only partly read")
	count(counts[string(extract.GuessedEncoding)], "in a guessed encoding (--encoding names it)")
	withStatus := len(parts)
	count(counts[string(extract.LeftOut)], "with markup or base64 left out")
	count(counts[string(extract.BadDate)], "with an unread mail date")
	count(counts[string(extract.BadMetadata)], "with unread front matter")
	line := strings.Join(parts, ", ")
	if len(files) == 1 {
		return line + ": /" + files[0].path + ": " + files[0].problem.Detail()
	}
	if convertible > 0 {
		line += fmt.Sprintf("; --convert may read %d of them", convertible)
	}
	switch {
	case len(files) == 0:
		return ""
	case len(parts) > withStatus:
		return line + "; --verbose names them"
	}
	return line + "; 'status' names them"
}

// reportProblems tells the user what searches cannot see. It is brief, because every run prints it.
func (m *Mirror) reportProblems(files []troubled, notes []string) {
	if line := countProblems(files); line != "" {
		m.Store.Note(line)
	}
	for _, f := range files {
		m.Store.Log("/" + f.path + ": " + f.problem.Detail())
	}
	// Skipped links and bad rows of the sheet are not files of the store, so 'status' cannot name them and they are printed here.
	const mostNotes = 3
	for i, note := range notes {
		if i < mostNotes {
			m.Store.Note(note)
		} else {
			m.Store.Log(note)
		}
	}
	if len(notes) > mostNotes {
		m.Store.Note(fmt.Sprintf("and %s; --verbose lists all", words.Count(len(notes)-mostNotes, "more such note")))
	}
}
