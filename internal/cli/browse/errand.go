package browse

import (
	"context"
	"slices"
	"strings"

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
		m.message = styled(plain, "o opens a file.")
		return nil
	}
	file := row.entry
	return m.startErrand("Opening "+file.Name(), func(ctx context.Context) (string, error) { return m.Open(ctx, file) })
}

func (m *model) download() tea.Cmd {
	files := m.chosenFiles()
	if len(files) == 0 {
		m.message = styled(plain, "d downloads files. For a folder, use download -r.")
		return nil
	}
	return m.startErrand("Downloading", func(ctx context.Context) (string, error) { return m.Download(ctx, files) })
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
	m.errands = slices.DeleteFunc(m.errands, func(other *errand) bool { return other == e })
	m.message = styled(plain, e.report)
	if e.err != nil {
		m.message = styled(failure, strings.TrimSpace(e.report+" Error: "+e.err.Error()))
	}
}
