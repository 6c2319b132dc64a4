package uql

import (
	"slices"
	"strings"
)

// Checker applies a rule to files as Matches does, and keeps count of the
// doubts: the comparisons that met a value of another type, and so failed
// without comparing anything.
//
// It uses three-valued logic. A doubt is dropped when the rest of the rule
// settles the answer: "or" by a member that surely holds, "and" by one that surely fails.
type Checker struct {
	rule *Rule
	// equalities holds the operands of all equality tests, by the printed path of their key.
	equalities map[string][]any
	// foreign caches operandsOfOtherTypes, which would otherwise be worked out for every file.
	foreign map[testAndType][]foreignOperand
	// doubts are those of the file that was checked last.
	doubts []doubt
	// findings sums up the doubts of all counted files, in the order of first sight.
	findings []*finding
	byTest   map[*Rule]*finding
	// counted is the number of files in doubt.
	counted int
	// looksForWrapper is set while a path starts with "metadata" and no file has shown such a key.
	looksForWrapper bool
}

// doubt is one value that a test could not compare.
type doubt struct {
	test *Rule
	// within is the path of the lists that "any" went into to reach the test.
	within []string
	value  any
	// blocksPath is set if the value stands where the path needs an object or a list.
	blocksPath bool
}

// NewChecker starts a count for one rule.
func NewChecker(rule Rule) *Checker {
	c := &Checker{rule: &rule, equalities: map[string][]any{}, foreign: map[testAndType][]foreignOperand{}, byTest: map[*Rule]*finding{}}
	for _, test := range rule.Tests() {
		if test.testsEquality() && test.As == AsStored {
			c.equalities[test.subject()] = append(c.equalities[test.subject()], test.operands()...)
		}
	}
	_, c.looksForWrapper = wrappedPath(rule)
	return c
}

// Check reports whether the rule selects the file, and whether that answer is in doubt.
func (c *Checker) Check(file Lookup) (selected, inDoubt bool) {
	if c.looksForWrapper && file(Meta, wrapperKey) != nil {
		c.looksForWrapper = false
	}
	c.doubts = c.doubts[:0]
	selected = c.evaluate(c.rule, file, nil)
	return selected, len(c.doubts) > 0
}

// Matches checks a file, and counts it if the answer is in doubt.
func (c *Checker) Matches(file Lookup) bool {
	selected, inDoubt := c.Check(file)
	if inDoubt {
		c.Count()
	}
	return selected
}

// evaluate gives the answer of Rule.Matches. It adds to c.doubts only if that answer is in doubt.
func (c *Checker) evaluate(r *Rule, file Lookup, within []string) bool {
	switch {
	case r.Op == And || r.Op == Or:
		return c.combine(len(r.Rules), r.Op == Or, func(i int) bool { return c.evaluate(&r.Rules[i], file, within) })
	case r.Op == Not:
		return !c.evaluate(&r.Rules[0], file, within)
	case r.SelectsAll() || r.Field != Meta || r.Op.takesNothing():
		return r.Matches(file)
	}
	top := file(Meta, r.Path[0])
	value := descend(top, r.Path[1:])
	if value == nil {
		if obstacle := obstacleOn(top, r.Path[1:]); obstacle != nil {
			c.doubts = append(c.doubts, doubt{test: r, within: within, value: obstacle, blocksPath: true})
		}
		return r.Op.excludes()
	}
	if r.Op == Nested {
		return c.evaluateElements(r, value, within)
	}
	positive := *r
	if r.Op.excludes() {
		positive = Negate(positive)
	}
	if positive.accepts(r.As.apply(value)) {
		return !r.Op.excludes()
	}
	c.noteOtherTypes(r, value, within)
	return r.Op.excludes()
}

// combine joins answers by "or" if decisive is true, and by "and" if it is false.
func (c *Checker) combine(count int, decisive bool, answer func(i int) bool) bool {
	start := len(c.doubts)
	result := !decisive
	for i := range count {
		before := len(c.doubts)
		if answer(i) != decisive {
			continue
		}
		result = decisive
		if len(c.doubts) == before {
			c.doubts = c.doubts[:start]
			break
		}
	}
	return result
}

func (c *Checker) evaluateElements(nested *Rule, value any, within []string) bool {
	list, isList := value.([]any)
	if !isList {
		c.doubts = append(c.doubts, doubt{test: nested, within: within, value: value, blocksPath: true})
		return false
	}
	within = slices.Concat(within, nested.Path, []string{"*"})
	return c.combine(len(list), true, func(i int) bool {
		object, _ := list[i].(map[string]any)
		return c.evaluate(&nested.Rules[0], InMetadata(object), within)
	})
}

// obstacleOn gives the value at which a path ends too early, as meta.a.b does
// where a is text. It gives nil if a key is simply missing.
func obstacleOn(value any, path []string) any {
	for _, key := range path {
		object, isObject := value.(map[string]any)
		if !isObject || key == "*" {
			return value
		}
		value = object[key]
	}
	return nil
}

func (c *Checker) noteOtherTypes(test *Rule, value any, within []string) {
	if list, isList := value.([]any); isList {
		for _, element := range list {
			c.noteOtherTypes(test, element, within)
		}
	} else if value != nil && c.cannotCompare(test, value) {
		c.doubts = append(c.doubts, doubt{test: test, within: within, value: value})
	}
}

// cannotCompare reports whether a value that failed a test may have failed only for its type.
func (c *Checker) cannotCompare(test *Rule, value any) bool {
	text, isScalar := spell(value)
	kind := typeOf(value)
	switch {
	case test.As != AsStored:
		return test.As.apply(value) == nil
	case !isScalar:
		return len(test.operands()) > 0
	case test.testsEquality():
		return c.mightEqual(test, value)
	case test.Op == Like:
		return kind != textType && like(text, test.Value.(string))
	case test.Op == Contains || test.Op == NotContains:
		return kind != textType && strings.Contains(text, strings.ToLower(test.Value.(string)))
	case typeOf(test.Value) == numberType:
		return kind != numberType
	}
	_, _, isDate := parseISO(text)
	return !isDate
}
