package extract

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/api"
	"unique-cli/internal/testutil/standin"
	"unique-cli/internal/text/mimetype"
)

func TestMain(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == WorkerArg {
		if err := RunWorker(os.Args[2], os.Stdin, os.Stdout); err != nil {
			panic(err)
		}
		return
	}
	if len(os.Args) > 2 && os.Args[1] == standin.Arg {
		os.Exit(standin.Play(os.Args[2:]))
	}
	m.Run()
}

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
		e.maxTime = 5 * time.Second
		defer e.StopWorkers()
		doc, err := e.Read(t.Context(), mimeType, section(data))
		if err != nil {
			require.NotContains(t, err.Error(), "took longer")
		}
		for _, page := range doc.Pages {
			require.True(t, utf8.ValidString(page.Text))
		}
	})
}

func TestPlainTextPages(t *testing.T) {
	checkPages(t, []pagesCase{
		{mimetype.Text, "one\f\fthree", []Page{{1, "one"}, {3, "three"}}},
		{"text/csv", "a;Z\xfcrich\r\n", []Page{{0, "a;Zürich\n"}}},
	})
}

func TestFrontMatter(t *testing.T) {
	doc, err := read(t, mimetype.Markdown, "\xef\xbb\xbf---\r\nyear: 2025\r\nzip: 0800\r\nn: !!int 5\r\ntags: [a, 1]\r\n---\r\nbody")
	require.NoError(t, err)
	doc.TakeFrontMatter()
	assert.Equal(t, map[string]api.Value{"year": `"2025"`, "zip": `"0800"`, "n": `5`, "tags": `["a","1"]`}, doc.Metadata)
	assert.Equal(t, []Page{{0, "body"}}, doc.Pages)

	for _, block := range []string{"a: [", "a: &a [*a, *a]"} {
		doc, err = read(t, mimetype.Markdown, "---\n"+block+"\n---\nbody")
		require.NoError(t, err)
		doc.TakeFrontMatter()
		assert.Contains(t, doc.Flaws[0].Detail, "gives no metadata")
		assert.Contains(t, doc.Pages[0].Text, "body")
	}

	ruled := Document{Pages: []Page{{0, "---\n\n# Chapter\n\nWarning: keep this\n\n---\nrest"}}}
	ruled.TakeFrontMatter()
	assert.Contains(t, ruled.Pages[0].Text, "keep this")
}

func TestRefusals(t *testing.T) {
	docx := func(body string) string { return zipped(t, map[string]string{"word/document.xml": body}) }
	for want, data := range map[string]string{
		"it is damaged: zip":     "PK\x03\x04 and no more",
		"it is damaged, or":      "404 Not Found",
		"not what its name says": "\xd0\xcf\x11\xe0 and so on",
		"it is damaged: XML":     docx("<p><t>cut off"),
		"limit of 256 levels":    docx(strings.Repeat("<p>", 300)),
		"limit of 8 MiB":         docx("<t>" + strings.Repeat("x", maxToken+10_000)),
	} {
		_, err := read(t, mimetype.DOCX, data)
		require.ErrorContains(t, err, want)
	}
	_, err := read(t, "video/mp4", "\x00\x00\x00\x18ftypmp42")
	require.ErrorIs(t, err, ErrUnsupported)
	_, err = New(Options{}).Read(t.Context(), mimetype.Text, io.NewSectionReader(strings.NewReader("text"), 0, MaxTextSize+1))
	assert.ErrorContains(t, err, "limit of 32 MiB")
}
