package output

import (
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/kb"
)

type changeRecord struct {
	Action kb.Action `json:"action"`
	Status string    `json:"status"`
	ID     string    `json:"id"`
	Path   string    `json:"path"`
	Detail string    `json:"detail,omitempty"`
	Error  string    `json:"error,omitempty"`
}

// Changes prints the steps of a plan as they end.
type Changes struct {
	p       *Printer
	records *Records[changeRecord]
	dryRun  bool
}

// NewChanges words each step as planned if this is a dry run.
func NewChanges(p *Printer, dryRun bool) *Changes {
	records, _ := NewRecords[changeRecord](p, "action", "status", "id", "path", "detail", "error") // it has every format
	return &Changes{p: p, records: records, dryRun: dryRun}
}

// Add prints a step. In text, a failure is left for the caller to report.
func (c *Changes) Add(change kb.Change) {
	record := changeRecord{Action: change.Action, Status: "done", ID: change.ID, Path: change.Path, Detail: change.Detail}
	verb := strings.ToUpper(string(change.Action[:1])) + strings.TrimSuffix(string(change.Action[1:]), "e") + "ed"
	switch {
	case change.Err != nil:
		record.Status, record.Error = "failed", change.Err.Error()
	case change.Action == kb.Keep:
		record.Status, verb = "unchanged", "Unchanged"
	case c.dryRun:
		record.Status, verb = "planned", "Would "+string(change.Action)
	case change.Action == kb.Send:
		verb = "Sent"
	}
	if change.Err == nil && c.p.Format == Text {
		c.p.Linef("%s: %s", verb, Describe(change))
	} else if change.Err == nil || (c.p.Format != Paths && c.p.Format != IDs) {
		c.records.Add(record)
	}
	_ = c.p.Flush()
}

// Close ends the output.
func (c *Changes) Close() { c.records.Close() }

// Describe says what a step is about.
func Describe(change kb.Change) string {
	text := change.Path
	if change.ID != "" && change.ID != change.Path {
		text += " (" + change.ID + ")"
	}
	switch {
	case change.Detail == "":
		return text
	case change.Action == kb.Move || change.Action == kb.Rename || change.Action == kb.Download:
		return text + " -> " + change.Detail
	}
	return text + ": " + change.Detail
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
