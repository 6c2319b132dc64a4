package browse

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"unique-cli/internal/fuzzy"
	"unique-cli/internal/text/layout"

	tea "charm.land/bubbletea/v2"
)

// startTyping goes on with the query on the screen, if there is one.
func (m *model) startTyping(kind kind) {
	m.closeMenu()
	p := m.page()
	switch {
	case !p.hasQuery():
		m.push(p.next(kind, ""))
	case p.kind != kind:
		m.pages[len(m.pages)-1] = p.next(kind, p.query)
	}
	m.mode = typing
	m.typed = m.page().query
}

func (m *model) pressWhileTyping(msg tea.KeyPressMsg) {
	switch key := msg.String(); key {
	case "enter":
		m.mode = moving
		if m.page().isReady && m.page().err != nil {
			m.index.keepIfWhole()
		}
		m.ask()
	case "esc":
		m.back()
	case "tab":
		m.mark()
	default:
		if !m.edit(msg) {
			m.back()
		} else if msg.Text == "" {
			m.move(distance(key, m.panes().list.height))
		}
	}
}

// edit changes what has been typed. It reports false for a backspace with nothing left to erase.
func (m *model) edit(msg tea.KeyPressMsg) (goesOn bool) {
	switch msg.String() {
	case "backspace", "ctrl+h":
		if m.typed == "" {
			return false
		}
		_, size := utf8.DecodeLastRuneInString(m.typed)
		m.setTyped(m.typed[:len(m.typed)-size])
	case "ctrl+w":
		m.setTyped(m.typed[:strings.LastIndex(strings.TrimRight(m.typed, " "), " ")+1])
	case "ctrl+u":
		m.setTyped("")
	default:
		m.paste(msg.Text)
	}
	return true
}

func (m *model) paste(text string) {
	if m.typesInMenu() {
		m.typed = m.page().filter
	}
	switch {
	case text == "" || (m.mode != typing && m.asking == "" && !m.typesInMenu()):
	case len(m.typed)+len(text) > fuzzy.MaxQueryLength:
		m.message = layout.Styled(layout.Failure, fmt.Sprintf("A query may have %d bytes.", fuzzy.MaxQueryLength))
	default:
		m.setTyped(m.typed + strings.Map(controlAsSpace, text))
	}
}

func controlAsSpace(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

// setTyped filters names at every key. A search of the text waits for Enter, since each one is work for the server.
func (m *model) setTyped(text string) {
	m.typed = text
	if m.mode == typing && m.page().kind == nameMatches {
		m.ask()
	} else if m.typesInMenu() {
		m.page().keepChoices(text)
	}
}

func (m *model) ask() {
	if p := m.page(); p.query != m.typed || p.err != nil {
		p.query = m.typed
		p.isReady = false
		p.isRefreshing = false
		if m.requested == p {
			m.requested = nil
		}
	}
}
