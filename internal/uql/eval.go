package uql

import (
	"cmp"
	"encoding/json"
	"math"
	"math/big"
	"slices"
	"strings"
)

// Lookup gives a file's value for a column, or for a top-level metadata key when
// the field is Meta. Numbers are json.Number, and a missing value is nil.
type Lookup func(field Field, key string) any

// InMetadata looks in a metadata object alone, as the server does.
func InMetadata(metadata map[string]any) Lookup {
	return func(field Field, key string) any {
		if field != Meta {
			return nil
		}
		return metadata[key]
	}
}

// Matches reports whether the rule selects the file.
func (r Rule) Matches(file Lookup) bool {
	switch r.Op {
	case "", And:
		return !slices.ContainsFunc(r.Rules, func(member Rule) bool { return !member.Matches(file) })
	case Or:
		return slices.ContainsFunc(r.Rules, func(member Rule) bool { return member.Matches(file) })
	case Not:
		return !r.Rules[0].Matches(file)
	case NotEquals, NotContains, NotIn, NotOverlaps, IsNotNull, IsNotEmpty:
		return !Negate(r).Matches(file)
	}
	if r.Field != Meta {
		return r.accepts(file(r.Field, ""))
	}
	return r.accepts(r.As.apply(descend(file(Meta, r.Path[0]), r.Path[1:])))
}

// descend follows a path into a value. A "*" gives a list of what the rest of the path finds in each element.
func descend(value any, path []string) any {
	for i, key := range path {
		if list, ok := value.([]any); ok && key == "*" {
			var found []any
			for _, element := range list {
				if inner := descend(element, path[i+1:]); inner != nil {
					found = append(found, inner)
				}
			}
			return found
		}
		object, _ := value.(map[string]any)
		value = object[key]
	}
	return value
}

func (r Rule) accepts(value any) bool {
	list, isList := value.([]any)
	switch r.Op {
	case IsNull:
		return value == nil || (r.As != AsStored && lacksAValue(value))
	case IsEmpty:
		object, isObject := value.(map[string]any)
		return value == nil || value == "" || (isList && len(list) == 0) || (isObject && len(object) == 0)
	case Nested:
		return slices.ContainsFunc(list, func(element any) bool {
			object, _ := element.(map[string]any)
			return r.Rules[0].Matches(InMetadata(object))
		})
	}
	if isList {
		return slices.ContainsFunc(list, r.accepts)
	}
	text, isText := value.(string)
	operand, _ := r.Value.(string)
	switch r.Op {
	case Equals:
		return isOneOf(value, []any{r.Value})
	case In, Overlaps:
		options, _ := r.Value.([]any)
		return isOneOf(value, options)
	case Contains:
		return isText && slices.ContainsFunc(forms(operand), func(form string) bool {
			return strings.Contains(strings.ToLower(text), strings.ToLower(form))
		})
	case On:
		return isOn(text, operand)
	case Like:
		return isText && slices.ContainsFunc(forms(operand), func(form string) bool { return like(text, form) })
	}
	order, ok := compare(value, r.Value)
	return ok && r.Op.acceptsOrder(order)
}

func (op Op) acceptsOrder(order int) bool {
	switch op {
	case GreaterThan:
		return order > 0
	case GreaterThanOrEqual:
		return order >= 0
	case LessThan:
		return order < 0
	case LessThanOrEqual:
		return order <= 0
	}
	return false
}

// equal is strict about types: "2025" is not 2025, but 2025.0 is.
func equal(value, scalar any) bool {
	if _, isNumber := value.(json.Number); isNumber {
		order, ok := compare(value, scalar)
		return ok && order == 0
	}
	return value == scalar
}

// compare orders two numbers or two dates.
func compare(a, b any) (order int, ok bool) {
	switch x := a.(type) {
	case json.Number:
		if y, ok := b.(json.Number); ok {
			return compareNumbers(x, y), true
		}
	case string:
		y, _ := b.(string)
		first, _, okFirst := parseISO(x)
		second, _, okSecond := parseISO(y)
		return first.Compare(second), okFirst && okSecond
	}
	return 0, false
}

// compareNumbers is exact, because amounts and account numbers outgrow the 53 bits of a float.
func compareNumbers(a, b json.Number) int {
	x, _ := a.Float64()
	y, _ := b.Float64()
	// Rounding can only make two numbers equal, never swap them. Beyond the range
	// of a float, an exact comparison could need millions of digits.
	if x != y || a == b || x == 0 || math.IsInf(x, 0) {
		return cmp.Compare(x, y)
	}
	exactA, okA := new(big.Rat).SetString(string(a))
	exactB, okB := new(big.Rat).SetString(string(b))
	if !okA || !okB {
		return 0
	}
	return exactA.Cmp(exactB)
}
