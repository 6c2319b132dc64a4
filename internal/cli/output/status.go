package output

import (
	"fmt"

	"unique-cli/internal/kb/indexed"
	"unique-cli/internal/text/layout"
)

type statusRecord struct {
	ID     string         `json:"id"`
	Path   string         `json:"path"`
	State  string         `json:"state"`
	Reason indexed.Reason `json:"reason"`
	Detail string         `json:"detail,omitempty"`
}

// Statuses prints the files that a search cannot see, as they come.
type Statuses struct {
	p       *Printer
	records *Records[statusRecord]
	// numbered starts each line of text with its file's %N.
	numbered bool
	shown    int
}

// NewStatuses starts each line of text with its %N if numbered is set.
func NewStatuses(p *Printer, numbered bool) *Statuses {
	records, _ := NewRecords[statusRecord](p, "id", "path", "state", "reason", "detail") // it has every format
	return &Statuses{p: p, records: records, numbered: numbered}
}

// Add prints one file.
func (s *Statuses) Add(status indexed.Status) {
	s.shown++
	if s.p.Format != Text {
		s.records.Add(statusRecord{ID: status.File.ID(), Path: status.File.Path(), State: status.State, Reason: status.Reason, Detail: status.Detail})
		return
	}
	line := layout.Escape(fmt.Sprintf("%-*s  %s", len(indexed.OnTheWay), status.Reason, status.File.Path()))
	if status.Detail != "" {
		line += s.p.Palette.Paint(layout.Faint, "  ("+status.Detail+")")
	} else if status.Unfinished() {
		line += s.p.Palette.Paint(layout.Faint, "  ("+status.State+")")
	}
	if s.numbered {
		line = s.p.Palette.Paint(layout.Faint, fmt.Sprintf("%-4s ", hitNumber(s.shown))) + line
	}
	s.p.Line(line)
}

// Close ends the output.
func (s *Statuses) Close() { s.records.Close() }
