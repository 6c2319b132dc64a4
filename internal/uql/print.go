package uql

import (
	"fmt"
	"strings"
)

// String prints the rule as an expression that Parse reads back.
func (r Rule) String() string {
	switch {
	case r.SelectsAll():
		return "uri not in []"
	case r.SelectsNone():
		return "uri in []"
	}
	switch r.Op {
	case And, Or:
		members := make([]string, len(r.Rules))
		for i, member := range r.Rules {
			members[i] = member.String()
			if member.Op == Or {
				members[i] = "(" + members[i] + ")"
			}
		}
		return strings.Join(members, " "+string(r.Op)+" ")
	case Not:
		return "not " + r.Rules[0].String()
	case On:
		return fmt.Sprintf("%s = %s", r.subject(), r.Value)
	case Nested:
		return r.subject() + " any (" + r.Rules[0].String() + ")"
	}
	text, _ := r.Value.(string)
	day, atMidnight := strings.CutSuffix(text, "T00:00:00Z")
	if r.As == AsDate && atMidnight && (r.Op == LessThan || r.Op == GreaterThanOrEqual) {
		// With these two operators, a day means the same as its first instant.
		return r.subject() + " " + r.Op.spelling() + " " + day
	}
	if r.As == AsStored && namesADay(text) && (r.Op == Equals || r.Op == NotEquals) {
		// After "=" this text would mean the whole day.
		asList := Rule{Op: In, Path: r.Path, Value: []any{text}}
		if r.Op == NotEquals {
			asList.Op = NotIn
		}
		return asList.String()
	}
	if r.Op.takesNothing() {
		return r.subject() + " " + r.Op.spelling()
	}
	return r.subject() + " " + r.Op.spelling() + " " + printValue(r.Value)
}

func (r Rule) subject() string {
	if r.Field != Meta {
		return string(r.Field)
	}
	subject := "meta"
	for _, key := range r.Path {
		if key != "*" && strings.TrimFunc(key, isWordChar) != "" {
			key = printValue(key)
		}
		subject += "." + key
	}
	if r.As != AsStored {
		return string(r.As) + "(" + subject + ")"
	}
	return subject
}

func (op Op) spelling() string {
	switch op {
	case Equals:
		return "="
	case NotEquals:
		return "!="
	case GreaterThan:
		return ">"
	case GreaterThanOrEqual:
		return ">="
	case LessThan:
		return "<"
	case LessThanOrEqual:
		return "<="
	}
	// The other operators are spelled as their name in words: isNotNull is "is not null".
	return strings.NewReplacer("N", " n", "C", " c", "I", " i", "O", " o", "E", " e").Replace(string(op))
}

func printValue(value any) string {
	switch v := value.(type) {
	case string:
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`, "\r", `\r`).Replace(v) + `"`
	case []any:
		elements := make([]string, len(v))
		for i, element := range v {
			elements[i] = printValue(element)
		}
		return "[" + strings.Join(elements, ", ") + "]"
	}
	return fmt.Sprint(value)
}
