package spreadsheet

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// longestNumberFormat bounds the work for one cell. Excel itself allows 255 characters.
const longestNumberFormat = 512

// NumberFormat is a spreadsheet's format code, such as `#,##0.00;(#,##0.00)`. Its sections are for
// positive numbers, negative ones, zero and text, unless they have conditions. Nil is General.
type NumberFormat []numberSection

type numberSection struct {
	tokens []numberToken
	// comparison, such as ">=", is "" in a section without a condition.
	comparison string
	threshold  float64
}

type numberTokenKind int

const (
	numberLiteral numberTokenKind = iota
	numberDigit
	numberPoint
	numberComma
	numberPercent
	numberExponent
	numberSlash
	numberGeneral
	numberText
	numberClock
	numberElapsed
)

type numberToken struct {
	kind numberTokenKind
	text string
}

// BuiltInNumberFormat gives the code of a format that files name by its number alone.
func BuiltInNumberFormat(id int) string {
	switch {
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return "yyyy-mm-dd" // all dates are written alike
	case id >= 0 && id <= 13:
		return []string{"", "0", "0.00", "#,##0", "#,##0.00", "$#,##0;($#,##0)", "$#,##0;($#,##0)", "$#,##0.00;($#,##0.00)",
			"$#,##0.00;($#,##0.00)", "0%", "0.00%", "0.00E+00", "# ?/?", "# ??/??"}[id]
	case id >= 37 && id <= 49:
		return []string{"#,##0;(#,##0)", "#,##0;(#,##0)", "#,##0.00;(#,##0.00)", "#,##0.00;(#,##0.00)", "#,##0;(#,##0);-",
			"$#,##0;$(#,##0);$-", "#,##0.00;(#,##0.00);-", "$#,##0.00;$(#,##0.00);$-", "mm:ss", "[h]:mm:ss", "mm:ss.0", "##0.0E+0", "@"}[id-37]
	}
	return ""
}

// ParseNumberFormat reads a format's code, such as "0.00%".
func ParseNumberFormat(code string) NumberFormat {
	if code == "" || len(code) > longestNumberFormat || strings.EqualFold(code, "General") {
		return nil
	}
	format := NumberFormat{{}}
	for code != "" {
		if code[0] == ';' {
			format = append(format, numberSection{})
			code = code[1:]
			continue
		}
		code = format[len(format)-1].take(code)
	}
	return format
}

func (s *numberSection) add(kind numberTokenKind, text string) {
	s.tokens = append(s.tokens, numberToken{kind, text})
}

// take parses the first token of code, and gives the rest.
func (s *numberSection) take(code string) (rest string) {
	_, size := utf8.DecodeRuneInString(code)
	first, rest := code[:size], code[size:]
	_, nextSize := utf8.DecodeRuneInString(rest)
	starts := func(word string) bool { return len(code) >= len(word) && strings.EqualFold(code[:len(word)], word) }
	switch {
	case first == `"`:
		first, rest, _ = strings.Cut(rest, `"`)
		s.add(numberLiteral, first)
	case first == "[":
		first, rest, _ = strings.Cut(rest, "]")
		s.addBracketed(first)
	case first == `\`:
		s.add(numberLiteral, rest[:nextSize])
		return rest[nextSize:]
	case first == "_", first == "*": // padding as wide as the next character, or filled with it
		s.add(numberLiteral, " ")
		return rest[nextSize:]
	case starts("General"):
		s.add(numberGeneral, "")
		return code[len("General"):]
	case starts("E+"), starts("E-"):
		s.add(numberExponent, code[:2])
		return code[2:]
	case startsWithCurrencyCode(code):
		s.add(numberLiteral, code[:3])
		return code[3:]
	case strings.ContainsAny(first, "ymdhsYMDHS"):
		rest = strings.TrimLeft(rest, first)
		s.add(numberClock, strings.ToLower(code[:len(code)-len(rest)]))
	default:
		s.add(numberKindOf(first), first)
	}
	return rest
}

// startsWithCurrencyCode reports a code such as CHF that a program has left without quotes. Its H is no hour.
func startsWithCurrencyCode(code string) bool {
	return len(code) >= 3 && strings.Trim(code[:3], "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" && strings.Trim(code[:3], "YMDHST") != ""
}

func numberKindOf(character string) numberTokenKind {
	switch character {
	case "0", "#", "?":
		return numberDigit
	case ".":
		return numberPoint
	case ",":
		return numberComma
	case "%":
		return numberPercent
	case "/":
		return numberSlash
	case "@":
		return numberText
	}
	return numberLiteral
}

// addBracketed takes a currency, a condition or elapsed time, and drops colours and locales.
func (s *numberSection) addBracketed(inner string) {
	lower := strings.ToLower(inner)
	operand := strings.TrimLeft(inner, "<>=")
	switch {
	case strings.HasPrefix(inner, "$"):
		currency, _, _ := strings.Cut(inner[1:], "-")
		s.add(numberLiteral, currency)
	case operand != inner:
		s.comparison = inner[:len(inner)-len(operand)]
		s.threshold, _ = strconv.ParseFloat(strings.TrimSpace(operand), 64)
	case inner != "" && strings.ContainsAny(lower[:1], "hms") && strings.Trim(lower, lower[:1]) == "":
		s.add(numberElapsed, lower)
	}
}

// index gives the place of the first token of a kind, or -1.
func (s *numberSection) index(kind numberTokenKind) int {
	for i, token := range s.tokens {
		if token.kind == kind {
			return i
		}
	}
	return -1
}

func (s *numberSection) has(kind numberTokenKind) bool { return s.index(kind) >= 0 }

func (s *numberSection) accepts(number float64) bool {
	return (number < s.threshold && strings.Contains(s.comparison, "<")) ||
		(number > s.threshold && strings.Contains(s.comparison, ">")) ||
		(number == s.threshold && strings.Contains(s.comparison, "="))
}

// sectionFor gives nil for General. ownSign is set for a section that is meant for negative numbers, and so gets no minus.
func (f NumberFormat) sectionFor(number float64) (section *numberSection, ownSign bool) {
	if len(f) > 0 && f[len(f)-1].has(numberText) {
		f = f[:len(f)-1]
	}
	for i := range f {
		s := &f[i]
		switch {
		case s.comparison != "":
			if s.accepts(number) {
				return s, s.threshold <= 0 && !strings.Contains(s.comparison, ">")
			}
		case i == 0:
			if len(f) == 1 || number > 0 || (number == 0 && len(f) == 2) {
				return s, false
			}
		case i == 1 && len(f) > 2:
			if number < 0 {
				return s, true
			}
		default:
			return s, i == 1 && f[0].comparison == ""
		}
	}
	return nil, false
}

// aroundText gives what the format puts before and after a text. isShown is false if it hides the text.
func (f NumberFormat) aroundText() (before, after string, isShown bool) {
	const withTextSection = 4
	if len(f) == 0 {
		return "", "", true
	}
	last := &f[len(f)-1]
	at := last.index(numberText)
	if at < 0 {
		return "", "", len(f) < withTextSection || len(last.tokens) > 0
	}
	return numberLiterals(last.tokens[:at]), numberLiterals(last.tokens[at+1:]), true
}

func numberLiterals(tokens []numberToken) string {
	var text strings.Builder
	for _, token := range tokens {
		if token.kind != numberDigit && token.kind != numberText {
			text.WriteString(token.text)
		}
	}
	return text.String()
}
