package spreadsheet

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// spreadsheetDigits is how many digits a spreadsheet shows: 0.1, not 0.10000000000000001.
const spreadsheetDigits = 15

// Show writes a number as its cell shows it, or gives "" if the format hides it. If that
// rounds the number or drops its sign, the stored one follows, so that a search finds it.
func (f NumberFormat) Show(number float64, from1904 bool) string {
	s, ownSign := f.sectionFor(number)
	if s == nil {
		return GeneralNumber(number)
	}
	if s.has(numberClock) && !s.has(numberElapsed) {
		return s.showDate(number, from1904)
	}
	shown, isExact := s.show(math.Abs(number))
	shown = strings.TrimSpace(shown)
	switch {
	case shown == "":
		return ""
	case number < 0 && ownSign:
		isExact = isExact && strings.ContainsAny(shown, "-−(") // a colour is no sign
	case number < 0:
		shown = "-" + shown
	}
	if isExact {
		return shown
	}
	return WithStoredNumber(shown, number)
}

// WithStoredNumber adds the number in brackets to a text that does not show it exactly.
func WithStoredNumber(shown string, number float64) string {
	return shown + " (" + GeneralNumber(number) + ")"
}

// GeneralNumber writes a number as the format General does.
func GeneralNumber(number float64) string {
	text := strconv.FormatFloat(number, 'g', spreadsheetDigits, 64)
	if size := math.Abs(number); strings.Contains(text, "e") && size > 1e-10 && size < 1e21 {
		rounded, _ := strconv.ParseFloat(text, 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return text
}

func (s *numberSection) show(size float64) (shown string, isExact bool) {
	slash := s.index(numberSlash)
	switch {
	case s.has(numberElapsed):
		return s.showDuration(size)
	case s.has(numberGeneral):
		at := s.index(numberGeneral)
		return numberLiterals(s.tokens[:at]) + GeneralNumber(size) + numberLiterals(s.tokens[at:]), true
	case !s.has(numberDigit):
		return numberLiterals(s.tokens), size == 0
	case s.has(numberExponent):
		return s.showScientific(size)
	case slash > 0 && s.tokens[slash-1].kind == numberDigit && s.endOfDenominator(slash) > slash+1:
		return s.showFraction(size, slash)
	}
	return showDecimal(s.tokens, size, 0)
}

// DecimalDigits gives the digits of size without trailing zeros, and how many places come before the point.
func DecimalDigits(size float64) (digits string, point int) {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(size, 'e', spreadsheetDigits-1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return strings.TrimRight(strings.Replace(mantissa, ".", "", 1), "0"), power + 1
}

// roundDecimal moves the point by shift and rounds in decimal, so that 1.005 is 1.01 as in a spreadsheet.
func roundDecimal(size float64, shift, places int) (whole, fraction string, isExact bool) {
	digits, point := DecimalDigits(size)
	keep := point + shift + places
	isExact = digits == "" || len(digits) <= keep
	switch {
	case digits == "" || keep < 0:
		digits = ""
	case isExact:
		digits += strings.Repeat("0", keep-len(digits))
	default:
		kept, _ := strconv.ParseInt("0"+digits[:keep], 10, 64)
		if digits[keep] >= '5' {
			kept++
		}
		digits = strconv.FormatInt(kept, 10)
	}
	digits = strings.Repeat("0", max(places-len(digits), 0)) + digits
	point = len(digits) - places
	return strings.TrimLeft(digits[:point], "0"), digits[point:], isExact
}

// decimalLayout is what the tokens of a plain number ask for.
type decimalLayout struct {
	wholePlaces, places int
	// leastWhole and leastPlaces count the digits that are shown even if they are zero.
	leastWhole, leastPlaces int
	shift                   int
	isGrouped, isScaled     bool
}

func layoutOf(tokens []numberToken) (l decimalLayout) {
	afterPoint := false
	commas := 0
	for _, token := range tokens {
		switch {
		case token.kind == numberPercent:
			l.shift += 2
		case token.kind == numberComma && l.wholePlaces+l.places > 0:
			commas++
		case token.kind == numberPoint:
			afterPoint = l.wholePlaces > 0 // the point of "Fr. 0.00" is only text
		case token.kind == numberDigit && afterPoint:
			l.places++
			if token.text == "0" {
				l.leastPlaces = l.places
			}
		case token.kind == numberDigit:
			l.isGrouped = l.isGrouped || commas > 0
			commas = 0
			l.wholePlaces++
			if token.text == "0" || l.leastWhole > 0 {
				l.leastWhole++
			}
		}
	}
	l.shift -= 3 * commas // a comma after the digits divides by a thousand
	l.isScaled = commas > 0
	return l
}

// withWholePlace turns ".00" into "#.00", which gives the digits before the point a place.
func withWholePlace(tokens []numberToken) []numberToken {
	first := slices.IndexFunc(tokens, func(t numberToken) bool { return t.kind == numberDigit })
	if first < 1 || tokens[first-1].kind != numberPoint {
		return tokens
	}
	return slices.Concat(tokens[:first-1], []numberToken{{numberDigit, "#"}}, tokens[first-1:])
}

func showDecimal(tokens []numberToken, size float64, shift int) (shown string, isExact bool) {
	tokens = withWholePlace(tokens)
	l := layoutOf(tokens)
	whole, fraction, isExact := roundDecimal(size, l.shift+shift, l.places)
	whole = strings.Repeat("0", max(l.leastWhole-len(whole), 0)) + whole
	fraction = fraction[:max(len(strings.TrimRight(fraction, "0")), l.leastPlaces)]
	var text strings.Builder
	placesLeft := l.wholePlaces
	for _, token := range tokens {
		switch {
		case token.kind == numberDigit && placesLeft > 0:
			placesLeft--
			for ; len(whole) > placesLeft; whole = whole[1:] {
				text.WriteByte(whole[0])
				if l.isGrouped && len(whole) > 1 && len(whole)%3 == 1 {
					text.WriteByte(',')
				}
			}
		case token.kind == numberDigit && fraction != "":
			text.WriteByte(fraction[0])
			fraction = fraction[1:]
		case token.kind == numberDigit, token.kind == numberComma:
		case token.kind == numberPoint && placesLeft == 0 && fraction == "":
		default:
			text.WriteString(token.text)
		}
	}
	return text.String(), isExact && (!l.isScaled || size == 0)
}

func (s *numberSection) showScientific(size float64) (shown string, isExact bool) {
	at := s.index(numberExponent)
	power := 0
	if size != 0 {
		l := layoutOf(s.tokens[:at])
		step := max(l.wholePlaces, 1) // ##0.0E+0 keeps to powers of a thousand
		_, point := DecimalDigits(size)
		power = int(math.Floor(float64(point-1)/float64(step))) * step
		if whole, _, _ := roundDecimal(size, -power, l.places); len(whole) > step {
			power += step
		}
	}
	mantissa, isExact := showDecimal(s.tokens[:at], size, -power)
	exponent, _ := showDecimal(s.tokens[at+1:], math.Abs(float64(power)), 0)
	sign := strings.TrimSuffix(s.tokens[at].text, "-")
	if power < 0 {
		sign = sign[:1] + "-"
	}
	return mantissa + sign + exponent, isExact && size == 0
}

func (s *numberSection) endOfDenominator(slash int) int {
	end := slash + 1
	for end < len(s.tokens) && len(s.tokens[end].text) == 1 && strings.ContainsAny(s.tokens[end].text, "0123456789#?") {
		end++
	}
	return end
}

func (s *numberSection) showFraction(size float64, slash int) (shown string, isExact bool) {
	start := slash
	for start > 0 && s.tokens[start-1].kind == numberDigit {
		start--
	}
	end := s.endOfDenominator(slash)
	pattern := ""
	for _, token := range s.tokens[slash+1 : end] {
		pattern += token.text
	}
	fixed, _ := strconv.Atoi(pattern)
	denominator := float64(fixed)
	if fixed <= 0 {
		denominator = nearestDenominator(size, math.Pow10(min(len(pattern), spreadsheetDigits))-1)
	}
	numerator := math.Round(size * denominator)
	isExact = numerator/denominator == size
	before := numberLiterals(s.tokens[:start])
	after := numberLiterals(s.tokens[end:])
	if s.index(numberDigit) < start {
		before, _ = showDecimal(s.tokens[:start], math.Floor(numerator/denominator), 0)
		numerator = math.Mod(numerator, denominator)
		if numerator == 0 {
			return cmp.Or(strings.TrimSpace(before), "0") + after, isExact
		}
	}
	return fmt.Sprintf("%s%.0f/%.0f%s", before, numerator, denominator, after), isExact
}

// nearestDenominator follows the continued fraction of size for as long as its denominator fits.
func nearestDenominator(size, largest float64) float64 {
	previous, current := 0.0, 1.0
	for _, rest := math.Modf(size); rest > 1e-12; {
		var term float64
		term, rest = math.Modf(1 / rest)
		next := term*current + previous
		if next > largest {
			break
		}
		previous, current = current, next
	}
	return current
}
