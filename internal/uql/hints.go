package uql

import (
	"fmt"
	"slices"
	"strings"
)

// wrapperKey starts some paths in the vendor's examples, although a path begins inside the metadata.
const wrapperKey = "metadata"

// Hints names what a rule that was pasted from elsewhere may not mean here.
func (c *Checker) Hints() []string {
	var hints []string
	if variable, found := firstVariable(*c.rule); found {
		hints = append(hints, "hint: "+variableAdvice(variable))
	}
	if c.looksForWrapper {
		path, _ := wrappedPath(*c.rule)
		hints = append(hints, fmt.Sprintf("hint: a path starts inside the metadata, so unless your files have a key named %q, leave it out: %s", wrapperKey, printPath(path)))
	}
	return hints
}

// EmptyHint names a likely mistake in a rule that selects nothing.
func (r Rule) EmptyHint() (hint string, found bool) {
	for _, test := range r.Tests() {
		for _, operand := range test.operands() {
			text, isText := operand.(string)
			if isText && slices.Equal(test.Path, []string{"mimeType"}) && (test.Op == Equals || test.Op == In) && !strings.Contains(text, "/") {
				return fmt.Sprintf(`hint: the type %q is no extension that we know; for several, write type in ["xlsx", "xls", "csv"]`, brief(text)), true
			}
		}
	}
	return r.EitherHint()
}

// EitherHint is for a rule that found nothing because it asks one key to equal several values.
func (r Rule) EitherHint() (hint string, found bool) {
	if r.Op != And {
		return "", false
	}
	values := map[string][]any{}
	var either Rule
	for _, test := range r.Rules {
		subject := test.subject()
		if test.Op != Equals || test.Field != Meta || slices.Contains(values[subject], test.Value) {
			continue
		}
		values[subject] = append(values[subject], test.Value)
		if len(values[subject]) > 1 {
			either = Rule{Op: In, Path: test.Path, As: test.As, Value: values[subject]}
		}
	}
	if either.SelectsAll() {
		return "", false
	}
	return fmt.Sprintf("hint: a file must have all these values of %s at once; for any of them, use %s", either.subject(), whereFlag(either)), true
}

func firstVariable(r Rule) (variable string, found bool) {
	for _, test := range r.Tests() {
		for _, operand := range test.operands() {
			text, _ := operand.(string)
			if variable, found := variableIn(text); found {
				return variable, true
			}
		}
	}
	return "", false
}

// variableIn finds a smart rule's variable, such as <userMetadata.department>.
func variableIn(text string) (variable string, found bool) {
	for _, opening := range [...]string{"<userMetadata.", "<toolParameters."} {
		_, rest, opened := strings.Cut(text, opening)
		name, _, closed := strings.Cut(rest, ">")
		if opened && closed {
			return opening + brief(name) + ">", true
		}
	}
	return "", false
}

func variableAdvice(variable string) string {
	return variable + " is a variable of a smart rule, which unique-cli does not fill in: write its value in its place"
}

// wrappedPath finds a path that starts with wrapperKey, and gives the rest of it.
func wrappedPath(r Rule) (rest []string, found bool) {
	if len(r.Path) > 0 {
		if key, dotted := strings.CutPrefix(r.Path[0], wrapperKey+"."); dotted {
			return slices.Concat([]string{key}, r.Path[1:]), true
		}
		return r.Path[1:], r.Path[0] == wrapperKey && len(r.Path) > 1
	}
	for _, member := range r.Rules {
		if rest, found := wrappedPath(member); found {
			return rest, true
		}
	}
	return nil, false
}

// printPath writes a path as a JSON rule has it.
func printPath(path []string) string {
	keys := make([]any, len(path))
	for i, key := range path {
		keys[i] = key
	}
	return printValue(keys)
}
