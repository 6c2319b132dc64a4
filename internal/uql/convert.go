package uql

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"
)

// Conversion is the type that a test reads metadata as, as in number(meta.amount).
// Only the client can convert.
type Conversion string

// The conversions, as they are spelled in an expression.
const (
	AsStored Conversion = ""
	AsNumber Conversion = "number"
	AsDate   Conversion = "date"
	AsText   Conversion = "text"
)

// apply converts a value, or each element of a list. What cannot be read becomes nil.
func (c Conversion) apply(value any) any {
	if c == AsStored {
		return value
	}
	if list, isList := value.([]any); isList {
		converted := make([]any, len(list))
		for i, element := range list {
			converted[i] = c.apply(element)
		}
		return converted
	}
	text, isScalar := spell(value)
	if !isScalar {
		return nil
	}
	switch c {
	case AsNumber:
		if _, isNumber := value.(json.Number); isNumber {
			return value
		}
		if number, ok := readNumber(text); ok {
			return number
		}
	case AsDate:
		if when, ok := readDate(text); ok {
			return when.at.Format(time.RFC3339Nano)
		}
	case AsText:
		return text
	}
	return nil
}

// spell gives text, a number or a boolean as text.
func spell(value any) (text string, isScalar bool) {
	switch v := value.(type) {
	case string:
		return v, true
	case json.Number:
		return string(v), true
	case bool:
		return fmt.Sprint(v), true
	}
	return "", false
}

// lacksAValue reports whether a converted value is missing, or is a list that
// is empty or could not be read in full.
func lacksAValue(converted any) bool {
	if list, isList := converted.([]any); isList {
		return len(list) == 0 || slices.ContainsFunc(list, lacksAValue)
	}
	return converted == nil
}

func (c Conversion) supports(op Op) bool {
	switch op {
	case Equals, In, Overlaps, IsNull:
		return true
	case Contains, Like:
		return c == AsText
	}
	return op.orders() && c != AsText
}

// conversion reads the start of number(...), date(...) or text(...), if that comes next.
func (p *parser) conversion() Conversion {
	start := p.at
	for _, c := range [...]Conversion{AsNumber, AsDate, AsText} {
		if p.keyword(string(c)) && p.sign("(") {
			return c
		}
		p.at = start
	}
	return AsStored
}

// convertedTest fits the operands to the type that the test converts to.
func (p *parser) convertedTest(test Rule, values []literal) (Rule, error) {
	if test.As == AsDate {
		return p.convertedDateTest(test, values)
	}
	operands := make([]any, len(values))
	for i, v := range values {
		operands[i] = test.As.apply(v.value)
		_, isText := v.value.(string)
		if test.As == AsText && (!isText || v.bare) {
			return Rule{}, p.errorAt(v.start, "text() compares with text in quotes")
		}
		if number, _ := operands[i].(json.Number); test.As == AsNumber && !isValidNumber(number) {
			return Rule{}, p.errorAt(v.start, "number() compares with a number such as 1250.50")
		}
	}
	test.Value = operands
	if !test.Op.takesList() {
		test.Value = operands[0]
	}
	return test, nil
}

// convertedDateTest makes one test for each date, because a list cannot stand for whole days.
func (p *parser) convertedDateTest(test Rule, values []literal) (Rule, error) {
	if test.Op.takesList() {
		test.Op = Equals
	}
	tests := make([]Rule, len(values))
	for i, v := range values {
		text, _ := v.value.(string)
		when, ok := parseDate(text, p.now)
		if !ok {
			when, ok = readDate(text)
		}
		if !ok {
			return Rule{}, p.errorAt(v.start, "date() compares with a date such as 2025-01-31 or <T-7>")
		}
		tests[i] = when.compareWith(test)
	}
	return Any(tests...), nil
}
