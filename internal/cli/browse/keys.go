package browse

import (
	"math"
	"slices"

	tea "charm.land/bubbletea/v2"

	"unique-cli/internal/kb/entry"
	"unique-cli/internal/text/layout"
)

// allTheWay is more rows than any list or text has.
const allTheWay = math.MaxInt32

func (m *model) press(msg tea.KeyPressMsg) tea.Cmd {
	key := msg.String()
	switch {
	case m.mode == typing:
		m.pressWhileTyping(msg)
	case m.mode == helping:
		m.mode = m.beforeHelp
	case m.asking != "":
		m.pressWhileAsking(msg)
	case m.typesInMenu() && m.pressInMenu(msg):
	case key == "q" || (key == "esc" && m.onlyReads()):
		return m.leave()
	default:
		if rows := distance(key, m.activeHeight()); rows != 0 {
			m.move(rows)
			return nil
		}
		if m.mode != reading || !m.pressInReader(key) {
			return m.act(key)
		}
	}
	return nil
}

func (m *model) leave() tea.Cmd {
	m.isLeaving = true
	m.waitingKeys = nil
	return tea.Quit
}

// distance is how many rows a key moves down. It is 0 for the other keys.
func distance(key string, height int) int {
	switch key {
	case "down", "j", "ctrl+n":
		return 1
	case "up", "k", "ctrl+p":
		return -1
	case "pgdown", "ctrl+f":
		return max(height-1, 1)
	case "pgup", "ctrl+b":
		return -max(height-1, 1)
	case "end", "G":
		return allTheWay
	case "home", "g":
		return -allTheWay
	}
	return 0
}

func (m *model) move(rows int) {
	if m.mode == reading {
		m.preview.scroll(rows)
	} else {
		m.page().move(rows)
	}
}

func (m *model) act(key string) tea.Cmd {
	switch key {
	case "enter":
		return m.enter()
	case "right", "l":
		m.goIn()
	case "left", "h", "backspace", "ctrl+h":
		m.goOut()
	case "esc":
		if m.mode == reading || m.page().kind != folderEntries {
			m.goOut()
		}
	case "J", "shift+down":
		m.preview.scroll(1)
	case "K", "shift+up":
		m.preview.scroll(-1)
	case "space", "tab":
		m.mark()
	case "/":
		m.startTyping(nameMatches)
	case "s":
		m.startTyping(textHits)
	case "m":
		m.openMenu()
	case "f":
		m.showInFolder()
	case "o":
		return m.open()
	case "d":
		return m.download()
	case "r":
		m.refresh()
	case "?":
		m.beforeHelp = m.mode
		m.mode = helping
	}
	return nil
}

// chosenRow is nil while the rows on the screen are those of an earlier question, so that no key acts on them.
func (m *model) chosenRow() *row {
	if !m.page().hasRows() {
		return nil
	}
	return m.page().current()
}

// chosenFiles are the marked files, or else the one under the cursor.
func (m *model) chosenFiles() []entry.Entry {
	if row := m.chosenRow(); len(m.marks) == 0 && row.isFile() {
		return []entry.Entry{row.entry}
	}
	return slices.Clone(m.marks)
}

// enterPicks is not so on a folder, even with marks, since people gather files from several.
func (m *model) enterPicks() bool {
	row := m.chosenRow()
	return m.Picks && m.asking == "" && (row.isFile() || (row == nil && len(m.marks) > 0 && !m.page().isMenu()))
}

func (m *model) enter() tea.Cmd {
	if m.enterPicks() {
		m.picked = m.chosenFiles()
		return m.leave()
	}
	m.goIn()
	return nil
}

func (m *model) goIn() {
	switch row := m.chosenRow(); {
	case row == nil:
	case row.isFile():
		m.mode = reading
	case row.isFolder():
		m.push(&page{question: question{kind: folderEntries, folder: row.entry.Folder}})
	case m.page().kind == metadataKeys:
		m.push(m.page().next(metadataValues, row.choice.key))
	default:
		m.narrow(row.choice.condition)
	}
}

// showInFolder leaves the list that the file was found in underneath, to go back to.
func (m *model) showInFolder() {
	if row := m.chosenRow(); row.isFile() && m.page().kind != folderEntries && m.Only == nil {
		m.mode = moving
		m.push(&page{question: question{kind: folderEntries, folder: row.entry.Folder}, wantedID: row.entry.ID()})
	}
}

func (m *model) goOut() {
	if m.mode == reading {
		m.mode = moving
	} else {
		m.back()
	}
}

func (m *model) mark() {
	row := m.chosenRow()
	if !row.isFile() {
		m.message = layout.Styled(layout.Plain, "Only files can be marked.")
		return
	}
	m.toggleMark(row.entry)
	if m.mode != reading {
		m.page().move(1)
	}
}
