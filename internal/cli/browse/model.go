package browse

import (
	"context"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"

	"unique-cli/internal/cli/output"
	"unique-cli/internal/kb/entry"
	"unique-cli/internal/progress"
	"unique-cli/internal/text/layout"
)

// mode says what the keys act on.
type mode int

const (
	moving mode = iota
	typing
	// reading gives the whole screen to the preview.
	reading
	helping
)

// note is a line for the status line, which stays until the next key.
type note string

// model is the whole state. Only Bubble Tea's own goroutine touches it.
type model struct {
	Options
	ctx           context.Context
	width, height int

	mode, beforeHelp mode
	pages            []*page
	// typed is the query while it is being typed.
	typed string
	// asking is the prompt of the reader's input line, while that is open.
	asking string
	// waitingKeys were pressed before the page had its rows.
	waitingKeys []tea.KeyPressMsg
	preview     preview
	marks       []entry.Entry
	marked      map[string]bool

	pageRequest, previewRequest, countRequest request
	// requested is the page that pageRequest is about.
	requested *page
	index     index
	// listings holds each folder that has been listed whole, by id.
	listings map[string]answer
	texts    map[string]*text
	errands  []*errand

	// settleTime is how long the cursor must rest on a row before its preview is asked for.
	settleTime time.Duration

	message layout.Line
	// keptNotes are printed when the screen has gone.
	keptNotes []string
	progress  string
	picked    []entry.Entry
	// isLeaving is set from the key that ends the browsing. Bubble Tea may deliver more messages before it stops.
	isLeaving bool
	// fatal ends the browsing with an error.
	fatal error
}

func newModel(ctx context.Context, options Options) *model {
	m := &model{
		Options: options, ctx: ctx, settleTime: settleTime, pages: []*page{{question: question{kind: starting}}},
		index:  index{kb: options.KB, freshness: options.Freshness, only: options.Only},
		marked: map[string]bool{}, listings: map[string]answer{}, texts: map[string]*text{}, preview: newPreview(nil),
	}
	if m.onlyReads() {
		m.startReading()
	}
	return m
}

// Init asks for the first folder.
func (m *model) Init() tea.Cmd { return m.catchUp() }

// Update never waits: all that takes time goes into the command that it returns.
func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var cmd tea.Cmd
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.width = msg.Width
		m.height = msg.Height
	case tea.KeyPressMsg:
		m.message = nil
		cmd = m.pressOrKeep(msg)
	case tea.MouseWheelMsg: // some multiplexers pass it on unasked
		if key, scrolls := map[tea.MouseButton]rune{tea.MouseWheelUp: tea.KeyUp, tea.MouseWheelDown: tea.KeyDown}[msg.Button]; scrolls {
			cmd = m.pressOrKeep(tea.KeyPressMsg{Code: key})
		}
	case tea.PasteMsg:
		m.pasteOrKeep(msg.Content)
	case reply:
		msg.deliver()
	case *errand:
		m.endErrand(msg)
	case note:
		m.message = layout.Styled(layout.Plain, string(msg))
		if m.RepeatsNotes || m.isLeaving {
			m.keptNotes = append(m.keptNotes, string(msg))
		}
	case progress.Update:
		m.progress = output.DescribeProgress(msg)
	}
	if m.fatal != nil {
		return m, tea.Quit
	}
	return m, tea.Batch(cmd, m.catchUp())
}

func (m *model) catchUp() tea.Cmd {
	m.fitPreview()
	cmd := tea.Batch(m.loadPage(), m.loadPreview(), m.pressWaitingKeys(), m.countMatches())
	if m.page().isReady && len(m.errands) == 0 {
		m.progress = ""
	}
	m.page().keepCursorInView(m.rowsInView())
	return cmd
}

func (m *model) stopRequests() {
	m.pageRequest.stop()
	m.previewRequest.stop()
	m.countRequest.stop()
	m.index.forget()
}

func (m *model) page() *page { return m.pages[len(m.pages)-1] }

func (m *model) push(p *page) { m.pages = append(m.pages, p) }

// back goes to the page before, or from a first folder that could not be found to the root.
func (m *model) back() {
	m.mode = moving
	if len(m.pages) > 1 {
		m.pages = m.pages[:len(m.pages)-1]
	} else if m.page().kind == starting && m.Only == nil {
		m.pages[0] = &page{question: question{kind: folderEntries}}
	}
}

// refresh forgets all that the server has said.
func (m *model) refresh() {
	m.stopRequests()
	m.index.freshness.MaxAge = 0
	clear(m.listings)
	clear(m.texts)
	for _, p := range m.pages {
		p.isRefreshing = p.hasRows() && len(p.rows) > 0
		p.isReady = false
	}
	m.requested = nil
	m.preview.isLoading = false
}

func (m *model) toggleMark(file entry.Entry) {
	if m.marked[file.ID()] {
		delete(m.marked, file.ID())
		m.marks = slices.DeleteFunc(m.marks, func(e entry.Entry) bool { return e.ID() == file.ID() })
		return
	}
	m.marked[file.ID()] = true
	m.marks = append(m.marks, file)
}
