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

func TestServerPartPlusClientPartEqualsDirectEvaluation(t *testing.T) {
	files := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) map[string]any { return someMetadata(t, 2) }), 40, 40).Example(1)
	for seed := range seeds {
		rule := rules().Example(seed)
		wider, exact := rule.ForServer()
		received := wider
		if !wider.SelectsAll() && !wider.SelectsNone() {
			data, err := json.Marshal(wider.KeepingMissingKeys())
			require.NoError(t, err, "seed %d: %s", seed, rule)
			received, err = Decode(data)
			require.NoError(t, err, "seed %d: %s", seed, data)
			require.Equal(t, wider.KeepingMissingKeys(), received)
		}
		for i, metadata := range files {
			direct := rule.Matches(func(field Field, key string) any {
				if field == Size {
					return []json.Number{"0", "1", "2"}[i%3]
				}
				return metadata[key]
			})
			split := received.Matches(InMetadata(metadata)) && (exact || direct)
			require.Equal(t, direct, split, "seed %d: %s on %v", seed, rule, metadata)
		}
	}
}
