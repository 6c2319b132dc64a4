package uql

import (
	"encoding/json"
	"slices"
	"strings"
)

// valueType names the type of a metadata value, as a message does.
type valueType string

const (
	textType    valueType = "text"
	numberType  valueType = "a number"
	booleanType valueType = "a boolean"
	listType    valueType = "a list"
	objectType  valueType = "an object"
)

func typeOf(value any) valueType {
	switch value.(type) {
	case string:
		return textType
	case json.Number:
		return numberType
	case bool:
		return booleanType
	case []any:
		return listType
	}
	return objectType
}

func (r Rule) testsEquality() bool { return r.Op == Equals || r.Op == NotEquals || r.Op.takesList() }

func (r Rule) operands() []any {
	if list, isList := r.Value.([]any); isList {
		return list
	}
	return []any{r.Value}
}

// translate gives a scalar in another type, such as 2025 for "2025". It gives
// nil if that type has no such value.
func translate(scalar any, to valueType) any {
	text, _ := spell(scalar)
	switch to {
	case textType:
		return text
	case numberType:
		switch scalar {
		case true:
			return json.Number("1")
		case false:
			return json.Number("0")
		}
		return AsNumber.apply(scalar)
	case booleanType:
		switch strings.ToLower(strings.TrimSpace(text)) {
		case "true", "yes", "y", "1", "wahr", "ja", "vrai", "oui", "vero":
			return true
		case "false", "no", "n", "0", "falsch", "nein", "faux", "non", "falso":
			return false
		}
	}
	return nil
}

// meansTheSame reports whether a value is the operand in another type, as "TRUE" is true.
func meansTheSame(value, operand any) bool {
	if typeOf(value) == typeOf(operand) {
		return false
	}
	if typeOf(operand) == textType {
		value, operand = operand, value
	}
	return equal(translate(value, typeOf(operand)), operand)
}

// mightEqual reports whether a scalar could have passed an equality test, had it been of the operand's type.
func (c *Checker) mightEqual(test *Rule, value any) bool {
	for _, operand := range c.operandsOfOtherTypes(test, typeOf(value)) {
		if !operand.covered || meansTheSame(value, operand.value) {
			return true
		}
	}
	return false
}

type testAndType struct {
	test *Rule
	kind valueType
}

type foreignOperand struct {
	value any
	// covered is set if the rule also asks for the operand in the value's type, as
	// in [true, "true"] does. Its author has then thought of that type.
	covered bool
}

// operandsOfOtherTypes gives the operands that a value of one type cannot be
// compared with. It leaves out text such as "draft", which no number or boolean could mean.
func (c *Checker) operandsOfOtherTypes(test *Rule, kind valueType) []foreignOperand {
	operands, known := c.foreign[testAndType{test, kind}]
	if known {
		return operands
	}
	asked := c.equalities[test.subject()]
	for _, operand := range test.operands() {
		if typeOf(operand) == kind || (typeOf(operand) == textType && translate(operand, kind) == nil) {
			continue
		}
		covered := slices.ContainsFunc(asked, func(other any) bool { return typeOf(other) == kind && meansTheSame(other, operand) })
		operands = append(operands, foreignOperand{value: operand, covered: covered})
	}
	c.foreign[testAndType{test, kind}] = operands
	return operands
}
