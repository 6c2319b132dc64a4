package extract

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/mimetype"
)

// pdf writes one page for each text.
func pdf(texts ...string) string {
	objects := []string{"<</Type/Catalog/Pages 2 0 R>>", "", "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>"}
	kids := ""
	for _, text := range texts {
		stream := "BT /F 12 Tf 20 50 Td (" + text + ") Tj ET"
		kids += fmt.Sprintf("%d 0 R ", len(objects)+1)
		objects = append(objects,
			fmt.Sprintf("<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 100]/Resources<</Font<</F 3 0 R>>>>/Contents %d 0 R>>", len(objects)+2),
			fmt.Sprintf("<</Length %d>>stream\n%s\nendstream", len(stream), stream))
	}
	objects[1] = fmt.Sprintf("<</Type/Pages/Kids[%s]/Count %d>>", kids, len(texts))
	file, table := "%PDF-1.4\n", fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", len(file))
		file += fmt.Sprintf("%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Sprintf("%s%strailer<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", file, table, len(objects)+1, len(file))
}

func TestPDF(t *testing.T) {
	e := New(Options{EngineCache: t.TempDir()})
	defer e.StopWorkers()
	good := pdf("first", "", "third")
	locked := strings.Replace(good, "/Root", "/ID[<00><00>]/Encrypt<</Filter/Standard/V 1/R 2/P -1/O<"+strings.Repeat("11", 32)+">/U<"+strings.Repeat("22", 32)+">>>/Root", 1)
	for want, data := range map[string]string{"it is damaged": "%PDF-1.4 and no more", "it is encrypted": locked, "it may be a scan": pdf("")} {
		_, err := e.Read(t.Context(), mimetype.PDF, section(data))
		require.ErrorContains(t, err, want)
	}
	e.maxTime = time.Nanosecond
	_, err := e.Read(t.Context(), mimetype.PDF, section(good))
	require.ErrorContains(t, err, "took longer than the limit")

	e.maxTime = MaxTime
	for range cap(e.pdf.places) { // each worker, also the one that was killed
		doc, err := e.Read(t.Context(), mimetype.PDF, section(good))
		require.NoError(t, err)
		assert.Equal(t, []Page{{1, "first"}, {3, "third"}}, doc.Pages)
	}
}
