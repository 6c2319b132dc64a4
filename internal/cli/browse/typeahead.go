package browse

import (
	"slices"

	"unique-cli/internal/text/layout"

	tea "charm.land/bubbletea/v2"
)

// mostWaitingKeys keeps a key that is held down on a slow server from running on for long afterwards.
const mostWaitingKeys = 32

// pressOrKeep keeps a key that needs rows until they arrive, so that a slow server does not change what
// a sequence of keys does. Any other key acts at once and calls off the waiting ones, unless that would lose work.
func (m *model) pressOrKeep(msg tea.KeyPressMsg) tea.Cmd {
	switch {
	case msg.String() == "ctrl+c":
		return tea.Interrupt
	case msg.String() == "ctrl+z":
		return tea.Exec(suspension{}, nil)
	case m.isLeaving:
		return nil
	case m.mustWait(msg) || m.mustQueue(msg):
		m.keep(msg)
		return nil
	case m.mode != typing || msg.String() != "enter":
		m.waitingKeys = nil
	}
	return m.press(msg)
}

// pasteOrKeep lets a paste wait too, since the key that starts its query may be among the waiting ones.
func (m *model) pasteOrKeep(text string) {
	if m.isWorkWaiting() || m.isTextWaiting() || (m.typesInMenu() && !m.page().hasRows()) {
		m.keep(tea.KeyPressMsg{Code: tea.KeyExtended, Text: text})
	} else {
		m.paste(text)
	}
}

func (m *model) mustWait(msg tea.KeyPressMsg) bool {
	if m.mode == reading {
		return (m.preview.isLoading || m.preview.of == nil) && m.page().err == nil && m.needsText(msg.String())
	}
	return !m.page().hasRows() && m.startFailure() == nil && m.needsRows(msg)
}

// mustQueue puts every key behind a waiting d, o or q. It puts q behind all but
// moves of the cursor, since marks and the last folder outlast the browsing.
func (m *model) mustQueue(msg tea.KeyPressMsg) bool {
	isNoMove := func(waiting tea.KeyPressMsg) bool { return distance(waiting.String(), 1) == 0 }
	leaves := m.mode == moving && msg.String() == "q"
	if m.isTextWaiting() && msg.Text != "" && msg.String() != "q" {
		return true
	}
	return m.isWorkWaiting() || (leaves && slices.ContainsFunc(m.waitingKeys, isNoMove))
}

// isTextWaiting reports that letters may be meant for a menu or a reader that is not there yet.
func (m *model) isTextWaiting() bool {
	opensText := func(waiting tea.KeyPressMsg) bool {
		return slices.Contains([]string{"m", "l", "right", "enter"}, waiting.String())
	}
	return slices.ContainsFunc(m.waitingKeys, opensText) || (m.mode == reading && len(m.waitingKeys) > 0)
}

func (m *model) needsText(key string) bool {
	if m.asking != "" {
		return m.endsAsking(key)
	}
	return key == "n" || key == "N" || distance(key, 1) == allTheWay
}

func (m *model) isWorkWaiting() bool {
	return slices.ContainsFunc(m.waitingKeys, func(waiting tea.KeyPressMsg) bool {
		return slices.Contains([]string{"d", "o", "q"}, waiting.String())
	})
}

func (m *model) keep(msg tea.KeyPressMsg) {
	key := msg.String()
	if len(m.waitingKeys) < mostWaitingKeys || key == "q" {
		m.waitingKeys = append(m.waitingKeys, msg)
	} else if key == "d" || key == "o" {
		m.report(layout.Failure, key+" was left out: too many keys were waiting for the server.")
		return
	}
	if m.isWorkWaiting() {
		m.message = layout.Styled(layout.Plain, "Your keys are waiting for the server… Ctrl-C leaves at once.")
	}
}

func (m *model) needsRows(msg tea.KeyPressMsg) bool {
	key := msg.String()
	moves := distance(key, 1) != 0
	switch m.mode {
	case typing:
		return msg.Text == "" && (moves || key == "tab")
	case moving:
		if (m.page().isMenu() && msg.Text != "") || (m.page().hasQuery() && key == "m") {
			return true
		}
		return moves || slices.Contains([]string{"enter", "right", "l", "space", "tab", "o", "d", "f"}, key)
	}
	return false
}

// pressWaitingKeys stops at a key that needs the rows of another page, which has none yet.
func (m *model) pressWaitingKeys() tea.Cmd {
	var cmds []tea.Cmd
	for len(m.waitingKeys) > 0 && !m.mustWait(m.waitingKeys[0]) {
		key := m.waitingKeys[0]
		m.waitingKeys = m.waitingKeys[1:]
		m.message = nil
		isBlindPick := key.String() == "enter" && m.mode != typing && m.enterPicks() && !m.mayPickUnseen()
		if key.Code == tea.KeyExtended {
			m.paste(key.Text)
		} else if !isBlindPick {
			cmds = append(cmds, m.press(key))
		}
		m.fitPreview()
		cmds = append(cmds, m.loadPage(), m.loadPreview())
	}
	return tea.Batch(cmds...)
}

// mayPickUnseen allows only a file that the user has described. A pipe may feed rm,
// and an impatient second Enter on a folder must not hand it that folder's first file.
func (m *model) mayPickUnseen() bool {
	row := m.chosenRow()
	return m.page().kind == nameMatches && m.page().query != "" && row != nil && !row.isGuess
}
