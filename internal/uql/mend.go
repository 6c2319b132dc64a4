package uql

import (
	"slices"
	"strings"
)

// mended gives the whole rule with each test in doubt rewritten for the values
// that it met. It reports false if no test has such a form.
func (c *Checker) mended() (Rule, bool) {
	changed := false
	var mend func(r *Rule) Rule
	mend = func(r *Rule) Rule {
		if f := c.byTest[r]; f != nil {
			if test, ok := f.mended(); ok {
				changed = true
				return test
			}
		}
		copied := *r
		copied.Rules = slices.Clone(r.Rules)
		for i := range r.Rules {
			copied.Rules[i] = mend(&r.Rules[i])
		}
		return copied
	}
	rule := mend(c.rule)
	return rule, changed
}

func (f *finding) mended() (Rule, bool) {
	test := *f.first.test
	if test.As != AsStored || f.first.blocksPath {
		return Rule{}, false
	}
	metText := slices.Contains(f.types, textType)
	test.As = test.naturalConversion()
	switch {
	case test.As == AsDate || (test.As == AsNumber && metText):
		return test, metText
	case test.testsEquality():
		return f.withOtherSpellings()
	}
	return test, test.As == AsText && !slices.Equal(f.types, []valueType{objectType})
}

// naturalConversion gives the conversion to the type of the test's operands.
func (r Rule) naturalConversion() Conversion {
	switch {
	case r.As != AsStored:
		return r.As
	case r.comparesDates():
		return AsDate
	case slices.ContainsFunc(r.operands(), func(operand any) bool { return typeOf(operand) != numberType }):
		return AsText
	}
	return AsNumber
}

// withOtherSpellings turns an equality into a list that also has its operands in the types that were met.
func (f *finding) withOtherSpellings() (Rule, bool) {
	test := f.first.test
	options := slices.Clone(test.operands())
	additions := slices.Clone(f.spellings)
	for _, operand := range test.operands() {
		for _, kind := range f.types {
			if kind != typeOf(operand) {
				additions = append(additions, translate(operand, kind))
			}
		}
	}
	for _, addition := range additions {
		if addition != nil && !slices.Contains(options, addition) {
			options = append(options, addition)
		}
	}
	list := Rule{Op: In, Path: test.Path, Value: options}
	if test.Op.excludes() {
		list.Op = NotIn
	}
	return list, len(options) > len(test.operands())
}

// guarded narrows the rule to the files whose values it can compare.
func (c *Checker) guarded() Rule {
	rules := []Rule{*c.rule}
	added := map[string]bool{}
	for _, f := range c.findings {
		if guard := f.guard(); !added[guard.String()] {
			added[guard.String()] = true
			rules = append(rules, guard)
		}
	}
	return All(rules...)
}

func (f *finding) guard() Rule {
	path := f.path()
	switch {
	case f.first.test.Op == Nested:
		return Rule{Op: IsNotEmpty, Path: append(path, "*")}
	case f.first.blocksPath:
		return Rule{Op: IsNotEmpty, Path: path}
	}
	missing := Rule{Op: IsNull, Path: path}
	return Any(missing, Rule{Op: IsNotNull, Path: path, As: f.first.test.naturalConversion()})
}

// WithNearMisses widens a rule by the files that may fail it only for the type
// of a value. A listing needs them, or a Checker would have nothing to warn of.
func (r Rule) WithNearMisses() Rule {
	switch {
	case r.Op == And || r.Op == Or:
		return r.rebuild(Rule.WithNearMisses)
	case r.Op == Nested:
		r.Rules = mapRules(r.Rules, Rule.WithNearMisses)
	case r.Field != Meta || r.As != AsStored || r.Op.excludes():
	case r.Op.orders() || r.Op == On || slices.ContainsFunc(r.operands(), r.couldMeanAnotherType):
		return Rule{Op: IsNotNull, Path: r.Path}
	}
	return r
}

func (r Rule) couldMeanAnotherType(operand any) bool {
	text, isScalar := spell(operand)
	if r.Op == Like {
		text = strings.Trim(text, "%_")
	}
	return isScalar && (typeOf(operand) != textType || translate(text, numberType) != nil || translate(text, booleanType) != nil)
}
