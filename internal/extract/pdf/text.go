package pdf

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/responses"
	"github.com/klippa-app/go-pdfium/structs"
	"golang.org/x/text/unicode/norm"

	"unique-cli/internal/extract/body"
)

// lineEndHyphen is how PDFium gives a hyphen that ends a line, together with the line break.
const lineEndHyphen = '\x02'

// sameLine is how far apart, in points, the baselines of one line may be.
const sameLine = 0.2

// text is the characters of a page, numbered as PDFium numbers them: one above U+FFFF may take two places.
type text struct {
	*document
	textPage references.FPDF_TEXTPAGE
	chars    []rune
	marks    []body.Mark
}

func (d *document) readText(struckAreas []structs.FPDF_FS_RECTF) []run {
	t := text{document: d, textPage: must(d, d.FPDFText_LoadPage, requests.FPDFText_LoadPage{Page: d.page}).TextPage}
	defer must(d, d.FPDFText_ClosePage, requests.FPDFText_ClosePage{TextPage: t.textPage})
	t.loadChars()
	t.marks = make([]body.Mark, len(t.chars))
	t.markSuperscripts()
	if len(struckAreas) > 0 {
		t.markStruck(struckAreas)
	}
	t.joinAccents()
	t.joinRows()
	t.partCells()
	var runs []run
	start := 0
	for i := range t.chars {
		if i+1 == len(t.chars) || t.marks[i+1] != t.marks[i] {
			text := stringOf(t.chars[start : i+1])
			d.textSize += len(text)
			runs = append(runs, run{Mark: t.marks[i], Text: text})
			start = i + 1
		}
	}
	return runs
}

// loadChars takes the page in one call, since calls into the sandbox are slow. That call
// leaves some characters out and gives U+FFFE for others, which are then asked for singly.
func (t *text) loadChars() {
	count := must(t.document, t.FPDFText_CountChars, requests.FPDFText_CountChars{TextPage: t.textPage}).Count
	if count <= 0 {
		return
	}
	whole := must(t.document, t.FPDFText_GetText, requests.FPDFText_GetText{TextPage: t.textPage, Count: count}).Text
	units := utf16.Encode([]rune(whole))
	t.chars = make([]rune, count)
	for i := range t.chars {
		if len(units) == count && units[i] != 0xFFFE {
			t.chars[i] = rune(units[i])
		} else {
			t.chars[i] = rune(must(t.document, t.FPDFText_GetUnicode, requests.FPDFText_GetUnicode{TextPage: t.textPage, Index: i}).Unicode)
		}
	}
}

// stringOf joins surrogates, spells out ligatures and ends lines with one character.
func stringOf(chars []rune) string {
	var text strings.Builder
	for i := 0; i < len(chars); i++ {
		char := chars[i]
		var next rune
		if i+1 < len(chars) {
			next = chars[i+1]
		}
		switch pair := utf16.DecodeRune(char, next); {
		case pair != unicode.ReplacementChar:
			text.WriteRune(pair)
			i++
		case char == 0 || (char == '\r' && next == '\n'):
		case char == '\r':
			text.WriteByte('\n')
		case char == 0xFFFE:
			text.WriteRune(lineEndHyphen)
		case char >= 'ﬀ' && char <= 'ﬆ':
			text.WriteString(norm.NFKC.String(string(char)))
		default:
			text.WriteRune(char)
		}
	}
	return text.String()
}

func (t *text) origin(i int) responses.FPDFText_GetCharOrigin {
	return optional(t.FPDFText_GetCharOrigin(&requests.FPDFText_GetCharOrigin{TextPage: t.textPage, Index: i}))
}

func (t *text) box(i int) structs.FPDF_FS_RECTF {
	return optional(t.FPDFText_GetLooseCharBox(&requests.FPDFText_GetLooseCharBox{TextPage: t.textPage, Index: i})).Rect
}

// markSuperscripts looks only at the last digit of each number that does not start its word.
func (t *text) markSuperscripts() {
	wordStart := 0
	for i, char := range t.chars {
		endsNumber := unicode.IsDigit(char) && (i+1 == len(t.chars) || !unicode.IsDigit(t.chars[i+1]))
		if unicode.IsSpace(char) || char == lineEndHyphen {
			wordStart = i + 1
		} else if endsNumber && i > wordStart && t.marks[i] == body.Plain {
			t.markIfRaised(wordStart, i)
		}
	}
}

func (t *text) markIfRaised(wordStart, digit int) {
	const (
		minRise = 0.15 // of the line's height
		// maxLength keeps the search short in a page without spaces.
		maxLength = 12
	)
	base := t.origin(wordStart)
	raised := t.origin(digit)
	rise := raised.Y - base.Y
	if rise < sameLine || raised.X <= base.X {
		return
	}
	isAt := func(i int, y float64) bool { return math.Abs(t.origin(i).Y-y) < sameLine }
	first := digit
	for first > max(wordStart+1, digit-maxLength) && isAt(first-1, raised.Y) {
		first--
	}
	box := t.box(first - 1)
	height := float64(box.Top - box.Bottom)
	if !isAt(first-1, base.Y) || rise < minRise*height || rise > height {
		return
	}
	for i := first; i < len(t.chars) && !unicode.IsSpace(t.chars[i]) && isAt(i, raised.Y); i++ {
		t.marks[i] = body.Superscript
	}
}

func (t *text) markStruck(areas []structs.FPDF_FS_RECTF) {
	for i, char := range t.chars {
		if i > 0 && unicode.IsSpace(char) {
			if t.marks[i-1] == body.Struck {
				t.marks[i] = body.Struck
			}
			continue
		}
		box := t.box(i)
		if slices.ContainsFunc(areas, func(a structs.FPDF_FS_RECTF) bool { return holdsCentre(a, box) }) {
			t.marks[i] = body.Struck
		}
	}
}
