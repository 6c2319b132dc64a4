package output

import (
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb/change"
)

type changeRecord struct {
	Action change.Action `json:"action"`
	Status string        `json:"status"`
	ID     string        `json:"id"`
	Path   string        `json:"path"`
	Detail string        `json:"detail,omitempty"`
	Error  string        `json:"error,omitempty"`
	// Difference is set by sync alone.
	Difference change.Difference `json:"change,omitempty"`
}

// Changes prints the steps of a plan as they end.
type Changes struct {
	// OnlyTrouble leaves out the steps that went well.
	OnlyTrouble bool

	p       *Printer
	records *Records[changeRecord]
	dryRun  bool
	// hidesUnchanged keeps what has not changed out of the formats that only list names.
	hidesUnchanged bool
}

// NewChanges words each step as planned if this is a dry run.
func NewChanges(p *Printer, dryRun bool) *Changes { return newChanges(p, dryRun) }

// NewSyncChanges also says how each file differs. Its text leaves out the unchanged, which are nearly all.
func NewSyncChanges(p *Printer, dryRun bool) *Changes {
	c := newChanges(p, dryRun, "change")
	c.hidesUnchanged = p.Format == Text || p.Format == Paths || p.Format == IDs
	return c
}

func newChanges(p *Printer, dryRun bool, moreColumns ...string) *Changes {
	columns := append([]string{"action", "status", "id", "path", "detail", "error"}, moreColumns...)
	records, _ := NewRecords[changeRecord](p, columns...) // it has every format
	return &Changes{p: p, records: records, dryRun: dryRun}
}

// Add prints a step. In text, a failure is left for the caller to report.
func (c *Changes) Add(step change.Step) {
	if step.Err == nil && (c.OnlyTrouble || (c.hidesUnchanged && step.Action == change.Keep)) {
		return
	}
	record := changeRecord{Action: step.Action, Status: "done", ID: step.ID, Path: step.Path, Detail: step.Detail, Difference: step.Difference}
	verb := strings.ToUpper(string(step.Action[:1])) + strings.TrimSuffix(string(step.Action[1:]), "e") + "ed"
	switch {
	case step.Conflicts():
		record.Status, record.Error = "conflict", step.Err.Error()
		record.Difference = change.InConflict
	case step.Err != nil:
		record.Status, record.Error = "failed", step.Err.Error()
	case step.Action == change.Keep:
		record.Status, verb = "unchanged", "Unchanged"
	case c.dryRun:
		record.Status, verb = "planned", "Would "+string(step.Action)
	case step.Action == change.Send:
		verb = "Sent"
	case step.Action == change.Reingest:
		verb = "Queued"
	}
	if step.Difference == change.New || step.Difference == change.Changed {
		verb += " (" + string(step.Difference) + ")"
	}
	if step.Err == nil && c.p.Format == Text {
		c.p.Reportf("%s: %s", verb, Describe(step))
	} else if step.Err == nil || (c.p.Format != Paths && c.p.Format != IDs) {
		c.records.Add(record)
	}
	_ = c.p.Flush()
}

// Close ends the output.
func (c *Changes) Close() { c.records.Close() }

// Describe says what a step is about.
func Describe(step change.Step) string {
	text := step.Path
	if step.ID != "" && step.ID != step.Path {
		text += " (" + step.ID + ")"
	}
	switch {
	case step.Detail == "":
		return text
	case step.Action == change.Move || step.Action == change.Rename || step.Action == change.Download:
		return text + " -> " + step.Detail
	}
	return text + ": " + step.Detail
}

// Versions prints a file's earlier versions.
func (p *Printer) Versions(versions []api.Version) error {
	columns := []string{"id", "versionNumber", "archivedAt", "reason", "title", "key", "byteSize"}
	return All(p, slices.Values(versions), columns, func() {
		if len(versions) == 0 {
			p.Line("No versions found.")
			return
		}
		rows := [][]string{{"VERSION", "VERSION_ID", "ARCHIVED_AT", "REASON", "SIZE", "TITLE"}}
		for _, v := range versions {
			title := api.File{Title: v.Title, Key: v.Key}
			rows = append(rows, []string{fmt.Sprint(v.Number), v.ID, Date(v.ArchivedAt), v.Reason, knownSize(v.ByteSize), title.Name()})
		}
		p.Columns(rows, nil)
	})
}
