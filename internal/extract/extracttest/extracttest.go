// Package extracttest builds small files for the tests of the formats, and reads them through extract, so
// that detection is tested too.
package extracttest

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract"
	"unique-cli/internal/extract/body"
)

// Section makes a file of data.
func Section(data string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(data), 0, int64(len(data)))
}

// Read reads data as a file, with the default options.
func Read(t *testing.T, mimeType, data string) (extract.Document, error) {
	t.Helper()
	return extract.New(extract.Options{}).Read(t.Context(), mimeType, Section(data))
}

// Zipped makes a zip from the names and contents of its parts.
func Zipped(t *testing.T, parts map[string]string) string {
	t.Helper()
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for name, content := range parts {
		part, err := w.Create(name)
		require.NoError(t, err)
		_, err = io.WriteString(part, content)
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return data.String()
}

// Rels writes an Office part's links, each given as "kind target". They get the ids r0, r1 and so on.
func Rels(links ...string) string {
	xml := "<Relationships>"
	for i, link := range links {
		kind, target, _ := strings.Cut(link, " ")
		xml += fmt.Sprintf(`<Relationship Id="r%d" Type="http://x/%s" Target="%s"/>`, i, kind, target)
	}
	return xml + "</Relationships>"
}

// Case is a file, and the pages that it should give.
type Case struct {
	MimeType, Data string
	Want           []body.Page
}

// CheckPages reads each file, and compares its pages.
func CheckPages(t *testing.T, cases []Case) {
	t.Helper()
	for _, c := range cases {
		doc, err := Read(t, c.MimeType, c.Data)
		require.NoError(t, err, c.MimeType)
		assert.Equal(t, c.Want, doc.Pages)
	}
}

// Fuzz checks that no bytes make a reader panic, hang, or give text that is not UTF-8.
// wrap puts them into a whole file, so that the fuzzer need not invent a zip.
func Fuzz(f *testing.F, mimeType string, wrap func(t *testing.T, data string) string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data string) {
		if wrap != nil {
			data = wrap(t, data)
		}
		e := extract.New(extract.Options{})
		ctx, cancel := context.WithTimeoutCause(t.Context(), 5*time.Second, errors.New("it took longer than a small file may"))
		defer cancel()
		defer e.StopWorkers()
		doc, err := e.Read(ctx, mimeType, Section(data))
		if err != nil {
			require.NotContains(t, err.Error(), "took longer")
		}
		for _, page := range doc.Pages {
			require.True(t, utf8.ValidString(page.Text))
		}
	})
}

// CheckMarkup takes pairs of a file and its text.
func CheckMarkup(t *testing.T, mimeType string, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		doc, err := Read(t, mimeType, c[0])
		require.NoError(t, err)
		assert.Equal(t, []body.Page{{Number: 0, Text: c[1]}}, doc.Pages)
		assert.Empty(t, doc.Flaws)
	}
}
