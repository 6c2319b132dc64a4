package uql

import (
	"strings"
	"time"
)

// Parse reads an expression such as `type = "pdf" and meta.year >= 2024`.
// Relative dates count from now.
func Parse(source string, now time.Time) (Rule, error) {
	if err := checkSize(source); err != nil {
		return Rule{}, err
	}
	p := parser{scanner: scanner{source: source}, now: now}
	rule, err := p.disjunction()
	if err == nil && p.skipSpace() < len(source) {
		if source[p.at] == ',' {
			return Rule{}, p.errorAt(p.at, `unexpected ",": join tests with "and" or "or", and write a number without commas`)
		}
		return Rule{}, p.expected(`"and", "or" or the end`)
	}
	return rule, err
}

type parser struct {
	scanner
	now   time.Time
	depth int
	// inElement is set inside "any (...)", where keys belong to a list's element.
	inElement bool
}

func (p *parser) disjunction() (Rule, error) {
	rules, err := p.series(p.conjunction, "or", "||", "|")
	return Any(rules...), err
}

func (p *parser) conjunction() (Rule, error) {
	rules, err := p.series(p.operand, "and", "&&", "&")
	return All(rules...), err
}

func (p *parser) series(member func() (Rule, error), word string, signs ...string) ([]Rule, error) {
	var rules []Rule
	for {
		rule, err := member()
		if err != nil {
			return nil, err
		}
		rules = append(rules, rule)
		if !p.keyword(word) && !p.sign(signs...) {
			return rules, nil
		}
	}
}

func (p *parser) operand() (Rule, error) {
	switch {
	case p.keyword("not"):
		rule, err := p.deeper(p.operand)
		return Negate(rule), err
	case p.sign("("):
		return p.group()
	}
	return p.test()
}

// group reads what follows an opening parenthesis.
func (p *parser) group() (Rule, error) {
	rule, err := p.deeper(p.disjunction)
	if err == nil && !p.sign(")") {
		err = p.expected(`a closing parenthesis ")"`)
	}
	return rule, err
}

func (p *parser) deeper(read func() (Rule, error)) (Rule, error) {
	p.depth++
	if p.depth > MaxDepth {
		return Rule{}, p.errorAt(p.at, "%s", tooDeep(MaxDepth))
	}
	defer func() { p.depth-- }()
	return read()
}

// subject reads a field with its conversion, if it has one.
func (p *parser) subject() (name string, s Subject, err error) {
	s.As = p.conversion()
	start := p.skipSpace()
	name, s.Path, err = p.field()
	switch {
	case err != nil || s.As == AsStored:
	case name != "meta":
		err = p.errorAt(start, "%s() takes a metadata key, as in %s(meta.%s)", s.As, s.As, name)
	case !p.sign(")"):
		err = p.expected(`a closing parenthesis ")"`)
	}
	return name, s, err
}

func (p *parser) test() (Rule, error) {
	name, subject, err := p.subject()
	if err != nil {
		return Rule{}, err
	}
	as := subject.As
	path := subject.Path
	opStart := p.skipSpace()
	op, negated, err := p.operator()
	if err != nil {
		return Rule{}, err
	}
	if !supports(name, op) {
		return Rule{}, p.errorAt(opStart, "unsupported operator %q for %s", strings.TrimSpace(p.source[opStart:p.at]), name)
	}
	if as != AsStored && !as.supports(op) {
		return Rule{}, p.errorAt(opStart, "unsupported operator %q for %s()", strings.TrimSpace(p.source[opStart:p.at]), as)
	}
	var rule Rule
	switch {
	case op == Nested:
		rule, err = p.nested(path)
	case op.takesNothing():
		rule = Rule{Op: op, Path: path, As: as}
	default:
		rule, err = p.comparison(name, Rule{Op: op, Path: path, As: as})
	}
	if negated && err == nil {
		rule = Negate(rule)
	}
	return rule, err
}

func (p *parser) nested(path []string) (Rule, error) {
	if !p.sign("(") {
		return Rule{}, p.expected(`"(" after "any"`)
	}
	outer := p.inElement
	p.inElement = true
	inner, err := p.group()
	p.inElement = outer
	return Rule{Op: Nested, Path: path, Rules: []Rule{inner}}, err
}

// field reads a built-in field's name, or "meta" and a path.
func (p *parser) field() (name string, path []string, err error) {
	start := p.skipSpace()
	word := p.peekWord()
	name = strings.ToLower(word)
	switch {
	case name == "meta" && strings.HasPrefix(p.source[start+len(word):], "."):
		p.at += len(word) + 1
	case p.inElement:
	case name == "uri" || name == "type" || name == string(Size) || name == string(Created) || name == string(Updated):
		p.at += len(word)
		return name, nil, nil
	case word == "" || name == "and" || name == "or" || name == "meta":
		return "", nil, p.expected("a field (uri, type, size, created, updated or meta.KEY)")
	default:
		return "", nil, p.errorAt(start, "unknown field %q: for a metadata key, write meta.%s; the other fields are type, size, created, updated and uri", brief(word), brief(word))
	}
	path, err = p.path()
	return "meta", path, err
}

func (p *parser) path() ([]string, error) {
	var path []string
	for {
		start := p.at
		var key string
		switch {
		case p.atQuote():
			var err error
			if key, err = p.quoted(); err != nil {
				return nil, err
			}
		case p.peek() == '*':
			p.at++
			key = "*"
		default:
			key = p.while(isWordChar)
		}
		if key == "" {
			return nil, p.errorAt(start, "expected a metadata key")
		}
		path = append(path, key)
		if len(path) > MaxDepth {
			return nil, p.errorAt(start, "%s", tooDeep(MaxDepth))
		}
		if p.peek() != '.' {
			return path, nil
		}
		p.at++
	}
}

// operator gives a positive operator, and whether the test is its negation.
func (p *parser) operator() (op Op, negated bool, err error) {
	switch {
	case p.sign("==", "="):
		return Equals, false, nil
	case p.sign("!=", "<>", "≠"):
		return Equals, true, nil
	case p.sign(">=", "≥"):
		return GreaterThanOrEqual, false, nil
	case p.sign("<=", "≤"):
		return LessThanOrEqual, false, nil
	case p.sign(">"):
		return GreaterThan, false, nil
	case p.sign("<"):
		return LessThan, false, nil
	case p.keyword("is"):
		negated = p.keyword("not")
		if p.keyword("null") {
			return IsNull, negated, nil
		}
		if p.keyword("empty") {
			return IsEmpty, negated, nil
		}
		return "", false, p.expected(`"null" or "empty"`)
	}
	negated = p.keyword("not")
	if p.keyword("any") {
		return Nested, negated, nil
	}
	for _, op := range [...]Op{Like, In, Contains, Overlaps} {
		if p.keyword(string(op)) {
			return op, negated, nil
		}
	}
	return "", false, p.expected("an operator such as =, !=, >, like or in")
}

func supports(field string, op Op) bool {
	switch field {
	case "meta":
		return true
	case "uri", "type":
		return op == Equals || op == In
	}
	return op == Equals || op.orders()
}
