package extract

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"

	"unique-cli/internal/text/mimetype"
)

func TestMarkupAndEncodedDataAreNoWords(t *testing.T) {
	noise := base64.StdEncoding.EncodeToString([]byte(strings.Repeat("\x89PNG any bytes \x01\xfe", 8) + "!"))
	const kept = "https://example.com/Unique/ai/blob/a7464a1dd0a7464a1dd0a7464a1dd0a7464a1dd0/Source/Tree CH9300762011623852957CHF000000125000000DEBIT20251231ACME00000000001"
	checkPages(t, []pagesCase{
		{mimetype.Markdown, "![chart](data:image/png;base64," + noise + ") " + kept, []Page{{0, "![chart](data:image/png;base64,[data]) " + kept}}},
		{mimetype.Text, "BEGIN\n" + noise[:64] + "\n" + noise[64:128] + "\nQUJD==\nEND", []Page{{0, "BEGIN\n[data]\nEND"}}},
		{mimetype.XML, `<?xml version="1.0"?><a xmlns="urn:x"><Amt Ccy="CHF">500</Amt><Nm>M&#252;ller</Nm></a>`, []Page{{0, "CHF 500\nMüller"}}},
		{"image/svg+xml", `<svg><style>a{}</style><text x="1">Plan</text></svg>`, []Page{{0, "Plan"}}},
		{mimetype.JSON, `{"city":"Z\u00fcrich","note":"line\nescrow \"a\""}`, []Page{{0, "{\"city\":\"Zürich\",\"note\":\"line\nescrow \"a\"\"}"}}},
		{mimetype.DOC, "just text under a wrong name", []Page{{0, "just text under a wrong name"}}},
		{mimetype.Text, "From: Anna\nTo: Ben\n\nA memo.", []Page{{0, "From: Anna\nTo: Ben\n\nA memo."}}},
	})
}

func TestAGuessedEncodingIsAFlawUntilItIsNamed(t *testing.T) {
	const credit = "\xca\xf0\xe5\xe4\xe8\xf2"
	doc, err := read(t, mimetype.Text, credit)
	require.NoError(t, err)
	assert.Equal(t, GuessedEncoding, doc.Flaws[0].Kind)

	for _, data := range []string{credit, "Кредит"} {
		doc, err = New(Options{Encoding: charmap.Windows1251}).Read(t.Context(), mimetype.Text, section(data))
		require.NoError(t, err)
		assert.Equal(t, []Page{{0, "Кредит"}}, doc.Pages)
		assert.Empty(t, doc.Flaws)
	}
}

func FuzzXML(f *testing.F) {
	fuzzReader(f, mimetype.XML, nil, `<?xml version="1.0" encoding="latin1"?><a b="c">d<![CDATA[e]]></a>`, "<svg><style/></svg>")
}

func FuzzJSON(f *testing.F) {
	fuzzReader(f, mimetype.JSON, nil, `{"a":"\ud83d\ude00\\","b":";base64,QQ=="}`)
}

func TestPlainTextPages(t *testing.T) {
	checkPages(t, []pagesCase{
		{mimetype.Text, "one\f\fthree", []Page{{1, "one"}, {3, "three"}}},
		{"text/csv", "a;Z\xfcrich\r\n", []Page{{0, "a;Zürich\n"}}},
	})
}
