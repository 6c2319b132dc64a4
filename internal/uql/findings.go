package uql

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"unique-cli/internal/text/words"
)

// These limits keep a warning short enough to read.
const (
	maxExamples  = 5
	maxFindings  = 5
	maxSpellings = 20
)

// finding sums up the doubts of one test.
type finding struct {
	first doubt
	files int
	// lastFile keeps a file from being counted once for each element of a list.
	lastFile int
	types    []valueType
	// examples are different values, and hasMore says that there are others.
	examples []any
	hasMore  bool
	// spellings are the values that mean an operand, such as "TRUE" for true.
	spellings []any
}

// Count adds the doubts of the file that was checked last to the warnings.
func (c *Checker) Count() {
	c.counted++
	for _, d := range c.doubts {
		f := c.byTest[d.test]
		if f == nil {
			f = &finding{first: d}
			c.byTest[d.test] = f
			c.findings = append(c.findings, f)
		}
		if f.lastFile != c.counted {
			f.lastFile = c.counted
			f.files++
		}
		f.add(d)
	}
}

func (f *finding) add(d doubt) {
	if !slices.Contains(f.types, typeOf(d.value)) {
		f.types = append(f.types, typeOf(d.value))
	}
	if !f.hasMore {
		f.addExample(d.value)
	}
	_, isScalar := spell(d.value)
	if !isScalar || !d.test.testsEquality() || len(f.spellings) == maxSpellings || slices.Contains(f.spellings, d.value) {
		return
	}
	if slices.ContainsFunc(d.test.operands(), func(operand any) bool { return meansTheSame(d.value, operand) }) {
		f.spellings = append(f.spellings, d.value)
	}
}

func (f *finding) addExample(value any) {
	if _, isScalar := spell(value); !isScalar {
		encoded, _ := json.Marshal(value) // it was decoded from JSON
		value = encodedJSON(encoded)
	}
	switch {
	case slices.Contains(f.examples, value):
	case len(f.examples) == maxExamples:
		f.hasMore = true
	default:
		f.examples = append(f.examples, value)
	}
}

// encodedJSON is a list or an object in a form that can be compared, and is printed without quotes.
type encodedJSON string

// Warnings gives the lines that a command shows beside its result, if any.
func (c *Checker) Warnings() []string {
	lines := c.Hints()
	for _, line := range c.describe() {
		lines = append(lines, "warning: "+line)
	}
	if mended, ok := c.mended(); ok {
		return append(lines, "hint: to compare these values too, replace your filter with "+whereFlag(mended))
	}
	if c.counted > 0 {
		lines = append(lines, "hint: to see the values, run: meta values "+shellWord(c.findings[0].path()[0]))
	}
	return lines
}

// Refusal gives the error that stops a change if any file was counted, and else nil.
func (c *Checker) Refusal() error {
	if c.counted == 0 {
		return nil
	}
	advice := append(c.Hints(), c.describe()...)
	if mended, ok := c.mended(); ok {
		advice = append(advice, "hint: to compare these values too, replace your filter with "+whereFlag(mended))
	} else {
		advice = append(advice, "hint: to leave these files out, replace your filter with "+whereFlag(c.guarded()))
	}
	return &DoubtError{files: c.counted, advice: advice}
}

// DoubtError stops a change to files that are selected only because a comparison met another type.
type DoubtError struct {
	files  int
	advice []string
}

func (e *DoubtError) Error() string {
	return fmt.Sprintf("nothing was changed: %s selected only because a value of another type could not be compared", words.CountAre(e.files, "file"))
}

// Advice names the values, and the expression to type.
func (e *DoubtError) Advice() []string { return e.advice }

func (c *Checker) describe() []string {
	var lines []string
	for _, f := range c.findings[:min(len(c.findings), maxFindings)] {
		// The two bounds of a range meet the same values.
		if line := f.String(); !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	if len(c.findings) > maxFindings {
		lines = append(lines, words.Count(len(c.findings)-maxFindings, "more comparison")+" met values of another type")
	}
	return lines
}

// path leads from the top of the metadata to the tested key.
func (f *finding) path() []string { return slices.Concat(f.first.within, f.first.test.Path) }

func (f *finding) String() string {
	examples := make([]string, len(f.examples))
	for i, example := range f.examples {
		examples[i] = brief(printValue(example))
	}
	if f.hasMore {
		examples = append(examples, "...")
	}
	key := Rule{Path: f.path()}.subject()
	return fmt.Sprintf("in %s, %s %s: %s", words.Count(f.files, "file"), key, f.problem(), strings.Join(examples, ", "))
}

func (f *finding) problem() string {
	names := make([]string, len(f.types))
	for i, kind := range f.types {
		names[i] = string(kind)
	}
	found := strings.Join(names, " or ")
	test := f.first.test
	switch {
	case f.first.blocksPath && test.Op == Nested:
		return fmt.Sprintf("meets %s where it needs a list", found)
	case f.first.blocksPath:
		return fmt.Sprintf("cannot be reached, because the path runs into %s", found)
	case test.As == AsNumber || test.As == AsDate:
		return fmt.Sprintf("cannot be read as a %s, or could be read in two ways", test.As)
	case test.comparesDates():
		return fmt.Sprintf("is %s but no ISO date, so it was not compared", found)
	}
	return fmt.Sprintf("is %s, so it was not compared with %s", found, f.wantedType())
}

// wantedType gives the type of an operand that the first value in doubt does not have.
func (f *finding) wantedType() valueType {
	for _, operand := range f.first.test.operands() {
		if typeOf(operand) != typeOf(f.first.value) {
			return typeOf(operand)
		}
	}
	return textType
}

func (r Rule) comparesDates() bool {
	return r.Op == On || (r.Op.orders() && typeOf(r.Value) == textType)
}

func whereFlag(r Rule) string { return "-w " + words.SingleQuoted(r.String()) }

func shellWord(text string) string {
	if strings.TrimFunc(text, isWordChar) == "" {
		return text
	}
	return words.SingleQuoted(text)
}
