package extract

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
)

func section(data string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(data), 0, int64(len(data)))
}

func read(t *testing.T, mimeType, data string) (Document, error) {
	t.Helper()
	return New(Options{}).Read(t.Context(), mimeType, section(data))
}

func zipped(t *testing.T, parts map[string]string) string {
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

func rels(links ...string) string {
	xml := "<Relationships>"
	for i, link := range links {
		kind, target, _ := strings.Cut(link, " ")
		xml += fmt.Sprintf(`<Relationship Id="r%d" Type="http://x/%s" Target="%s"/>`, i, kind, target)
	}
	return xml + "</Relationships>"
}

type pagesCase struct {
	mimeType, data string
	want           []Page
}

func checkPages(t *testing.T, cases []pagesCase) {
	t.Helper()
	for _, c := range cases {
		doc, err := read(t, c.mimeType, c.data)
		require.NoError(t, err, c.mimeType)
		assert.Equal(t, c.want, doc.Pages)
	}
}

// fuzzReader checks that no bytes make a reader panic, hang, or give text that is not UTF-8.
// wrap puts them into a whole file, so that the fuzzer need not invent a zip.
func fuzzReader(f *testing.F, mimeType string, wrap func(t *testing.T, data string) string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data string) {
		if wrap != nil {
			data = wrap(t, data)
		}
		e := New(Options{})
		ctx, cancel := context.WithTimeoutCause(t.Context(), 5*time.Second, errors.New("it took longer than a small file may"))
		defer cancel()
		defer e.StopWorkers()
		doc, err := e.Read(ctx, mimeType, section(data))
		if err != nil {
			require.NotContains(t, err.Error(), "took longer")
		}
		for _, page := range doc.Pages {
			require.True(t, utf8.ValidString(page.Text))
		}
	})
}

// checkMarkup takes pairs of a file and its text.
func checkMarkup(t *testing.T, mimeType string, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		doc, err := read(t, mimeType, c[0])
		require.NoError(t, err)
		assert.Equal(t, []Page{{0, c[1]}}, doc.Pages)
		assert.Empty(t, doc.Flaws)
	}
}
