package uql

import (
	"slices"

	"golang.org/x/text/unicode/norm"
)

// forms gives text as it is, and then its other Unicode forms: ü may be one character, or u and a mark.
func forms(text string) []string {
	all := []string{text}
	for _, form := range [...]string{norm.NFC.String(text), norm.NFD.String(text)} {
		if !slices.Contains(all, form) {
			all = append(all, form)
		}
	}
	return all
}

// InBothForms spells out what Matches does with accents, for a server that compares bytes.
func (r Rule) InBothForms() Rule {
	switch text, isText := r.Value.(string); {
	case r.Op == And || r.Op == Or:
		return r.rebuild(Rule.InBothForms)
	case r.Op == Nested:
		r.Rules = mapRules(r.Rules, Rule.InBothForms)
	case r.Op.takesList():
		r.Value = withOtherForms(r.operands())
	case isText && !r.Op.orders() && !r.Op.takesNothing():
		var tests []Rule
		for _, form := range forms(text) {
			r.Value = form
			tests = append(tests, r)
		}
		if r.Op.excludes() {
			return All(tests...)
		}
		return Any(tests...)
	}
	return r
}

func withOtherForms(values []any) []any {
	all := slices.Clone(values)
	for _, value := range values {
		text, _ := value.(string)
		for _, form := range forms(text)[1:] {
			all = append(all, form)
		}
	}
	return all
}

// isOneOf reports whether value equals one of the options, or another form of one.
func isOneOf(value any, options []any) bool {
	if slices.ContainsFunc(options, func(option any) bool { return equal(value, option) }) {
		return true
	}
	text, _ := value.(string)
	if norm.NFC.IsNormalString(text) && norm.NFD.IsNormalString(text) {
		return false // most text has one form, and a list may be long
	}
	return slices.Contains(withOtherForms(options), value)
}
