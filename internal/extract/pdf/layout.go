package pdf

import (
	"math"
	"slices"
	"unicode"

	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/structs"
	"golang.org/x/text/unicode/norm"

	"unique-cli/internal/extract/body"
)

// joinAccents makes one letter of an accent and the letter that it is drawn over, as TeX writes ü.
// An accent that stands beside its neighbours, as in O´Brien, stays.
func (t *text) joinAccents() {
	combining := map[rune]rune{
		'`': '\u0300', '´': '\u0301', 'ˆ': '\u0302', '^': '\u0302', '˜': '\u0303', '~': '\u0303', '¯': '\u0304', '˘': '\u0306',
		'˙': '\u0307', '¨': '\u0308', '˚': '\u030a', '˝': '\u030b', 'ˇ': '\u030c', '¸': '\u0327', '˛': '\u0328',
	}
	for i, char := range t.chars {
		accent, isAccent := combining[char]
		if !isAccent {
			continue
		}
		for _, base := range []int{i + 1, i - 1} {
			if base < 0 || base == len(t.chars) || !unicode.IsLetter(t.chars[base]) || !holdsCentre(t.box(base), t.box(i)) {
				continue
			}
			letter := t.chars[base]
			if letter == 'ı' { // the accent takes the place of the dot
				letter = 'i'
			}
			// Where the two compose, a NUL fills the second place. stringOf drops it.
			joined := []rune(norm.NFC.String(string([]rune{letter, accent, 0})))
			copy(t.chars[min(i, base):], joined[:2])
			break
		}
	}
}

func holdsCentre(area, box structs.FPDF_FS_RECTF) bool {
	x := (box.Left + box.Right) / 2
	y := (box.Top + box.Bottom) / 2
	return area.Left <= x && x <= area.Right && area.Bottom <= y && y <= area.Top
}

// joinRows takes back a line break between cells of one row. PDFium puts one before a cell with a single
// character if it has guessed that the page is written downwards.
func (t *text) joinRows() {
	for i := 1; i+2 < len(t.chars); i++ {
		if t.chars[i] != '\r' || t.chars[i+1] != '\n' {
			continue
		}
		before := t.origin(i - 1)
		after := t.origin(i + 2)
		if math.Abs(after.Y-before.Y) < sameLine && after.X > before.X && t.isUpright(i-1) {
			copy(t.chars[i:], []rune{' ', 0})
		}
	}
}

func (t *text) isUpright(i int) bool {
	return optional(t.FPDFText_GetCharAngle(&requests.FPDFText_GetCharAngle{TextPage: t.textPage, Index: i})).CharAngle == 0
}

// partCells puts a space where character spacing has carried a string on to the next cell of a table, which
// PDFium takes for one word. Afterwards the characters no longer have PDFium's numbers.
func (t *text) partCells() {
	var chars []rune
	var marks []body.Mark
	start := 0
	for end := range len(t.chars) + 1 {
		if end < len(t.chars) && !unicode.IsSpace(t.chars[end]) && t.chars[end] != lineEndHyphen && t.chars[end] != 0 {
			continue
		}
		isStretched := t.isStretched(start, end)
		for i := start; i <= end && i < len(t.chars); i++ {
			if isStretched && i > start && i < end && t.startsCell(i) {
				chars = append(chars, ' ')
				marks = append(marks, t.marks[i])
			}
			chars = append(chars, t.chars[i])
			marks = append(marks, t.marks[i])
		}
		start = end + 1
	}
	t.chars = chars
	t.marks = marks
}

// isStretched looks only at the ends of a word, which spares most words a call for each character.
func (t *text) isStretched(start, end int) bool {
	const usualWidth = 0.5 // of a character's size
	// Where the direction of writing changes, neighbours in the text are none on the page.
	isRightToLeft := func(char rune) bool {
		return char > unicode.MaxLatin1 && unicode.In(char, unicode.Arabic, unicode.Hebrew)
	}
	between := end - start - 2
	return between >= 0 && !slices.ContainsFunc(t.chars[start:end], isRightToLeft) && t.distance(start, end-1) > usualWidth*float32(between)+cellGap/2
}

// The least gap between two cells, in sizes of a character. Letters need more, since headings are often spaced out.
const cellGap, cellGapOfLetters = 0.7, 1.5

func (t *text) startsCell(i int) bool {
	if unicode.IsLetter(t.chars[i-1]) && unicode.IsLetter(t.chars[i]) {
		return t.distance(i-1, i) > cellGapOfLetters
	}
	return t.distance(i-1, i) > cellGap
}

// distance gives the gap between two characters in sizes of the larger, however the text is turned.
func (t *text) distance(i, j int) float32 {
	a := t.box(i)
	b := t.box(j)
	if a.Top == a.Bottom || b.Top == b.Bottom {
		return 0
	}
	size := max(a.Top-a.Bottom, a.Right-a.Left, b.Top-b.Bottom, b.Right-b.Left)
	return max(b.Left-a.Right, a.Left-b.Right, b.Bottom-a.Top, a.Bottom-b.Top) / size
}
