package uql

import (
	"encoding/json"
	"errors"
	"strings"
	"unicode/utf8"
)

// node is a JSON value that remembers its place and the order of its keys.
type node struct {
	start    int
	kind     json.Delim // '{', '[', or 0 for a scalar
	scalar   any
	key      string // its name in the enclosing object
	children []node
}

func (n node) member(key string) (node, bool) {
	for _, child := range n.children {
		if child.key == key {
			return child, true
		}
	}
	return node{}, false
}

type treeReader struct {
	scanner
	decoder  *json.Decoder
	maxDepth int
}

func readTree(source string, maxDepth int) (node, error) {
	r := treeReader{scanner: scanner{source: source}, decoder: json.NewDecoder(strings.NewReader(source)), maxDepth: maxDepth}
	r.decoder.UseNumber()
	// Only a whole-text check reports the true offset of a syntax error.
	var syntax *json.SyntaxError
	if errors.As(json.Unmarshal([]byte(source), new(json.RawMessage)), &syntax) {
		return node{}, r.syntaxError(syntax)
	}
	return r.value(0)
}

func (r *treeReader) syntaxError(err *json.SyntaxError) error {
	offset := max(int(err.Offset)-1, 0)
	for offset > 0 && !utf8.RuneStart(r.source[offset]) {
		offset--
	}
	switch {
	case strings.Contains(err.Error(), "max depth"):
		return r.errorAt(offset, "%s", tooDeep(r.maxDepth))
	case strings.ContainsAny(r.source, "“”„"):
		return r.errorAt(offset, `not valid JSON: replace the curly quotes with straight ones (")`)
	case strings.Contains(err.Error(), "unexpected end"):
		offset = len(r.source)
	}
	return r.errorAt(offset, "not valid JSON: %v", err)
}

func (r *treeReader) nextOffset() int {
	r.at = int(r.decoder.InputOffset())
	r.while(func(c rune) bool { return strings.ContainsRune(" \t\r\n,:", c) })
	return r.at
}

func (r *treeReader) value(depth int) (node, error) {
	n := node{start: r.nextOffset()}
	token, err := r.decoder.Token()
	if err != nil {
		return n, r.errorAt(n.start, "not valid JSON: %v", err)
	}
	delim, opens := token.(json.Delim)
	if !opens {
		n.scalar = token
		return n, nil
	}
	n.kind = delim
	// Each level of rules takes two levels of JSON, an object and a list. So does the innermost test.
	if depth >= 2*(r.maxDepth+1) {
		return n, r.errorAt(n.start, "%s", tooDeep(r.maxDepth))
	}
	seen := map[string]bool{}
	for r.decoder.More() {
		var key string
		if n.kind == '{' {
			name, err := r.value(depth)
			if err != nil {
				return n, err
			}
			key, _ = name.scalar.(string)
			if seen[key] {
				return n, r.errorAt(name.start, "the key %q appears twice", brief(key))
			}
			seen[key] = true
		}
		child, err := r.value(depth + 1)
		if err != nil {
			return n, err
		}
		child.key = key
		n.children = append(n.children, child)
	}
	_, err = r.decoder.Token()
	return n, err
}
