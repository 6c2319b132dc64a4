package browse

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/text/layout"
)

// title says where the user is. It also gives the column behind the query.
func (m *model) title() (title layout.Line, cursor int) {
	p := m.page()
	title = layout.Styled(layout.Folder, p.folder.Path())
	if m.isStarting() {
		title = layout.Styled(layout.Folder, m.Start.Text)
	}
	if m.Only != nil {
		title = append(title, layout.Styled(layout.Strong, "  [selected files]")...)
	}
	for _, c := range p.conditions {
		title = append(title, layout.Styled(layout.Strong, "  ["+c.String()+"]")...)
	}
	query := p.query
	switch {
	case m.mode == typing:
		query = m.typed
	case p.kind == metadataValues:
		query += " = " + p.filter
	case p.kind == metadataKeys:
		query = p.filter
	}
	if prompt := map[kind]string{nameMatches: "find", textHits: "search", metadataKeys: "narrow by", metadataValues: "narrow by"}[p.kind]; prompt != "" {
		title = slices.Concat(title, layout.Styled(layout.Faint, "  "+prompt+": "), layout.Styled(layout.Strong, query))
	}
	var counts []string
	if len(m.marks) > 0 {
		counts = append(counts, fmt.Sprint(len(m.marks), " marked"))
	}
	if len(p.rows) > 0 {
		counts = append(counts, fmt.Sprint(p.cursor+1, "/", len(p.rows)))
	}
	right := layout.Styled(layout.Faint, strings.Join(counts, "  "))
	title = title.CutStart(m.width - right.Width() - 2)
	return layout.Spread(title, right, m.width), title.Width()
}

// status shows the most pressing thing that there is to say, or else how to move.
func (m *model) status() layout.Line {
	p := m.page()
	switch row := p.current(); {
	case m.asking != "":
		return slices.Concat(layout.Styled(layout.Strong, m.asking), layout.Styled(layout.Plain, m.typed)).CutStart(m.width - 1)
	case m.message != nil:
		return m.message
	case m.isStarting() && m.pages[0].err != nil:
		return layout.Styled(layout.Failure, describe(m.pages[0].err))
	case !p.isReady:
		return layout.Styled(layout.Faint, cmp.Or(m.progress, "Loading")+"…")
	case p.err != nil:
		return layout.Styled(layout.Failure, describe(p.err))
	case len(m.errands) > 0:
		return layout.Styled(layout.Faint, cmp.Or(m.progress, m.errands[0].doing)+"…")
	case m.preview.err != nil:
		return layout.Styled(layout.Failure, describe(m.preview.err))
	case row == nil && p.filter != "":
		return layout.Styled(layout.Plain, "Nothing here holds those letters.")
	case row != nil && row.leftOut != "":
		return layout.Styled(layout.Plain, fmt.Sprintf("This name lacks %q.", row.leftOut))
	}
	if m.mode == reading && m.preview.mostShift() > 0 {
		return keyList([]binding{{"← →", "scroll the table sideways"}})
	}
	if p.remark == "" && m.mode == moving {
		moves := []binding{{"↑↓", "move"}, {"→", "go in"}, {"←", "go back"}}
		if p.current().isFile() && p.kind != folderEntries && m.Only == nil {
			moves = append(moves, binding{"f", "its folder"})
		}
		return keyList(moves)
	}
	return layout.Styled(layout.Plain, p.remark)
}

// describe starts with the word that tells a short list from a failure, since a narrow screen cuts off the rest.
func describe(err error) string {
	if strings.HasPrefix(err.Error(), "incomplete") {
		return err.Error()
	}
	return "error: " + err.Error()
}

// binding is a key and what it does.
type binding struct{ key, action string }

// keyLine shows as many keys as fit. Those for help and for leaving always do.
func (m *model) keyLine() layout.Line {
	always := []binding{{"?", "keys"}, {"q", "quit"}}
	onFiles := []binding{{"space", "mark"}, {"o", "open"}, {"d", "download"}}
	inText := []binding{{"/", "find"}, {"n N", "match"}, {"p", "page"}}
	if m.mode == reading {
		onFiles[0].key = "tab"
	}
	var keys []binding
	switch {
	case m.mode == helping:
		always = []binding{{"any key", "back"}}
	case m.asking != "":
		always = []binding{{"enter", "go"}, {"esc", "back"}}
	case m.mode == typing && m.page().kind == textHits:
		always = []binding{{"enter", "search"}, {"esc", "back"}}
	case m.mode == typing:
		keys = []binding{{"↑↓", "move"}, {"tab", "mark"}}
		always = []binding{{"enter", "done"}, {"esc", "back"}}
	case m.page().isMenu():
		keys = []binding{{"letters", "narrow"}}
		always = []binding{{"enter", "pick"}, {"esc", "back"}}
	case m.onlyReads():
		keys = inText
		if len(m.Readings) > 1 {
			keys = slices.Insert(keys, 0, binding{"]", "next file"})
		}
	case m.mode == reading:
		keys = slices.Concat([]binding{{"←", "back"}}, inText, onFiles)
	default:
		keys = append([]binding{{"/", "find"}, {"s", "search"}, {"m", "narrow"}}, onFiles...)
	}
	if m.enterPicks() && (m.mode == moving || m.mode == reading) {
		keys = slices.DeleteFunc(keys, func(b binding) bool { return b == onFiles[0] })
		keys = slices.Insert(keys, 0, binding{"enter", "print"}, onFiles[0])
	}
	for len(keys) > 0 && keyList(slices.Concat(keys, always)).Width() > m.width {
		keys = keys[:len(keys)-1]
	}
	return keyList(slices.Concat(keys, always)).Cut(m.width)
}

func keyList(bindings []binding) (l layout.Line) {
	for i, b := range bindings {
		if i > 0 {
			l = append(l, layout.Blank(2)...)
		}
		l = slices.Concat(l, layout.Styled(layout.Strong, b.key), layout.Styled(layout.Faint, " "+b.action))
	}
	return l
}

// help fits 50 columns and 24 rows.
func (m *model) help() []layout.Line {
	bindings := listKeys(m.Picks)
	if m.beforeHelp == reading {
		bindings = readerKeys(m.onlyReads())
	}
	lines := []layout.Line{nil}
	for _, b := range bindings {
		const keyColumn = 15
		lines = append(lines, slices.Concat(layout.Styled(layout.Strong, b.key).Fit(keyColumn), layout.Styled(layout.Plain, b.action)))
	}
	return lines
}

func readerKeys(onlyReads bool) []binding {
	keys := []binding{
		{"↑ ↓  k j", "scroll"},
		{"→ ←  l h", "scroll a wide table sideways"},
		{"Space b", "scroll by a screen"},
		{"Ctrl-D Ctrl-U", "scroll by half a screen"},
		{"g G", "go to the top, or the end"},
		{"p, or 30g", "go to a page"},
		{"/", "find text, case and accents aside"},
		{"n N", "go to the next match, or previous"},
		{"] [", "read the next file, or previous"},
		{},
	}
	if !onlyReads {
		keys = append(keys, binding{"←  h Esc", "go back to the list"}, binding{"Tab", "mark the file"}, binding{"o d", "open it, or download it"})
	}
	return append(keys, binding{"q", "leave"})
}

func listKeys(picks bool) []binding {
	enter := "go into a folder, or read a file"
	if picks {
		enter = "print the marked files, or this one"
	}
	return []binding{
		{"↑ ↓  k j", "move"},
		{"PgUp PgDn", "move by a screen"},
		{"g G", "go to the top, or the end"},
		{"→  l", "go into a folder, or read a file"},
		{"Enter", enter},
		{"←  h Backspace", "go out, or back"},
		{"K J", "scroll the preview"},
		{},
		{"/", "find a name, here and below"},
		{"s", "search the text, here and below"},
		{"m", "narrow by a metadata value"},
		{"f", "show a found file in its folder"},
		{},
		{"Space", "mark a file"},
		{"o", "open the file in its viewer"},
		{"d", "download it, or the marked files"},
		{"r", "ask the server again"},
		{"q", "leave"},
	}
}
