package browse

import (
	"slices"

	tea "charm.land/bubbletea/v2"
)

// mostWaitingKeys keeps a key that is held down on a slow server from running on for long afterwards.
const mostWaitingKeys = 32

// pressOrKeep keeps a key that needs rows until they arrive, so that a slow server does not change what
// a sequence of keys does. Any other key acts at once, and calls off the waiting ones.
func (m *model) pressOrKeep(msg tea.KeyPressMsg) tea.Cmd {
	if m.page().hasRows() || !m.needsRows(msg) {
		if m.mode != typing || msg.String() != "enter" {
			m.waitingKeys = nil
		}
		return m.press(msg)
	}
	if len(m.waitingKeys) < mostWaitingKeys {
		m.waitingKeys = append(m.waitingKeys, msg)
	}
	return nil
}

func (m *model) needsRows(msg tea.KeyPressMsg) bool {
	key := msg.String()
	moves := distance(key, 1) != 0
	switch m.mode {
	case typing:
		return msg.Text == "" && (moves || key == "tab")
	case moving:
		return moves || slices.Contains([]string{"enter", "right", "l", "space", "o", "d", "f"}, key)
	}
	return false
}

// pressWaitingKeys stops at a key that leads to another page which has no rows yet.
func (m *model) pressWaitingKeys() tea.Cmd {
	var cmds []tea.Cmd
	for len(m.waitingKeys) > 0 && m.page().hasRows() {
		key := m.waitingKeys[0]
		m.waitingKeys = m.waitingKeys[1:]
		if key.String() == "enter" && m.enterPicks() && !m.mayPickUnseen() {
			m.waitingKeys = nil
			break
		}
		cmds = append(cmds, m.press(key), m.loadPage())
	}
	return tea.Batch(cmds...)
}

// mayPickUnseen allows only a file that the user has described. A pipe may feed rm,
// and an impatient second Enter on a folder must not hand it that folder's first file.
func (m *model) mayPickUnseen() bool {
	row := m.chosenRow()
	return m.page().kind == nameMatches && m.page().query != "" && row != nil && !row.isGuess
}
