package plain_test

import (
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func noise(random *rand.Rand, magic string) string {
	data := []byte(magic)
	for range 45 + random.IntN(100) {
		data = append(data, byte(random.Uint32()))
	}
	return base64.StdEncoding.EncodeToString(data)
}

// randomLine favours what a reader could take for markup or for encoded data.
func randomLine(random *rand.Rand) string {
	var line strings.Builder
	for range random.IntN(6) {
		line.WriteString(pick(random, "fee", "Zürich", "O’Brien", "€5", `"a, b"`, `"`, "{", "}", "<b>", "&amp;", "---", "#", "[data]", "key=", ";base64,QQ==",
			"\x1b[31m", "https://example.com/Sites/HR/SharedFiles/EU/2024/NDA/SignedByACMEHoldingAG/FinalCopyForHR", noise(random, "")))
		line.WriteString(pick(random, " ", "  ", "\t", ",", ";"))
	}
	return line.String()
}

func TestAPlainFileGivesEveryLineOrSaysWhatIsLeftOut(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	}
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 0))
		name := pick(random, "a.txt", "a.md", "a.csv", "a.tsv", "a.json", "a.log")
		otherFormats := []string{"<html>Start", "From: a@example.com\nMessage-ID: <1>\n"}
		start := pick(random, slices.Concat(otherFormats, []string{
			"A start of some length", "id,name,city,amount", `{"client": "Alder",`, "From the board\nFrom: Anna", "<svg><text>Logo</text></svg>",
		})...)
		if name == "a.log" { // its name gives no type, so only text beside the markup tells it from another format
			start = pick(random, "09:00:01 service started", "<?xml version=\"1.0\"?><sent/> accepted<next/>")
		}
		lines := []string{start}
		for range random.IntN(30) {
			lines = append(lines, randomLine(random))
		}
		want := strings.Join(lines, "\n")
		text := want
		hasPicture := random.IntN(5) == 0
		if hasPicture {
			after := "\n" + pick(random, "Done", "", "Sum = 4", "Sum=4") + "\n" + randomLine(random)
			text += "\n" + noise(random, "\x89PNG\r\n\x1a\n\x00") + after
			want += "\n[data]" + after
		}
		data, err := pick(random, encodings...).NewEncoder().String(strings.ReplaceAll(text, "\n", pick(random, "\n", "\r\n", "\r")))
		require.NoError(t, err)

		doc, err := extracttest.Read(t, mimetype.ForName(name), data)
		about := fmt.Sprintf("seed %d, %s", seed, name)
		require.NoError(t, err, about)
		isNoted := slices.ContainsFunc(doc.Flaws, func(f reading.Flaw) bool { return f.Kind == reading.LeftOut })
		if slices.Contains(otherFormats, start) && isNoted {
			continue
		}
		require.Equal(t, hasPicture, isNoted, about)
		require.Len(t, doc.Pages, 1, about)
		require.Equal(t, want, doc.Pages[0].Text, about)
	}
}

func TestOnlyCertainBase64IsLeftOutAndNoted(t *testing.T) {
	full := strings.Repeat("aB3/", 16)
	for _, c := range []struct {
		text, want string
		kind       reading.FlawKind
	}{
		{"![](data:image/webp;base64," + full + ") Fees", "![](data:image/webp;base64,[data]) Fees", reading.LeftOut},
		{"-----BEGIN CERTIFICATE-----\nMIIB" + full[4:] + "\n" + full + "\nQUJD\n-----END CERTIFICATE-----", "-----BEGIN CERTIFICATE-----\n[data]\n-----END CERTIFICATE-----", reading.LeftOut},
		{"scan=JVBERi0x" + full[8:] + "\n" + full + "\nQQ==\nDone", "scan=[data]\nDone", reading.PartlyRead},
		{"data:text/csv;base64," + full + "\nDone", "data:text/csv;base64,[data]\nDone", reading.PartlyRead},
	} {
		doc, err := extracttest.Read(t, mimetype.Markdown, c.text)
		require.NoError(t, err)
		assert.Equal(t, c.want, doc.Pages[0].Text)
		require.Len(t, doc.Flaws, 1)
		assert.Equal(t, c.kind, doc.Flaws[0].Kind)
	}
}
