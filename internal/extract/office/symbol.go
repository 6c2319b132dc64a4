package office

import (
	"strings"
	"unicode"
)

// symbolFontBase is where Office keeps the 256 signs of a symbol font, in Unicode's private area.
const symbolFontBase = 0xf000

// Symbols gives the characters that text shows in its font. In Wingdings, "þ" is a ticked box.
func Symbols(font, text string) string {
	var codes, signs string
	switch strings.ToLower(font) {
	case "wingdings":
		codes = "opqr¨xýþûü¡¢£¤¥lmn§\u009fØßàèçðJKL(*"
		signs = "☐☐☐☐☐☒☒☒✗✓○○○◉◉●○■▪•➢←→→←⇨☺😐☹☎✉"
	case "wingdings 2":
		codes = "£*05QRSTOP\u0097\u0098\u0099\u009a"
		signs = "☐☐☐☐☒☒☒☒✗✓•●○○"
	case "webdings":
		codes = "acr"
		signs = "✓☐✗"
	case "symbol":
		codes = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ£³¹»´¸¥®¬«·ÖåÕò¶Î\u00a0ÒÓÔâãä¢²¾º@\"$Þ×"
		signs = "αβχδεφγηιϕκλμνοπθρστυϖωξψζΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ≤≥≠≈×÷∞→←↔•√∑∏∫∂∈€®©™®©™′″—≡≅∀∃⇒⋅"
	default:
		return text
	}
	codeList := []rune(codes)
	signList := []rune(signs)
	return strings.Map(func(r rune) rune {
		if r >= symbolFontBase && r <= symbolFontBase+unicode.MaxLatin1 {
			r -= symbolFontBase
		}
		for i, code := range codeList {
			if code == r {
				return signList[i]
			}
		}
		// Symbol has digits and punctuation in their usual places. In the other fonts they are pictures.
		if r == ' ' || r > unicode.MaxLatin1 || (strings.EqualFold(font, "symbol") && r <= '±') {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}

// SignBullet starts a paragraph with a bullet, which in a checklist is a box.
func (a *File) SignBullet(font, sign string) {
	switch strings.TrimSpace(Symbols(font, sign)) {
	case "":
	case "☐", "□":
		a.Checkbox(false)
	case "☒", "☑":
		a.Checkbox(true)
	default:
		a.Bullet()
	}
}
