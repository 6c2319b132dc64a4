package rtf

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"unique-cli/internal/extract/reading"
)

const (
	// defaultFont stands for the font that \deff names, and documentFont for one in the document's code page.
	defaultFont  = -1
	documentFont = -2
	// maxFonts bounds the memory for the font table.
	maxFonts = 1 << 16

	western = 1252
	// symbols is Windows' code page for fonts of signs, which Unicode numbers from firstSign.
	symbols   = 42
	firstSign = 0xf000
)

type fontEntry struct {
	codePage    int
	isWingdings bool
}

// letters turns bytes and \u numbers into text.
type letters struct {
	codePage, defaultFont int
	fonts                 map[int]*fontEntry
	// pending bytes are decoded together, since one character may take two.
	pending       []byte
	fallbackLeft  int
	highSurrogate rune
}

func (l *letters) font(number int) *fontEntry {
	if number == defaultFont {
		number = l.defaultFont
	}
	font := l.fonts[number]
	if font == nil {
		font = &fontEntry{}
		if len(l.fonts) < maxFonts {
			l.fonts[number] = font
		}
	}
	return font
}

func (l *letters) nameFont(number int, name string) {
	if strings.Contains(name, "Wingdings") {
		l.font(number).isWingdings = true
	}
}

func (p *reader) letterWord(word string, number int) bool {
	l := &p.letters
	switch word {
	case "ansicpg":
		l.codePage = cmp.Or(number, l.codePage)
	case "mac":
		l.codePage = 10000
	case "pc":
		l.codePage = 437
	case "pca":
		l.codePage = 850
	case "deff":
		l.defaultFont = number
	case "f":
		p.font = number
	case "fcharset":
		l.font(p.font).codePage = codePage(number)
	case "cpg":
		l.font(p.font).codePage = number
	case "u":
		p.addCodeUnit(number)
		l.fallbackLeft = p.fallbackSize
	default:
		return false
	}
	return true
}

func (p *reader) addCodeUnit(number int) {
	const firstLowSurrogate = 0xdc00
	r := rune(number)
	if r < 0 { // the number is a signed one of 16 bits
		r += 1 << 16
	}
	switch {
	case utf16.IsSurrogate(r) && r < firstLowSurrogate:
		p.letters.highSurrogate = r
	case utf16.IsSurrogate(r):
		p.write(string(utf16.DecodeRune(p.letters.highSurrogate, r)))
		p.letters.highSurrogate = 0
	case r&^0xff == firstSign:
		p.write(p.letters.font(p.font).sign(byte(r)))
	default:
		p.write(string(r))
	}
}

func (p *reader) addByte(c byte) {
	if p.letters.fallbackLeft > 0 {
		p.letters.fallbackLeft--
	} else {
		p.letters.pending = append(p.letters.pending, c)
	}
}

// endRun is called where a group starts or ends.
func (p *reader) endRun() {
	p.flushBytes()
	p.letters.fallbackLeft = 0
	p.isOptional = false
}

func (p *reader) flushBytes() {
	data := p.letters.pending
	if len(data) == 0 {
		return
	}
	p.letters.pending = data[:0]
	font := p.letters.font(p.font)
	codePage := cmp.Or(font.codePage, p.letters.codePage)
	switch {
	case codePage == symbols && p.destination != toFontTable:
		for _, c := range data {
			p.write(font.sign(c))
		}
	case p.destination == toFontTable || !slices.ContainsFunc(data, func(c byte) bool { return c >= utf8.RuneSelf }):
		p.write(string(data))
	default:
		decoder := encodingOf(codePage)
		if decoder == nil {
			p.r.Flaw(reading.GuessedEncoding, "its code page %d is not known, so its letters may be wrong", codePage)
			decoder = cmp.Or(p.r.NamedEncoding(), encodingOf(western))
		}
		text, _ := decoder.NewDecoder().Bytes(data) // bad bytes become U+FFFD
		p.write(string(text))
	}
}

// sign gives a character of the fonts Symbol and Wingdings. A sign that means nothing in a sentence becomes a bullet.
func (f *fontEntry) sign(c byte) string {
	signs := "\xa3≤ \xb3≥ \xb1± \xb4× \xb8÷ \xb9≠ \xbb≈ \xb0° \xae→ aα bβ gγ dδ mμ pπ sσ DΔ SΣ WΩ"
	if f.isWingdings {
		signs = "o☐ q☐ \xa8☐ x☒ \xfd☒ \xfe☒ \xfc✓ \xfb✗ \xe0→"
	}
	for pair := range strings.SplitSeq(signs, " ") {
		if pair[0] == c {
			return pair[1:]
		}
	}
	if c <= ' ' || (c < utf8.RuneSelf && !f.isWingdings) {
		return string(rune(c))
	}
	return "•"
}

// codePage gives the code page of a font's character set, or 0 for that of the document.
func codePage(characterSet int) int {
	return map[int]int{
		0: western, 2: symbols, 77: 10000, 128: 932, 129: 949, 130: 1361, 134: 936, 136: 950, 161: 1253, 162: 1254,
		163: 1258, 177: 1255, 178: 1256, 186: 1257, 204: 1251, 222: 874, 238: 1250, 254: 437, 255: 850,
	}[characterSet]
}

// encodingOf gives nil for a code page that is not known.
func encodingOf(codePage int) encoding.Encoding {
	name := "windows-" + strconv.Itoa(codePage)
	switch codePage {
	case 437:
		return charmap.CodePage437
	case 850:
		return charmap.CodePage850
	case 852:
		return charmap.CodePage852
	case 866:
		return charmap.CodePage866
	case 932:
		name = "Shift_JIS"
	case 936:
		name = "GBK"
	case 949:
		name = "EUC-KR"
	case 950:
		name = "Big5"
	case 10000:
		name = "macintosh"
	case 65001:
		name = "UTF-8"
	}
	found, _ := charset.Lookup(name)
	return found
}

// symbol gives the character that a control word stands for, or "".
func symbol(word string) string {
	switch word {
	case "emdash":
		return "—"
	case "endash":
		return "–"
	case "emspace", "enspace", "qmspace":
		return " "
	case "bullet":
		return "•"
	case "lquote":
		return "‘"
	case "rquote":
		return "’"
	case "ldblquote":
		return "“"
	case "rdblquote":
		return "”"
	}
	return ""
}
