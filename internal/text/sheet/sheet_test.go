package sheet

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"unique-cli/internal/text/textfile"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSheetsAsSpreadsheetsSaveThem(t *testing.T) {
	for _, content := range []string{
		"path,cost\n/a.pdf,\"-1,5\"\n",
		"sep=;\nPath;cost;;\n;;;\n/a.pdf;-1,5;;\n",
		"Costs, 2025\n\n cost \t PATH \n-1,5\u00a0\t/a.pdf\n cost \t PATH \n",
		"path, cost, unused\n/a.pdf, \"'-1,5\"",
	} {
		sheet, err := parseStrictly(content)
		require.NoError(t, err, content)
		require.Len(t, sheet.Rows, 1, content)
		assert.Equal(t, "/a.pdf", sheet.Rows[0].Path)
		assert.Equal(t, map[string]string{"cost": "-1,5"}, sheet.Rows[0].Values)
	}
}

func TestOnlyKeysThatWouldNotReadBackAreQuoted(t *testing.T) {
	assert.Equal(t,
		[]string{"id", "path", "owner", "-x", "meta.a", "two words", `meta."Id"`, `meta." a"`, `meta."'=b"`, `meta."meta.\"c\""`},
		Header([]string{"owner", "-x", "meta.a", "two words", "Id", " a", "'=b", `meta."c"`}))
}

func TestAnExportWithASecondIDColumn(t *testing.T) {
	sheet, err := parseStrictly("id,path,Path,id\ncont_1,/a.pdf,C:,17\n")
	require.NoError(t, err)
	assert.Equal(t, []Row{{Line: 2, ID: "cont_1", Path: "/a.pdf", Values: map[string]string{"Path": "C:", "id": "17"}}}, sheet.Rows)
	assert.Len(t, sheet.Notes, 2)
}

func TestAStrayByteIsNotWrittenAsMetadata(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sheet.csv")
	require.NoError(t, os.WriteFile(path, []byte("path,owner\n/Genève.pdf,Müller\n/b.pdf,Zo\xeb\n"), 0o600))
	_, err := Read(path)
	assert.ErrorContains(t, err, "line 3: it holds a byte that is not UTF-8")
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	for content, want := range map[string]string{
		"name,cost\na,1":                "no header row",
		"path,a,PATH\n":                 `write meta."PATH"`,
		"path,a,a\n":                    `"a" appears twice`,
		"path,cost\n/a.pdf,1,5\n":       "line 2: column 3",
		"path,cost\n\n,1\n":             "line 3: the row has values but no path",
		"path,cost\n/a.pdf,\"1\n/b,2\n": "line 2",
	} {
		_, err := parseStrictly(content)
		assert.ErrorContains(t, err, want, content)
	}
}

func TestABadRowCostsOnlyItself(t *testing.T) {
	path := filepath.Join(t.TempDir(), "metadata.csv")
	require.NoError(t, os.WriteFile(path, []byte("path,owner\na,\"open\nb,Zoë\nc,one,too many\n,nobody\nd,\xff\ne,\"Léa, Noé\"\n"), 0o600))
	sheet, err := ReadGoodRows(path)
	require.NoError(t, err)
	assert.Equal(t, []Row{{Line: 3, Path: "b", Values: map[string]string{"owner": "Zoë"}}, {Line: 7, Path: "e", Values: map[string]string{"owner": "Léa, Noé"}}}, sheet.Rows)
	assert.Len(t, sheet.BadRows, 4)
	_, err = Read(path)
	assert.ErrorContains(t, err, "line 2")
}

// parseStrictly fails for the first bad row, as Read does.
func parseStrictly(content string) (Sheet, error) {
	sheet, err := parse(textfile.Text{Content: content})
	return sheet, cmp.Or(err, errors.Join(sheet.BadRows...))
}
