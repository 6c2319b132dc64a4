package rtf_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"unique-cli/internal/extract/body"
	"unique-cli/internal/extract/extracttest"
	"unique-cli/internal/extract/reading"
	"unique-cli/internal/text/mimetype"
)

func cases() [][2]string {
	cases := [][2]string{
		{`\ansicpg1251{\fonttbl{\f1\fcharset128 M;}{\f2\fcharset0 A;}}\'c4\'e0 {\f1\'93\'8c\'95\\} \f2 Z\'fcrich`, "Да 東表 Zürich"},
		{`\u8364?5 {\uc2\u26481\'93\'8c}\u-10179?\u-8704?`, "€5 東😀"},
		{`CHF {\strike 500}{\deleted 600}750{\super 1} {\v no}`, "CHF [struck: 500] 750^1 [hidden: no]"},
		{`\trowd\cellx2000\cellx3000\intbl a\cell b\cell\row\trowd\cellx1000\cellx2000\cellx3000 c\cell\cell d\cell\row\pard e`, "a\t\tb\nc\t\td\ne"},
		{`\intbl a\cell\itap2 b\nestcell c\nestcell{\*\nesttableprops\trowd\nestrow}{\nonesttables\par}\itap1\cell\row`, "a\tb | c"},
		{`{\listtext 14.1\tab}a\par{\pntext\'b7\tab}b`, "14.1 a\n• b"},
		{`500{\super\chftn}{\footnote{\super\chftn} net} a{\*\annotation why}\par b`, "500^1 a\n[footnote 1] net\n[comment] why\nb"},
		{`{\header h}a{\shp{\*\shpinst{\sp{\sn x}}{\shptxt t}}{\shprslt t}}`, "a\n[header] h\n[text box] t"},
		{`{\field{\*\fldinst HYPERLINK x}{\fldrslt a}}{\field{\*\fldinst{\*\formfield{\fftype1\ffres25\ffdefres1}}}{\fldrslt}}` +
			`{\field{\*\fldinst{\*\formfield{\fftype2\ffres1{\*\ffl low}{\*\ffl high}}}}}`, "a ☒ high"},
		{`{\b\*\cs7 a}{ \*\unknown x}`, "a"},
		{`\uc0\u-10179\u-8704\u-8704`, "😀\ufffd"},
		{"a{\\pict\\bin1 \x00}", "a"},
		{`{\*\listtable{\list{\listlevel\levelstartat14{\leveltext\'02\'00.;}}{\listlevel\levelnfc4{\leveltext\'04\'00(\'01);}}\listid7}}` +
			`{\*\listoverridetable{\listoverride\listid7\ls1}}\ls1 a\par\ilvl1 b\par c\par\pard\ls1 d\par\pard e`, "14. a\n14(a) b\n14(b) c\n15. d\ne"},
		{`a{\pict\bin3 }}} ff}{\*\unknown x}b`, "ab"},
		{`\fromhtml1{\*\htmltag <ol><li>}\htmlrtf 9.\htmlrtf0 a{\*\htmltag &amp;<s>}b{\*\htmltag </s>}`, "1. a& [struck: b]"},
	}
	for i := range cases {
		cases[i][0] = `{\rtf1\ansi ` + cases[i][0] + "}"
	}
	return cases
}

func TestRTFPages(t *testing.T) { extracttest.CheckMarkup(t, mimetype.Unknown, cases()) }

func TestRTFSavedAsUTF16(t *testing.T) {
	data := []byte("\xff\xfe")
	for _, unit := range utf16.Encode([]rune(`{\rtf1\ansi Z\'fcrich, Genève 𠮷\par}`)) {
		data = binary.LittleEndian.AppendUint16(data, unit)
	}
	extracttest.CheckMarkup(t, mimetype.Unknown, [][2]string{{string(data), "Zürich, Genève 𠮷"}})
}

func TestRTFSaysWhatItLacks(t *testing.T) {
	for data, want := range map[string]string{
		`{\rtf1 a{\object\objemb{\*\objdata 01}}}`: "an embedded object is not read",
		`{\rtf1{\pict ff}}`:                        "it holds only pictures, and their text is not read",
		`{\rtf1 a`:                                 "it is cut off before its end",
	} {
		doc, err := extracttest.Read(t, mimetype.Unknown, data)
		require.NoError(t, err)
		assert.Equal(t, []reading.Flaw{{Kind: reading.PartlyRead, Detail: want}}, doc.Flaws)
	}
	_, err := extracttest.Read(t, mimetype.Unknown, `{\rtf1`+strings.Repeat("{", body.MaxNesting))
	assert.ErrorIs(t, err, body.ErrTooDeep)
}

func FuzzRTF(f *testing.F) {
	var seeds []string
	for _, c := range cases() {
		seeds = append(seeds, c[0])
	}
	extracttest.Fuzz(f, mimetype.Unknown, nil, seeds...)
}

func TestADropCapStartsItsWord(t *testing.T) {
	extracttest.CheckMarkup(t, mimetype.Unknown, [][2]string{{`{\rtf1 Title\par\pard\dropcapli3\dropcapt1 L\par\pard iability\par Next}`, "Title\nLiability\nNext"}})
}
