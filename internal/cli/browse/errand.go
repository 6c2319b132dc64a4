package browse

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"unique-cli/internal/text/layout"

	tea "charm.land/bubbletea/v2"
)

// errand is a download or the opening of a file. Unlike a request, it goes on when the user
// moves elsewhere or leaves. Its report and err may be read once done is closed.
type errand struct {
	doing  string
	done   chan struct{}
	report string
	err    error
}

func (m *model) open() tea.Cmd {
	row := m.chosenRow()
	if !row.isFile() {
		return m.refuseErrand("Nothing was opened", "o opens a file.")
	}
	file := row.entry
	return m.startErrand("Opening "+file.Name(), func(ctx context.Context) (string, error) { return m.Open(ctx, file) })
}

func (m *model) download() tea.Cmd {
	files := m.chosenFiles()
	if len(files) == 0 {
		return m.refuseErrand("Nothing was downloaded", "d downloads files. For a folder, use download -r.")
	}
	return m.startErrand("Downloading", func(ctx context.Context) (string, error) { return m.Download(ctx, files) })
}

// refuseErrand is for a key that finds no file. If the listing failed, then so does the errand.
func (m *model) refuseErrand(outcome, hint string) tea.Cmd {
	if err := cmp.Or(m.startFailure(), m.page().err); err != nil && m.chosenRow() == nil {
		return m.startErrand("Finishing", func(context.Context) (string, error) { return outcome + ".", err })
	}
	m.report(layout.Plain, outcome+": "+hint)
	return nil
}

func (m *model) startErrand(doing string, work func(context.Context) (string, error)) tea.Cmd {
	e := &errand{doing: doing, done: make(chan struct{})}
	// One after the other, so that two files of one name cannot both find that name free.
	earlier := slices.Clone(m.errands)
	m.errands = append(m.errands, e)
	go func() {
		defer close(e.done)
		for _, other := range earlier {
			<-other.done
		}
		e.report, e.err = work(m.ctx)
	}()
	return func() tea.Msg {
		<-e.done
		return e
	}
}

func (m *model) endErrand(e *errand) {
	if m.isLeaving {
		return // finishErrands reports it, and lets its error decide the exit code
	}
	m.errands = slices.DeleteFunc(m.errands, func(other *errand) bool { return other == e })
	if e.err != nil {
		m.report(layout.Failure, strings.TrimSpace(e.report+" Error: "+e.err.Error()))
	} else {
		m.report(layout.Plain, e.report)
	}
}

// report shows a text now and again after leaving, since the next key may clear it before it has been drawn.
func (m *model) report(look layout.Style, text string) {
	m.message = layout.Styled(look, text)
	m.keptNotes = append(m.keptNotes, text)
}

// finishErrands runs when the screen has gone. It prints the reports so far, and waits for the rest.
func (m *model) finishErrands(say func(text string)) (err error) {
	for _, text := range m.keptNotes {
		say(text)
	}
	if len(m.errands) > 0 && m.ctx.Err() == nil {
		say(m.errands[0].doing + "… Ctrl-C stops that.")
	}
	for _, e := range m.errands {
		<-e.done
		if e.report != "" {
			say(e.report)
		}
		if err == nil {
			err = e.err
		} else if e.err != nil && m.ctx.Err() == nil {
			say("Error: " + e.err.Error())
		}
	}
	return err
}
