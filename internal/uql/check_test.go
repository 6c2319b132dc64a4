package uql

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func checkerFor(t *testing.T, source string) *Checker {
	t.Helper()
	rule, err := Parse(source, today())
	require.NoError(t, err, source)
	return NewChecker(rule)
}

func TestADoubtComesWithTheExpressionThatEndsIt(t *testing.T) {
	for _, c := range []struct{ source, metadata, advice string }{
		{`not meta.a > 100`, `{"a":"250"}`, `not number(meta.a) > 100`},
		{`meta.a not in [1, 2] and meta.b = "x"`, `{"a":"1","b":"x"}`, `number(meta.a) not in [1, 2] and meta.b = "x"`},
		{`meta.a >= 5`, `{"a":[1,"7"]}`, `number(meta.a) >= 5`},
		{`meta.a != true`, `{"a":"true"}`, `meta.a not in [true, "true"]`},
		{`meta.a != true`, `{"a":"false"}`, `meta.a not in [true, "true"]`},
		{`meta.a not in [true, "true"]`, `{"a":"TRUE"}`, `meta.a not in [true, "true", "TRUE"]`},
		{`meta.a = true`, `{"a":1}`, `meta.a in [true, 1]`},
		{`meta.a = 1`, `{"a":true}`, `meta.a in [1, true]`},
		{`meta.a = "2025"`, `{"a":2024}`, `meta.a in ["2025", 2025]`},
		{`meta.a != "yes"`, `{"a":true}`, `meta.a not in ["yes", true]`},
		{`meta.a not contains "02"`, `{"a":2025}`, `text(meta.a) not contains "02"`},
		{`meta.a like "T%"`, `{"a":true}`, `text(meta.a) like "T%"`},
		{`meta.a < 2026-01-01`, `{"a":"31.12.2025"}`, `date(meta.a) < 2026-01-01`},
		{`meta.a != 2025-12-31`, `{"a":"31.12.2025"}`, `not date(meta.a) = 2025-12-31`},
		{`meta.a not any (b > 5)`, `{"a":[{"b":1},{"b":"9"}]}`, `not meta.a any (number(meta.b) > 5)`},
		{`meta.a.*.b > 5`, `{"a":[{"b":"9"}]}`, `number(meta.a.*.b) > 5`},
		// Nothing can compare these, so the advice leaves them out.
		{`not number(meta.a) > 1`, `{"a":["0","1,250"]}`, `not number(meta.a) > 1 and (meta.a is null or number(meta.a) is not null)`},
		{`not meta.a > 1`, `{"a":true}`, `not meta.a > 1 and (meta.a is null or number(meta.a) is not null)`},
		{`date(meta.a) != 2025-01-02`, `{"a":"01/02/2025"}`, `not date(meta.a) = 2025-01-02 and (meta.a is null or date(meta.a) is not null)`},
		{`meta.a != "x"`, `{"a":{"b":"x"}}`, `meta.a != "x" and (meta.a is null or text(meta.a) is not null)`},
		{`meta.a.b != 1`, `{"a":[{"b":1}]}`, `meta.a.b != 1 and meta.a.b is not empty`},
		{`meta.a not any (b = 1)`, `{"a":{"b":1}}`, `not meta.a any (meta.b = 1) and meta.a.* is not empty`},
	} {
		checker := checkerFor(t, c.source)
		checker.Matches(file(t, c.metadata))
		var refusal *DoubtError
		require.ErrorAs(t, checker.Refusal(), &refusal, c.source)
		assert.Contains(t, strings.Join(refusal.Advice(), "\n"), "-w '"+c.advice+"'")

		_, inDoubt := checkerFor(t, c.advice).Check(file(t, c.metadata))
		assert.False(t, inDoubt, c.advice)
	}
}

func TestNoDoubtWhereNothingCouldHaveDiffered(t *testing.T) {
	for source, metadata := range map[string]string{
		`not meta.a > 100`:                    `{"b":"250"}`,
		`meta.a != 1`:                         `{"a":[null]}`,
		`meta.a.b != 1`:                       `{"a":{"c":"1"}}`,
		`not meta.a > 100 or meta.b = 1`:      `{"a":"250","b":1}`,
		`not meta.a > 100 and meta.b = 2`:     `{"a":"250","b":1}`,
		`meta.a > 100`:                        `{"a":["1",250]}`,
		`meta.a any (b > 5)`:                  `{"a":[{"b":"1"},{"b":9}]}`,
		`meta.a != "draft"`:                   `{"a":[5,true]}`,
		`meta.a not contains "x"`:             `{"a":2025}`,
		`meta.a = 2025 or meta.a = "2025"`:    `{"a":["2024",2024]}`,
		`meta.a != true and meta.a != "true"`: `{"a":"false"}`,
		`meta.a < 2025-01-01`:                 `{"a":"2025-06-01"}`,
		`number(meta.a) is null`:              `{"a":"n/a"}`,
	} {
		checker := checkerFor(t, source)
		checker.Matches(file(t, metadata))
		assert.Empty(t, checker.Warnings(), source)
		assert.NoError(t, checker.Refusal(), source)
	}
}

func TestAWarningCountsFilesAndShowsFewValues(t *testing.T) {
	checker := checkerFor(t, `meta.a > 1 and meta.a < 9 and meta.b != "it's"`)
	for _, metadata := range []string{`{"a":["1","2","2"]}`, `{"a":5}`, `{"a":["3","4","5","6"]}`} {
		checker.Matches(file(t, metadata))
	}
	assert.Equal(t, []string{
		`warning: in 2 files, meta.a is text, so it was not compared with a number: "1", "2", "3", "4", "5", ...`,
		`hint: to compare these values too, replace your filter with -w 'number(meta.a) > 1 and number(meta.a) < 9 and meta.b != "it'\''s"'`,
	}, checker.Warnings())
}
