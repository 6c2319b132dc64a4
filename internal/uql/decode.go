package uql

import (
	"encoding/json"
	"slices"
	"strings"
	"time"
)

// ParseJSON reads a rule as people write it: the platform's form, EQUALS-style
// operator names, and {"key": value} for equality. Dates are expanded from now.
func ParseJSON(source string, now time.Time) (Rule, error) {
	if err := checkSize(source); err != nil {
		return Rule{}, err
	}
	return decoder{scanner: scanner{source: source}, lenient: true, now: now}.read(MaxDepth)
}

// Decode reads the platform's form alone, as a server does.
func Decode(data []byte) (Rule, error) {
	// One level of an expression can become several on the wire.
	const wireLevelsPerLevel = 4
	return decoder{scanner: scanner{source: string(data)}}.read(wireLevelsPerLevel * MaxDepth)
}

type decoder struct {
	scanner
	// lenient allows the forms that our command line takes and the platform does not.
	lenient   bool
	now       time.Time
	depth     int
	maxDepth  int
	inElement bool
}

func (d decoder) read(maxDepth int) (Rule, error) {
	tree, err := readTree(d.source, maxDepth)
	if err != nil {
		return Rule{}, err
	}
	d.maxDepth = maxDepth
	return d.rule(tree)
}

func (d decoder) rule(n node) (Rule, error) {
	if n.kind != '{' || len(n.children) == 0 {
		return Rule{}, d.errorAt(n.start, `expected a rule: {"path", "operator", "value"}, {"and": [...]} or {"or": [...]}`)
	}
	d.depth++
	if d.depth > d.maxDepth+1 {
		return Rule{}, d.errorAt(n.start, "%s", tooDeep(d.maxDepth))
	}
	for _, child := range n.children {
		name := child.key
		if d.lenient {
			name = strings.TrimSuffix(strings.ToLower(name), "_list") // the toolkit dumps "and_list"
		}
		if name == string(And) || name == string(Or) {
			if len(n.children) > 1 {
				return Rule{}, d.errorAt(n.start, "%q must be the only key of its object", child.key)
			}
			return d.group(Op(name), child)
		}
	}
	_, hasPath := n.member("path")
	_, hasOperator := n.member("operator")
	if d.lenient && !hasPath && !hasOperator {
		return d.shorthand(n)
	}
	return d.test(n)
}

func (d decoder) group(op Op, list node) (Rule, error) {
	if list.kind != '[' || len(list.children) == 0 {
		return Rule{}, d.errorAt(list.start, "%q needs a list of rules that is not empty", op)
	}
	members := make([]Rule, len(list.children))
	for i, child := range list.children {
		var err error
		if members[i], err = d.rule(child); err != nil {
			return Rule{}, err
		}
	}
	if op == Or {
		return Any(members...), nil
	}
	return All(members...), nil
}

func (d decoder) shorthand(n node) (Rule, error) {
	tests := make([]Rule, len(n.children))
	for i, child := range n.children {
		test := Test(child.key, Equals, nil)
		switch {
		case child.key == "" || child.kind == '{':
			return Rule{}, d.errorAt(child.start, "%q is neither a group (and, or) nor a key with a plain value", brief(child.key))
		case child.kind == '[':
			test.Op = In
		case child.scalar == nil:
			test.Op = IsNull
		}
		var err error
		if tests[i], err = d.withValue(test, child); err != nil {
			return Rule{}, err
		}
	}
	return All(tests...), nil
}

func (d decoder) test(n node) (Rule, error) {
	for _, child := range n.children {
		if child.key != "path" && child.key != "operator" && child.key != "value" {
			return Rule{}, d.errorAt(child.start, `unknown key %q: a test has "path", "operator" and "value"`, brief(child.key))
		}
	}
	path, err := d.path(n)
	if err != nil {
		return Rule{}, err
	}
	op, err := d.operator(n)
	if err != nil {
		return Rule{}, err
	}
	value, ok := n.member("value")
	if !ok && !op.takesNothing() {
		return Rule{}, d.errorAt(n.start, `"value" is missing`)
	}
	if op != Nested {
		return d.withValue(Rule{Op: op, Path: path}, value)
	}
	if len(path) < 2 || path[len(path)-1] != "*" {
		return Rule{}, d.errorAt(n.start, `nested needs a path that ends in "*", such as ["parties", "*"]`)
	}
	d.inElement = true
	inner, err := d.rule(value)
	return Rule{Op: Nested, Path: path[:len(path)-1], Rules: []Rule{inner}}, err
}

func (d decoder) path(test node) ([]string, error) {
	list, ok := test.member("path")
	if !ok {
		return nil, d.errorAt(test.start, `"path" is missing`)
	}
	path := make([]string, len(list.children))
	for i, child := range list.children {
		path[i], _ = child.scalar.(string)
	}
	if list.kind != '[' || len(path) == 0 || slices.Contains(path, "") {
		return nil, d.errorAt(list.start, `"path" must be a list of keys, such as ["year"]`)
	}
	if len(path) > MaxDepth {
		return nil, d.errorAt(list.start, "%s", tooDeep(MaxDepth))
	}
	return path, nil
}

func (d decoder) operator(test node) (Op, error) {
	given, ok := test.member("operator")
	if !ok {
		return "", d.errorAt(test.start, `"operator" is missing`)
	}
	name, _ := given.scalar.(string)
	for _, op := range platformOperators() {
		if name == string(op) || (d.lenient && strings.EqualFold(strings.ReplaceAll(name, "_", ""), string(op))) {
			return op, nil
		}
	}
	return "", d.errorAt(given.start, "unknown operator %q: use one such as equals, contains, greaterThan, in or isNull", brief(name))
}

func (d decoder) withValue(test Rule, value node) (Rule, error) {
	text, isText := value.scalar.(string)
	number, isNumber := value.scalar.(json.Number)
	if _, ok := parseNumber(string(number)); isNumber && !ok {
		return Rule{}, d.errorAt(value.start, "the number is out of range")
	}
	when, isDate := parseDate(text, d.now)
	variable, hasVariable := variableIn(text)
	switch {
	case d.lenient && hasVariable && (test.Op.takesList() || test.Op.orders()):
		return Rule{}, d.errorAt(value.start, "%s", variableAdvice(variable))
	case test.Op.takesNothing():
		return test, nil
	case test.Op.takesList():
		return d.withList(test, value)
	case value.scalar == nil:
		return Rule{}, d.errorAt(value.start, "%s needs one plain value: for a list use in, and for null use isNull", test.Op)
	case (test.Op == Contains || test.Op == NotContains) && !isText:
		return Rule{}, d.errorAt(value.start, "%s needs text", test.Op)
	case test.Op.orders() && !isNumber && (!isDate || (when.relative && !d.lenient)):
		return Rule{}, d.errorAt(value.start, "%s needs a number or an ISO date", test.Op)
	}
	test.Value = value.scalar
	if !d.lenient || test.Op == Contains || test.Op == NotContains {
		return test, nil
	}
	return d.withDatesAndColumns(test), nil
}

func (d decoder) withDatesAndColumns(test Rule) Rule {
	text, _ := test.Value.(string)
	number, isNumber := test.Value.(json.Number)
	when, isDate := parseDate(text, d.now)
	inMetadata := test
	if isDate && (test.Op.orders() || when.relative) {
		inMetadata = when.compareWith(test)
	}
	// The vendor's examples filter on size, createdAt and updatedAt, which are
	// columns. A metadata key of that name wins where a file has one.
	column := Rule{Op: test.Op, Field: d.columnFor(test.Path), Value: test.Value}
	switch {
	case column.Field == Size && isNumber && !strings.ContainsAny(string(number), "-.eE"):
	case (column.Field == Created || column.Field == Updated) && isDate:
		column = when.compareWith(column)
	default:
		return inMetadata
	}
	absent := Rule{Op: IsNull, Path: test.Path}
	if test.Op == NotEquals {
		inMetadata = All(Negate(absent), inMetadata)
	}
	return Any(inMetadata, All(absent, column))
}

func (d decoder) columnFor(path []string) Field {
	if d.inElement || len(path) > 1 {
		return Meta
	}
	switch path[0] {
	case "size", "byteSize":
		return Size
	case "createdAt":
		return Created
	case "updatedAt":
		return Updated
	}
	return Meta
}

func (d decoder) withList(test Rule, value node) (Rule, error) {
	if value.kind != '[' || (len(value.children) == 0 && !d.lenient) {
		return Rule{}, d.errorAt(value.start, "%s needs a list of values", test.Op)
	}
	list := make([]any, len(value.children))
	for i, child := range value.children {
		number, isNumber := child.scalar.(json.Number)
		if _, ok := parseNumber(string(number)); child.scalar == nil || (isNumber && !ok) {
			return Rule{}, d.errorAt(child.start, "a list holds text, numbers, true and false only")
		}
		list[i] = child.scalar
	}
	test.Value = list
	return test, nil
}
