package uql

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"unique-cli/internal/text/words"
)

// Subject is what a test looks at, such as size or number(meta.amount). It also serves as a sort key and a column.
type Subject struct {
	Field Field
	Path  []string
	As    Conversion
}

// ParseSubject reads size, created, updated, or a metadata key with or without a conversion.
func ParseSubject(source string) (Subject, error) {
	p := parser{scanner: scanner{source: source}}
	name, subject, err := p.subject()
	if err == nil && p.skipSpace() < len(source) {
		err = p.expected("the end of the field")
	}
	if name != "meta" {
		subject.Field = Field(name)
	}
	return subject, err
}

// Subjects lists what the rule looks at, in order.
func (r Rule) Subjects() (subjects []Subject) {
	if r.Field != Meta || len(r.Path) > 0 {
		return []Subject{{r.Field, r.Path, r.As}}
	}
	for _, member := range r.Rules {
		subjects = append(subjects, member.Subjects()...)
	}
	return subjects
}

// Of gives a file's value, or nil.
func (s Subject) Of(file Lookup) any {
	if s.Field != Meta {
		return file(s.Field, "")
	}
	return s.As.apply(descend(file(Meta, s.Path[0]), s.Path[1:]))
}

// Kind is how a value sorts. Values of different kinds sort as the kinds do.
type Kind int

// The kinds.
const (
	NumberKind Kind = iota
	DateKind
	TextKind
	Missing
)

// SortKey is a value that has been read once, for many comparisons.
type SortKey struct {
	Kind   Kind
	number float64
	at     time.Time
	// text is a number's digits, or a text's place in the natural order.
	text string
}

// NewSortKey takes empty text as missing, and a list as its least element.
func NewSortKey(value any) SortKey {
	switch v := value.(type) {
	case json.Number:
		number, _ := v.Float64()
		return SortKey{Kind: NumberKind, number: number, text: string(v)}
	case []any:
		keys := []SortKey{{Kind: Missing}}
		for _, element := range v {
			keys = append(keys, NewSortKey(element))
		}
		return slices.MinFunc(keys, SortKey.Compare)
	}
	text, _ := spell(value)
	if strings.TrimSpace(text) == "" {
		return SortKey{Kind: Missing}
	}
	if at, _, isDate := parseISO(text); isDate {
		return SortKey{Kind: DateKind, at: at}
	}
	return TextSortKey(text)
}

// TextSortKey is for text that stays text, even if it looks like a date.
func TextSortKey(text string) SortKey { return SortKey{Kind: TextKind, text: words.NameKey(text)} }

// Compare orders numbers exactly, dates as instants, and text naturally.
func (k SortKey) Compare(other SortKey) int {
	switch {
	case k.Kind != other.Kind:
		return cmp.Compare(k.Kind, other.Kind)
	case k.Kind == DateKind:
		return k.at.Compare(other.at)
	case k.Kind != NumberKind:
		return strings.Compare(k.text, other.text)
	case k.number != other.number || k.text == other.text:
		return cmp.Compare(k.number, other.number)
	}
	return compareNumbers(json.Number(k.text), json.Number(other.text))
}
