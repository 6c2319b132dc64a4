package uql

import (
	"encoding/json"
	"math/big"
	"strings"
	"unicode"

	"unique-cli/internal/text/mimetype"
)

// literal is a value as it was typed.
type literal struct {
	start int
	value any
	// bare text is a date or a size, written without quotes.
	bare bool
}

// comparison reads the value of a test and fits it to the field.
func (p *parser) comparison(field string, test Rule) (Rule, error) {
	values, err := p.literals(test.Op.takesList())
	if err != nil {
		return Rule{}, err
	}
	if test.As != AsStored {
		return p.convertedTest(test, values)
	}
	switch field {
	case "uri", "type":
		return p.identityTest(field, test.Op, values)
	case string(Size):
		return p.sizeTest(test.Op, values[0])
	case string(Created), string(Updated):
		test.Field = Field(field)
		return p.dateTest(test, values[0], "expected a date such as 2025-01-31 or <T-7>")
	}
	return p.metadataTest(test, values)
}

func (p *parser) metadataTest(test Rule, values []literal) (Rule, error) {
	if test.Op.takesList() {
		list := make([]any, len(values))
		for i, v := range values {
			if v.bare {
				return Rule{}, p.errorAt(v.start, "text in a list needs quotes")
			}
			list[i] = v.value
		}
		test.Value = list
		return test, nil
	}
	v := values[0]
	text, isText := v.value.(string)
	_, isNumber := v.value.(json.Number)
	switch {
	case test.Op == Like || test.Op == Contains:
		if !isText || v.bare {
			return Rule{}, p.errorAt(v.start, "%s needs text in quotes", test.Op)
		}
	case v.bare:
		return p.dateTest(test, v, "this is neither a number nor a valid date: put text in quotes")
	case test.Op.orders() && !isNumber:
		return p.dateTest(test, v, "unsupported operator for text: only numbers and ISO dates can be ordered, and a number has no quotes")
	case namesADay(text):
		return p.dateTest(test, v, "the date is out of range")
	}
	test.Value = v.value
	return test, nil
}

func (p *parser) dateTest(test Rule, v literal, problem string) (Rule, error) {
	text, _ := v.value.(string)
	d, ok := parseDate(text, p.now)
	if !ok {
		return Rule{}, p.errorAt(v.start, "%s", problem)
	}
	return d.compareWith(test), nil
}

func (p *parser) sizeTest(op Op, v literal) (Rule, error) {
	text, _ := v.value.(string)
	if number, ok := v.value.(json.Number); ok {
		text = string(number)
	}
	if !v.bare && sizeUnit(p.peekWord()) > 0 { // "10 MB"
		text += p.while(isWordChar)
	}
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	unit := int64(1)
	if digits != text {
		unit = sizeUnit(text[len(digits):])
	}
	number, ok := parseNumber(strings.TrimSpace(digits))
	if !ok || unit == 0 || strings.ContainsAny(string(number), "-eE") {
		return Rule{}, p.errorAt(v.start, "expected a size such as 500, 20KB or 1.5GB")
	}
	amount, _ := new(big.Rat).SetString(string(number))
	const decimals = 3 // 0.1KB is no whole number of bytes
	bytes := amount.Mul(amount, big.NewRat(unit, 1)).FloatString(decimals)
	return Rule{Op: op, Field: Size, Value: json.Number(strings.TrimSuffix(bytes, ".000"))}, nil
}

// sizeUnit counts in 1024s, as listings do. It is 0 for an unknown unit.
func sizeUnit(unit string) int64 {
	const bitsPerPrefix = 10
	unit = strings.ToUpper(unit)
	if unit == "B" {
		return 1
	}
	for power, prefix := range []string{"K", "M", "G", "T"} {
		if unit == prefix || unit == prefix+"B" || unit == prefix+"IB" {
			return 1 << (bitsPerPrefix * (power + 1))
		}
	}
	return 0
}

// identityTest turns a test of uri or type into one of the stamped key contentId or mimeType.
// An unknown extension is also looked for at the end of the file's key.
func (p *parser) identityTest(field string, op Op, values []literal) (Rule, error) {
	key := "contentId"
	if field == "type" {
		key = "mimeType"
	}
	list := []any{}
	var byName []Rule
	for _, v := range values {
		text, ok := v.value.(string)
		if !ok || v.bare {
			return Rule{}, p.errorAt(v.start, "%s needs text in quotes", field)
		}
		if field == "type" && !strings.Contains(text, "/") {
			if known := mimetype.ForExtension(text); known != mimetype.Unknown {
				text = known
			} else {
				ending := strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`).Replace(strings.TrimPrefix(text, "."))
				byName = append(byName, Test("key", Like, "%."+ending))
			}
		}
		list = append(list, text)
	}
	test := Test(key, op, list)
	if op == Equals {
		test.Value = list[0]
	}
	return Any(append([]Rule{test}, byName...)...), nil
}

func (p *parser) literals(list bool) ([]literal, error) {
	if !list {
		v, err := p.literal()
		return []literal{v}, err
	}
	closing := "]"
	if p.sign("(") {
		closing = ")"
	} else if !p.sign("[") {
		return nil, p.expected(`a list such as ["a", "b"]`)
	}
	var values []literal
	for !p.sign(closing) {
		if len(values) > 0 && !p.sign(",") {
			return nil, p.expected(`"," or "` + closing + `"`)
		}
		v, err := p.literal()
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}

func (p *parser) literal() (literal, error) {
	start := p.skipSpace()
	switch first := p.peek(); {
	case p.atQuote():
		text, err := p.quoted()
		return literal{start: start, value: text}, err
	case p.keyword("true"):
		return literal{start: start, value: true}, nil
	case p.keyword("false"):
		return literal{start: start, value: false}, nil
	case p.keyword("null"):
		return literal{}, p.errorAt(start, `to test for a missing value, write "is null" or "is not null"`)
	case p.sign("<T"):
		p.while(func(r rune) bool { return r == '+' || r == '-' || unicode.IsDigit(r) })
		p.sign(">")
		return literal{start: start, value: p.source[start:p.at], bare: true}, nil
	case first == '-' || (first >= '0' && first <= '9'):
		text := p.while(func(r rune) bool { return isWordChar(r) || strings.ContainsRune(".:+", r) })
		if number, ok := parseNumber(text); ok {
			return literal{start: start, value: number}, nil
		}
		return literal{start: start, value: text, bare: true}, nil
	case isWordChar(first):
		word := p.while(isWordChar)
		if next := p.peek(); p.at < len(p.source) && !unicode.IsSpace(next) && !strings.ContainsRune("),]&|./", next) {
			return literal{}, p.errorAt(p.at, "unexpected character %q: put text in quotes", next)
		}
		return literal{}, p.errorAt(start, "text needs quotes: %q", brief(word))
	}
	return literal{}, p.expected("a value")
}

// parseNumber accepts only JSON's numbers. That refuses 007, which is more likely meant as text.
func parseNumber(text string) (json.Number, bool) {
	_, err := json.Number(text).Float64()
	return json.Number(text), err == nil && json.Valid([]byte(text))
}
