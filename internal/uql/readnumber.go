package uql

import (
	"cmp"
	"encoding/json"
	"strings"
	"unicode"
)

const (
	// maxWrittenLength is more than any amount or date needs, so longer text is not even tried.
	maxWrittenLength = 100
	// groupLength is the number of digits between two thousands separators.
	groupLength = 3
)

// readNumber reads a number as people write it: 1'250.50, 1 250,50, 1,250.50 or
// 1.250,50. It keeps every digit. It refuses 1,250 and 1.250, which are a
// thousand times larger in one country than in another.
func readNumber(text string) (json.Number, bool) {
	if len(text) > maxWrittenLength {
		return "", false
	}
	// Spreadsheets write 1.25E+06. Without a point or a plus, 12E45 is more likely a code.
	if strings.ContainsAny(text, "eE") {
		number := json.Number(strings.TrimSpace(text))
		return number, strings.ContainsAny(text, ".+") && isValidNumber(number)
	}
	sign, unsigned := cutSign(strings.Map(plainMark, strings.TrimSpace(text)))
	whole, fraction, ok := cutFraction(unsigned)
	if !ok {
		return "", false
	}
	whole, ok = ungroup(whole)
	if !ok || whole+fraction == "" || !onlyDigits(whole+fraction) {
		return "", false
	}
	number := sign + cmp.Or(strings.TrimLeft(whole, "0"), "0")
	if fraction != "" {
		number += "." + fraction
	}
	return json.Number(number), true
}

// plainMark maps the typographic apostrophes, dashes and spaces to their ASCII forms.
func plainMark(r rune) rune {
	switch r {
	case '’', '‘', 'ʼ', '´', '`':
		return '\''
	case '−', '–', '—':
		return '-'
	}
	if unicode.IsSpace(r) {
		return ' '
	}
	return r
}

// cutSign knows -5, and the bookkeepers' 5- and (5).
func cutSign(text string) (sign, unsigned string) {
	// In 250.- the dash stands for "no cents", and is no minus.
	for _, noCents := range [...]string{".--", ",--", ".-", ",-"} {
		if whole, found := strings.CutSuffix(text, noCents); found && whole != "" {
			text = whole + noCents[:1] + "0"
		}
	}
	switch {
	case strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")"):
		return "-", strings.TrimSpace(text[1 : len(text)-1])
	case strings.HasPrefix(text, "-"):
		return "-", strings.TrimSpace(text[1:])
	case strings.HasSuffix(text, "-"):
		return "-", strings.TrimSpace(text[:len(text)-1])
	}
	return "", strings.TrimPrefix(text, "+")
}

// cutFraction splits at the decimal mark. It fails if that mark could as well separate thousands.
func cutFraction(text string) (whole, fraction string, ok bool) {
	at := strings.LastIndexAny(text, ".,")
	if at < 0 || strings.IndexByte(text, text[at]) != at {
		return text, "", true // a mark that comes twice separates thousands
	}
	whole, fraction = text[:at], text[at+1:]
	ambiguous := len(fraction) == groupLength && isFirstGroup(whole)
	return whole, fraction, fraction != "" && !ambiguous
}

// ungroup removes the thousands separators. They must be of one kind, and three digits apart.
func ungroup(whole string) (digits string, ok bool) {
	at := strings.IndexAny(whole, ".,' ")
	if at < 0 {
		return whole, true
	}
	groups := strings.Split(whole, whole[at:at+1])
	for _, group := range groups[1:] {
		if len(group) != groupLength {
			return "", false
		}
	}
	return strings.Join(groups, ""), isFirstGroup(groups[0])
}

func isFirstGroup(digits string) bool {
	return digits != "" && len(digits) <= groupLength && digits[0] != '0' && onlyDigits(digits)
}

func onlyDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// isValidNumber reports whether JSON calls this a number, and a float can hold its size.
func isValidNumber(number json.Number) bool {
	_, ok := parseNumber(string(number))
	return ok
}
