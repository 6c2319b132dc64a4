package uql

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// checkOutcome holds for any input: an error can be shown, and a rule can be
// evaluated, sent, and printed as text that parses again.
func checkOutcome(t *testing.T, rule Rule, err error) {
	t.Helper()
	if err != nil {
		if mistake, ok := errors.AsType[*Error](err); ok {
			require.Len(t, mistake.Advice(), 2)
			require.NotEmpty(t, mistake.Error())
		}
		return
	}
	if wider, _ := rule.ForServer(); !wider.SelectsAll() && !wider.SelectsNone() {
		data, err := json.Marshal(wider.KeepingMissingKeys())
		require.NoError(t, err)
		_, err = Decode(data)
		require.NoError(t, err, string(data))
	}
	again, err := Parse(rule.String(), today())
	if err != nil && strings.Contains(err.Error(), "limit") {
		return // printing may make it longer
	}
	require.NoError(t, err, rule.String())
	sample := file(t, `{"a":[1,"x",{"b":true}],"title":"report","@size":5}`)
	require.Equal(t, rule.Matches(sample), again.Matches(sample))
}

func FuzzParse(f *testing.F) {
	for _, row := range examples() {
		f.Add(row[0])
	}
	f.Fuzz(func(t *testing.T, source string) {
		rule, err := Parse(source, today())
		checkOutcome(t, rule, err)
	})
}

func FuzzParseJSON(f *testing.F) {
	f.Add(`{"a":"x","b":[1,true],"createdAt":"2025-01-01","size":5}`)
	f.Add(`{"or":[{"path":["a","*"],"operator":"NESTED","value":{"and":[{"path":["b"],"operator":"lessThan","value":"<T-7>"}]}}]}`)
	f.Fuzz(func(t *testing.T, source string) {
		rule, err := ParseJSON(source, today())
		checkOutcome(t, rule, err)
	})
}
