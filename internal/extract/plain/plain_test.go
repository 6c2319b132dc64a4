package plain_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"

	"unique-cli/internal/extract"
	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

func TestMarkupAndEncodedDataAreNoWords(t *testing.T) {
	noise := base64.StdEncoding.EncodeToString([]byte(strings.Repeat("\x89PNG any bytes \x01\xfe", 8) + "!"))
	const kept = "https://example.com/Unique/ai/blob/a7464a1dd0a7464a1dd0a7464a1dd0a7464a1dd0/Source/Tree CH9300762011623852957CHF000000125000000DEBIT20251231ACME00000000001"
	extracttest.CheckPages(t, []extracttest.Case{
		{MimeType: mimetype.Markdown, Data: "![chart](data:image/png;base64," + noise + ") " + kept, Want: []body.Page{{Number: 0, Text: "![chart](data:image/png;base64,[data]) " + kept}}},
		{MimeType: mimetype.XML, Data: `<?xml version="1.0"?><a xmlns="urn:x"><Amt Ccy="CHF">500</Amt><Nm>M&#252;ller</Nm></a>`, Want: []body.Page{{Number: 0, Text: "CHF 500\nMüller"}}},
		{MimeType: "image/svg+xml", Data: `<svg><style>a{}</style><text x="1">Plan</text></svg>`, Want: []body.Page{{Number: 0, Text: "Plan"}}},
		{MimeType: mimetype.JSON, Data: `{"city":"Z\u00fcrich","note":"line\nescrow \"a\""}`, Want: []body.Page{{Number: 0, Text: "{\"city\":\"Zürich\",\"note\":\"line\nescrow \"a\"\"}"}}},
		{MimeType: mimetype.DOC, Data: "just text under a wrong name", Want: []body.Page{{Number: 0, Text: "just text under a wrong name"}}},
		{MimeType: mimetype.Text, Data: "From: Anna\nTo: Ben\n\nA memo.", Want: []body.Page{{Number: 0, Text: "From: Anna\nTo: Ben\n\nA memo."}}},
	})
}

func TestAGuessedEncodingIsAFlawUntilItIsNamed(t *testing.T) {
	const credit = "\xca\xf0\xe5\xe4\xe8\xf2"
	doc, err := extracttest.Read(t, mimetype.Text, credit)
	require.NoError(t, err)
	assert.Equal(t, reading.GuessedEncoding, doc.Flaws[0].Kind)

	for _, data := range []string{credit, "Кредит"} {
		doc, err = extract.New(extract.Options{Encoding: charmap.Windows1251}).Read(t.Context(), mimetype.Text, extracttest.Section(data))
		require.NoError(t, err)
		assert.Equal(t, []body.Page{{Number: 0, Text: "Кредит"}}, doc.Pages)
		assert.Empty(t, doc.Flaws)
	}
}

func FuzzXML(f *testing.F) {
	extracttest.Fuzz(f, mimetype.XML, nil, `<?xml version="1.0" encoding="latin1"?><a b="c">d<![CDATA[e]]></a>`, "<svg><style/></svg>")
}

func FuzzJSON(f *testing.F) {
	extracttest.Fuzz(f, mimetype.JSON, nil, `{"a":"\ud83d\ude00\\","b":";base64,QQ=="}`,
		`["iVBORw0KGgo`+strings.Repeat("A", 53)+`\n`+strings.Repeat("B", 64)+`\nQQ=="]`)
}

func TestPlainTextPages(t *testing.T) {
	extracttest.CheckPages(t, []extracttest.Case{
		{MimeType: mimetype.Text, Data: "one\f\fthree", Want: []body.Page{{Number: 1, Text: "one"}, {Number: 3, Text: "three"}}},
		{MimeType: "text/csv", Data: "a;Z\xfcrich\r\n", Want: []body.Page{{Number: 0, Text: "a;Zürich\n"}}},
	})
}

func FuzzText(f *testing.F) {
	line := strings.Repeat("aB3/", 15)
	extracttest.Fuzz(f, mimetype.Text, nil, "-----BEGIN KEY-----\nMIIB"+line+"\nQUJD\n-----END KEY-----\f", "data:text/csv;base64,"+line+"\n"+line+"\nQQ==")
}
