package uql

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

const seeds = 1500

func pick[T any](t *rapid.T, options ...T) T { return rapid.SampledFrom(options).Draw(t, "choice") }

func someKey(t *rapid.T) string { return pick(t, "a", "b", "not", "two words") }

func someScalar(t *rapid.T) any {
	return pick[any](t, "report", "Report 1", "x\"\\\n%", "", "2025-01-31T10:00:00Z", "2025-01-29T00:00:00Z", true, false, json.Number("1"), json.Number("-2.5"))
}

func someList(t *rapid.T, element func(*rapid.T) any) []any {
	return rapid.SliceOfN(rapid.Custom(element), 0, 3).Draw(t, "list")
}

func someRule(t *rapid.T, depth int, inElement bool) Rule {
	member := func() Rule { return someRule(t, depth-1, inElement) }
	path := []string{someKey(t)}
	switch kind := rapid.IntRange(0, 12).Draw(t, "kind"); {
	case depth > 0 && kind < 2:
		return All(member(), member())
	case depth > 0 && kind < 4:
		return Any(member(), member())
	case depth > 0 && kind == 4:
		return Negate(member())
	case depth > 0 && kind == 5:
		return Rule{Op: Nested, Path: path, Rules: []Rule{someRule(t, depth-1, true)}}
	case kind == 6 && !inElement:
		return Rule{Op: pick(t, Equals, LessThan), Field: Size, Value: json.Number("1")}
	case kind == 8:
		return Rule{Op: On, Path: path, Value: pick(t, "2025-01-31", "2025-01-30", "2025-01-31T10:00:00Z")}
	case kind == 9:
		return pick(t,
			Rule{Op: pick(t, Equals, NotEquals, LessThan), Path: path, As: AsNumber, Value: json.Number("1")},
			Rule{Op: pick(t, On, LessThan, GreaterThan), Path: path, As: AsDate, Value: "2025-01-31T00:00:00Z"},
			Rule{Op: pick(t, Like, NotContains), Path: path, As: AsText, Value: "%1%"},
			Rule{Op: pick(t, IsNull, IsNotNull), Path: path, As: AsNumber},
		)
	case kind == 7:
		return Rule{Op: Like, Path: path, Value: pick(t, "rep%", "%PORT%", "%", "_eport", "%1", `%\%%`, "")}
	}
	test := Rule{Op: pick(t, platformOperators()[:16]...), Path: path}
	switch {
	case test.Op.takesList():
		test.Value = append([]any{}, someList(t, someScalar)...)
	case test.Op.orders():
		test.Value = pick[any](t, json.Number("0"), "2025-01-31T10:00:00Z")
	case test.Op == Contains || test.Op == NotContains:
		test.Value = pick(t, "port", "%")
	case !test.Op.takesNothing():
		test.Value = someScalar(t)
	}
	return test
}

func someMetadata(t *rapid.T, depth int) map[string]any {
	metadata := map[string]any{}
	for range 4 {
		switch kind := rapid.IntRange(0, 4).Draw(t, "kind"); {
		case kind == 0:
			metadata[someKey(t)] = someList(t, someScalar)
		case kind == 1 && depth > 0:
			metadata[someKey(t)] = someList(t, func(t *rapid.T) any { return someMetadata(t, depth-1) })
		default:
			metadata[someKey(t)] = someScalar(t)
		}
	}
	return metadata
}

func rules() *rapid.Generator[Rule] {
	return rapid.Custom(func(t *rapid.T) Rule { return someRule(t, 4, false) })
}

func TestPrintingAndParsingRoundTrip(t *testing.T) {
	for seed := range seeds {
		rule := rules().Example(seed)
		parsed, err := Parse(rule.String(), today())
		require.NoError(t, err, "seed %d: %s", seed, rule)
		require.Equal(t, rule, parsed, "seed %d: %s", seed, rule)
	}
}

// someFile draws values under the keys that the rule tests, and near its operands.
// Files drawn without a look at the rule would seldom reach its edge cases.
func someFile(t *rapid.T, rule Rule) Lookup {
	metadata := someMetadata(t, 2)
	for _, test := range rule.Tests() {
		if test.Field != Meta || rapid.Bool().Draw(t, "unrelated") {
			continue
		}
		near := func(t *rapid.T) any {
			if test.comparesDates() {
				return pick(t, "2025-01-29", "2025-01-30T23:59:59Z", "2025-01-31", "2025-01-31T10:00:00Z", "2025-02-01", "31.01.2025")
			}
			return pick(t, append([]any{someScalar(t), "1", "-1'000", "true"}, test.operands()...)...)
		}
		metadata[test.Path[0]] = pick[any](t, near(t), someList(t, near))
	}
	size := pick[json.Number](t, "0", "1", "2")
	return func(field Field, key string) any {
		if field == Size {
			return size
		}
		return metadata[key]
	}
}

// forRulesAndFiles draws new files for each rule.
func forRulesAndFiles(check func(seed int, rule Rule, files []Lookup)) {
	const filesPerRule = 12
	for seed := range seeds {
		rule := rules().Example(seed)
		file := rapid.Custom(func(t *rapid.T) Lookup { return someFile(t, rule) })
		check(seed, rule, rapid.SliceOfN(file, filesPerRule, filesPerRule).Example(seed))
	}
}

// asReceived gives what a server decodes when it is sent the wider rule.
func asReceived(t *testing.T, wider Rule) Rule {
	t.Helper()
	if wider.SelectsAll() || wider.SelectsNone() {
		return wider
	}
	data, err := json.Marshal(wider.KeepingMissingKeys())
	require.NoError(t, err, "%s", wider)
	received, err := Decode(data)
	require.NoError(t, err, "%s", data)
	require.Equal(t, wider.KeepingMissingKeys(), received)
	return received
}

func TestServerPartPlusClientPartEqualsDirectEvaluation(t *testing.T) {
	forRulesAndFiles(func(seed int, rule Rule, files []Lookup) {
		wider, exact := rule.ForServer()
		received := asReceived(t, wider)
		for i, file := range files {
			direct := rule.Matches(file)
			split := received.Matches(file) && (exact || direct)
			require.Equal(t, direct, split, "seed %d, file %d: %s", seed, i, rule)
		}
	})
}

func TestCheckingSelectsWhatMatchingDoes(t *testing.T) {
	forRulesAndFiles(func(seed int, rule Rule, files []Lookup) {
		checker := NewChecker(rule)
		opposite := NewChecker(Negate(rule))
		for i, file := range files {
			selected, inDoubt := checker.Check(file)
			require.Equal(t, rule.Matches(file), selected, "seed %d, file %d: %s", seed, i, rule)
			require.True(t, !selected || rule.WithNearMisses().Matches(file), "seed %d, file %d: %s", seed, i, rule)
			_, oppositeInDoubt := opposite.Check(file)
			require.Equal(t, inDoubt, oppositeInDoubt, "seed %d, file %d: %s", seed, i, rule)
			checker.Matches(file)
		}
		if mended, ok := checker.mended(); ok {
			_, err := Parse(mended.String(), today())
			require.NoError(t, err, "seed %d: %s", seed, mended)
		}
	})
}
