package api

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/text/mimetype"
)

// The modes in which the platform stores a file without indexing it.
const (
	skipsAll    = "SKIP_INGESTION"
	skipsSheets = "SKIP_EXCEL_INGESTION"
)

// IngestionConfig is the part of a folder's settings that we act on.
type IngestionConfig struct {
	Mode string `json:"uniqueIngestionMode"`
}

// UnmarshalJSON takes any shape, since only the mode is documented.
func (c *IngestionConfig) UnmarshalJSON(data []byte) error {
	c.Mode = Metadata(data).Get("uniqueIngestionMode").Text()
	return nil
}

// Meaning says what the mode leaves out. It is "" for one that indexes every file.
func (c IngestionConfig) Meaning() string {
	switch c.Mode {
	case skipsAll:
		return "files are stored, but not indexed"
	case skipsSheets:
		return "Excel and CSV files are stored, but not indexed"
	}
	return ""
}

// HasText reports a file with a chunk that is more than markup.
func (i Indexed) HasText() bool {
	return slices.ContainsFunc(i.Chunks, func(c Chunk) bool { return strings.TrimSpace(c.Stored()) != "" })
}

// IsSkipped reports a file that has no text because its folder's settings say so. file may be nil.
func (i Indexed) IsSkipped(file *File) bool {
	file = cmp.Or(file, &File{})
	isSheet := func(name string) bool {
		return slices.Contains([]string{".xlsx", ".xlsm", ".xls", ".csv"}, strings.ToLower(path.Ext(name)))
	}
	skipped := i.Config.Mode == skipsAll
	if i.Config.Mode == skipsSheets {
		skipped = slices.ContainsFunc([]string{i.Key, i.Title, file.Key, file.Title}, isSheet) || file.MimeType == mimetype.XLSX || file.MimeType == "text/csv"
	}
	return skipped && i.State != StateMalware && !i.HasText()
}

// IsDone reports a file whose ingestion has ended well. It may be under upkeep since, and keeps its text meanwhile.
func (i Indexed) IsDone() bool {
	isUpkeep := slices.Contains([]string{"REBUILDING_METADATA", "RE_EMBEDDING", "EXTRACTING_METADATA"}, i.State)
	return i.State == StateFinished || (isUpkeep && i.HasText())
}

// MayWorkNextTime reports an ingestion that failed because of the platform, and not of what the file holds.
func (i Indexed) MayWorkNextTime() bool {
	passing := []string{"FAILED_TIMEOUT", "FAILED_MALWARE_SCAN_TIMEOUT", "FAILED_GETTING_FILE", "FAILED_EMBEDDING", "FAILED_REDELIVERED"}
	return slices.Contains(passing, i.State)
}

// IsFuture reports a timestamp that is still to come.
func IsFuture(timestamp string) bool {
	at, err := time.Parse(time.RFC3339, timestamp)
	return err == nil && at.After(time.Now())
}
