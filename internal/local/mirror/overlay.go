package mirror

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"unique-cli/internal/api"
	"unique-cli/internal/local"
	"unique-cli/internal/text/sheet"
	"unique-cli/internal/text/words"
)

const overlayName = "metadata.csv"

// overlays reads the metadata.csv at the top of the directory, and gives each
// file's metadata by id. It removes the sheet from the scan, so that it is not listed as a document.
func (m *Mirror) overlays(found *difference) map[string]api.Metadata {
	at := slices.IndexFunc(found.files, func(f *local.DiskFile) bool { return strings.EqualFold(f.Path, overlayName) })
	if at < 0 {
		return nil
	}
	table, err := sheet.ReadGoodRows(filepath.Join(m.dir, found.files[at].Target))
	if err != nil {
		found.notes = slices.Insert(found.notes, 0, "no metadata was taken from "+err.Error())
		found.sheetFailed = true
		return nil
	}
	found.files = slices.Delete(found.files, at, at+1)
	found.notes = append(found.notes, table.Notes...)
	for _, bad := range table.BadRows {
		found.notes = append(found.notes, fmt.Sprintf("%s: a row is ignored: %v", overlayName, bad))
	}
	for _, key := range table.Keys {
		if api.Stamped(key) && key != "title" && key != "url" {
			found.notes = append(found.notes, fmt.Sprintf("%s: the column %q is ignored: the knowledge base stamps that key", overlayName, key))
		}
	}
	exact := map[string]string{}
	alike := map[string][]string{}
	for _, f := range found.files {
		exact[f.ID] = f.ID
		exact[f.Path] = f.ID
		alike[words.FoldCase(f.Path)] = append(alike[words.FoldCase(f.Path)], f.ID)
	}
	overlays := map[string]api.Metadata{}
	lines := map[string]int{}
	for _, row := range table.Rows {
		rooted := path.Clean("/" + strings.ReplaceAll(row.Path, `\`, "/"))
		target := cmp.Or(row.ID, strings.TrimPrefix(rooted, "/"))
		id := exact[target]
		if ids := alike[words.FoldCase(target)]; id == "" && len(ids) == 1 {
			id = ids[0]
		}
		switch {
		case id == "":
			found.notes = append(found.notes, fmt.Sprintf("%s: line %d: no such file: %s", overlayName, row.Line, target))
		case lines[id] > 0:
			found.notes = append(found.notes, fmt.Sprintf("%s: line %d is ignored: %s is already on line %d", overlayName, row.Line, target, lines[id]))
		default:
			values := map[string]api.Value{}
			for key, cell := range row.Values {
				values[key] = api.TextValue(cell)
			}
			overlays[id] = local.AsMetadata(values)
			lines[id] = row.Line
		}
	}
	return overlays
}
