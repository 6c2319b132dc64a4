// Package uql is UniqueQL, the platform's filter language: one typed rule, with
// JSON both ways, an expression parser, a printer and an evaluator.
package uql

// Op is what a rule does: join other rules, or test one field.
type Op string

// The groups and the platform's 17 operators, as they are spelled on the wire.
const (
	And                Op = "and"
	Or                 Op = "or"
	Equals             Op = "equals"
	NotEquals          Op = "notEquals"
	Contains           Op = "contains"
	NotContains        Op = "notContains"
	GreaterThan        Op = "greaterThan"
	GreaterThanOrEqual Op = "greaterThanOrEqual"
	LessThan           Op = "lessThan"
	LessThanOrEqual    Op = "lessThanOrEqual"
	In                 Op = "in"
	NotIn              Op = "notIn"
	Overlaps           Op = "overlaps"
	NotOverlaps        Op = "notOverlaps"
	IsNull             Op = "isNull"
	IsNotNull          Op = "isNotNull"
	IsEmpty            Op = "isEmpty"
	IsNotEmpty         Op = "isNotEmpty"
	Nested             Op = "nested"
)

// Operators that only the client knows. ForServer removes them.
const (
	Not  Op = "not"
	Like Op = "like"
	// On tests for a day or an instant. It is not the same as two bounds: in a list
	// of dates, one element could pass the lower bound and another the upper.
	On Op = "on"
)

func platformOperators() []Op {
	return []Op{
		Equals, NotEquals, Contains, NotContains, GreaterThan, GreaterThanOrEqual, LessThan, LessThanOrEqual,
		In, NotIn, Overlaps, NotOverlaps, IsNull, IsNotNull, IsEmpty, IsNotEmpty, Nested,
	}
}

// opposite gives the operator that matches exactly the other files. An ordering
// has none, since a missing key is neither greater nor less.
func (op Op) opposite() (Op, bool) {
	for _, pair := range [...][2]Op{
		{Equals, NotEquals}, {Contains, NotContains}, {In, NotIn},
		{Overlaps, NotOverlaps}, {IsNull, IsNotNull}, {IsEmpty, IsNotEmpty},
	} {
		switch op {
		case pair[0]:
			return pair[1], true
		case pair[1]:
			return pair[0], true
		}
	}
	return "", false
}

func (op Op) excludes() bool {
	return op == NotEquals || op == NotContains || op == NotIn || op == NotOverlaps
}

func (op Op) orders() bool {
	return op == GreaterThan || op == GreaterThanOrEqual || op == LessThan || op == LessThanOrEqual
}

func (op Op) takesList() bool { return op == In || op == NotIn || op == Overlaps || op == NotOverlaps }

func (op Op) takesNothing() bool {
	return op == IsNull || op == IsNotNull || op == IsEmpty || op == IsNotEmpty
}

// Field is where a test looks: in the metadata, or at a column beside it.
type Field string

// The server can filter on Meta only.
const (
	Meta    Field = ""
	Size    Field = "size"
	Created Field = "created"
	Updated Field = "updated"
)

// Rule is a filter. The zero Rule selects every file.
type Rule struct {
	Op    Op
	Field Field
	// Path leads into the metadata; "*" stands for each element of a list.
	Path []string
	// As converts the metadata before it is tested.
	As Conversion
	// Value is a string, a json.Number, a bool, or a []any of those.
	Value any
	// Rules are the members of And and Or, or the one rule under Not and Nested.
	Rules []Rule
}

// Test makes a rule about one top-level metadata key.
func Test(key string, op Op, value any) Rule { return Rule{Op: op, Path: []string{key}, Value: value} }

// Nothing selects no file.
func Nothing() Rule { return Rule{Op: Or} }

// SelectsAll reports whether the rule has no condition.
func (r Rule) SelectsAll() bool { return r.Op == "" }

// SelectsNone reports whether the rule is Nothing.
func (r Rule) SelectsNone() bool { return r.Op == Or && len(r.Rules) == 0 }

// All joins rules with "and". A single condition stays bare.
func All(rules ...Rule) Rule {
	var members []Rule
	for _, r := range rules {
		switch {
		case r.SelectsNone():
			return r
		case r.Op == And:
			members = append(members, r.Rules...)
		case !r.SelectsAll():
			members = append(members, r)
		}
	}
	switch len(members) {
	case 0:
		return Rule{}
	case 1:
		return members[0]
	}
	return Rule{Op: And, Rules: members}
}

// Any joins rules with "or". A single condition stays bare.
func Any(rules ...Rule) Rule {
	var members []Rule
	for _, r := range rules {
		switch {
		case r.SelectsAll():
			return r
		case r.Op == Or:
			members = append(members, r.Rules...)
		default:
			members = append(members, r)
		}
	}
	if len(members) == 1 {
		return members[0]
	}
	return Rule{Op: Or, Rules: members}
}

// Negate selects exactly the files that r does not.
func Negate(r Rule) Rule {
	if op, ok := r.Op.opposite(); ok {
		r.Op = op
		return r
	}
	switch r.Op {
	case "":
		return Nothing()
	case Not:
		return r.Rules[0]
	case And:
		return Any(mapRules(r.Rules, Negate)...)
	case Or:
		return All(mapRules(r.Rules, Negate)...)
	}
	return Rule{Op: Not, Rules: []Rule{r}}
}

// Tests lists the rule's single tests, in order.
func (r Rule) Tests() []Rule {
	if r.Op != "" && r.Op != Or && len(r.Rules) == 0 {
		return []Rule{r}
	}
	var tests []Rule
	for _, member := range r.Rules {
		tests = append(tests, member.Tests()...)
	}
	return tests
}

// rebuild applies change to each member of an And or Or.
func (r Rule) rebuild(change func(Rule) Rule) Rule {
	if r.Op == Or {
		return Any(mapRules(r.Rules, change)...)
	}
	return All(mapRules(r.Rules, change)...)
}

func mapRules(rules []Rule, change func(Rule) Rule) []Rule {
	changed := make([]Rule, len(rules))
	for i, r := range rules {
		changed[i] = change(r)
	}
	return changed
}
