package browse

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/kb/results"
	"unique-cli/internal/text/layout"
)

// Reading is a file to show in the reader.
type Reading struct {
	File entry.Entry
	Text indexed.Text
	// Result says where in the file to start.
	Result results.Result
}

// The prompts of the reader's input line.
const (
	askText = "/"
	askPage = "go to page: "
)

// linesAboveMatch gives a match in a preview some context.
const linesAboveMatch = 2

// onlyReads is so when there is no list to go back to.
func (m *model) onlyReads() bool { return len(m.Readings) > 0 }

func (m *model) startReading() {
	var files answer
	for i := range m.Readings {
		files.rows = append(files.rows, row{entry: m.Readings[i].File, given: &m.Readings[i]})
	}
	m.pages[0].kind = narrowedFiles
	m.pages[0].take(files)
	m.mode = reading
}

// pressInReader has the keys of less. It leaves the others to the list.
func (m *model) pressInReader(key string) (handled bool) {
	screen := max(m.preview.height-1, 1)
	half := max(m.preview.height/2, 1)
	scrolls := map[string]int{"space": screen, "b": -screen, "ctrl+d": half, "ctrl+u": -half, "u": -half, "<": -allTheWay, ">": allTheWay}
	if m.onlyReads() { // in browse these act on the file
		scrolls["f"] = screen
		scrolls["d"] = half
		scrolls["enter"] = 1
	}
	switch {
	case scrolls[key] != 0:
		m.preview.scroll(scrolls[key])
	case key == "right" || key == "l":
		m.preview.shift(1)
	case (key == "left" || key == "h") && m.preview.shift(-1):
	case key == "/":
		m.startAsking(askText, "")
	case key == "p" || key == ":":
		m.startAsking(askPage, "")
	case len(key) == 1 && key >= "1" && key <= "9":
		m.startAsking(askPage, key)
	case key == "n":
		m.goToMatch(1)
	case key == "N":
		m.goToMatch(-1)
	case key == "]":
		m.page().move(1)
	case key == "[":
		m.page().move(-1)
	default:
		return m.onlyReads() && key != "?"
	}
	return true
}

func (m *model) startAsking(prompt, typed string) {
	m.asking = prompt
	m.typed = typed
}

// endsAsking includes the keys that less takes after a number.
func (m *model) endsAsking(key string) bool {
	return key == "enter" || (m.asking == askPage && slices.Contains([]string{"g", "G", "p"}, key))
}

func (m *model) pressWhileAsking(msg tea.KeyPressMsg) {
	key := msg.String()
	switch {
	case m.endsAsking(key) && m.asking == askPage:
		m.goToPage(strings.TrimSpace(m.typed))
	case m.endsAsking(key):
		m.findText(m.typed)
	case key != "esc" && (key != "q" || m.asking == askText) && m.edit(msg):
		return
	}
	m.asking = ""
}

// findText goes on with the last search if nothing was typed.
func (m *model) findText(typed string) {
	if wanted := literal(fold(typed)); wanted != "" {
		m.countRequest.stop()
		found := newMatches(wanted, m.preview.text)
		found.counts = wanted.countIn(found.chunks)
		if !slices.ContainsFunc(found.counts, func(count int) bool { return count > 0 }) && len(found.chunks) > 0 {
			found.finder = findInMarkup(m.preview.text, typed)
			found.counts = found.count(m.ctx, found.finder)
		}
		m.preview.matches = found
	}
	m.goToMatch(1)
}

func (m *model) goToMatch(step int) {
	found := m.preview.matches
	if found.finder == nil {
		m.message = layout.Styled(layout.Plain, "Type / and the text to find.")
		return
	}
	at, wrapped := found.next(&m.preview.document, step)
	switch {
	case at == nil:
		m.message = layout.Styled(layout.Failure, "No match.")
		return
	case wrapped && step > 0:
		m.message = layout.Styled(layout.Plain, "Went on from the start.")
	case wrapped:
		m.message = layout.Styled(layout.Plain, "Went on from the end.")
	}
	m.showMatch(*at)
}

// showMatch puts a match in the middle of the reader, and near the top of a preview. It shows the page from its start if that is nearer.
func (m *model) showMatch(at matchAt) {
	found := m.preview.matches
	linesAbove := linesAboveMatch
	if m.mode == reading {
		linesAbove = m.preview.height / 2
	}
	m.preview.show(found.rangeOf(at)[0], found.rangeOf(at)[1], linesAbove)
	if heading := (place{paragraph: found.chunks[at.chunk].heading}); heading.isAfter(m.preview.top) {
		m.preview.top = heading
	}
	found.current = &at
	found.top = m.preview.top
}

func (m *model) goToPage(typed string) {
	t := m.preview.text
	number, err := strconv.Atoi(typed)
	chunk := t.chunkOnPage(number)
	switch {
	case typed == "":
	case err != nil || number < 1:
		m.message = layout.Styled(layout.Failure, "A page is a number from 1 up.")
	case t.lastPage == 0:
		m.message = layout.Styled(layout.Failure, "This text has no page numbers.")
	case chunk < 0:
		m.message = layout.Styled(layout.Failure, fmt.Sprintf("This text ends on page %d.", t.chunks[len(t.chunks)-1].EndPage))
	default:
		m.preview.top = place{paragraph: t.chunks[chunk].heading}
		if t.chunks[chunk].StartPage > number {
			m.message = layout.Styled(layout.Plain, fmt.Sprintf("There is no text of page %d here.", number))
		}
	}
}

// countMatches runs behind the screen, since finding words by their stems takes a while in a long text.
func (m *model) countMatches() tea.Cmd {
	found := m.preview.matches
	if m.mode != reading || m.preview.isLoading || found.finder == nil || found.counts != nil || found.isCounting {
		return nil
	}
	found.isCounting = true
	return m.countRequest.start(m.ctx, found.countWith(finderFor(m.preview.result)))
}

// whereabouts gives the page at the top of the window, and in the reader the match too.
func (m *model) whereabouts() string {
	var parts []string
	if found := m.preview.matches; m.mode == reading && found.counts != nil {
		if number, total := found.position(); number > 0 {
			parts = append(parts, fmt.Sprintf("match %d of %d", number, total))
		} else {
			parts = append(parts, fmt.Sprint("matches: ", total))
		}
	}
	if t := m.preview.text; len(t.chunks) > 0 && t.lastPage > 0 {
		chunk := t.chunks[chunkAt(t.chunks, m.preview.topOffset())]
		if pages := pageRange(chunk.StartPage, chunk.EndPage); pages != "" {
			parts = append(parts, fmt.Sprintf("%s/%d", pages, t.lastPage))
		}
	}
	return strings.Join(parts, "  ")
}
