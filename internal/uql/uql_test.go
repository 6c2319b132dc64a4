package uql

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func today() time.Time { return time.Date(2025, 3, 10, 12, 0, 0, 0, time.UTC) }

func file(t *testing.T, metadata string) Lookup {
	t.Helper()
	var values map[string]any
	decoder := json.NewDecoder(strings.NewReader(metadata))
	decoder.UseNumber()
	require.NoError(t, decoder.Decode(&values))
	return func(field Field, key string) any {
		if field != Meta {
			key = "@" + string(field)
		}
		return values[key]
	}
}

// Each row is an expression, a file that it selects, and one that it does not.
func examples() [][3]string {
	return [][3]string{
		// The documented language.
		{`uri = "doc-123"`, `{"contentId":"doc-123"}`, `{"contentId":"doc-1234"}`},
		{`uri = "document-id"`, `{"contentId":"document-id"}`, `{}`},
		{`uri = "my-document"`, `{"contentId":"my-document"}`, `{}`},
		{`uri in ["doc-1", "doc-2", "doc-3"]`, `{"contentId":"doc-3"}`, `{"contentId":"doc-4"}`},
		{`uri in ["a", "b", "c"]`, `{"contentId":"a"}`, `{"contentId":"ab"}`},
		{`uri in [] or meta.a = 1`, `{"a":1}`, `{"contentId":""}`},
		{`type = "article"`, `{"mimeType":"article"}`, `{"mimeType":"blog"}`},
		{`type in ["article", "blog", "news"]`, `{"key":"x.NEWS"}`, `{"key":"news"}`},
		{`meta.priority = 5`, `{"priority":5.0}`, `{"priority":"5"}`},
		{`meta.status != "archived"`, `{}`, `{"status":"archived"}`},
		{`meta.category != "archived"`, `{"category":"Archived"}`, `{"category":["a","archived"]}`},
		{`meta.value != 0`, `{"value":false}`, `{"value":0}`},
		{`meta.score > 8.5`, `{"score":9}`, `{"score":8.5}`},
		{`meta.priority > 5`, `{"priority":10}`, `{"priority":"6"}`},
		{`meta.priority >= 5`, `{"priority":5}`, `{"priority":4}`},
		{`meta.score >= 8.0`, `{"score":8}`, `{}`},
		{`meta.age < 30`, `{"age":29}`, `{"age":30}`},
		{`meta.count < 100`, `{"count":-1}`, `{"count":null}`},
		{`meta.count <= 100`, `{"count":100}`, `{"count":101}`},
		{`meta.rating <= 4.5`, `{"rating":4.5}`, `{"rating":4.51}`},
		{`meta.score = 8.75`, `{"score":8.75}`, `{"score":8}`},
		{`meta.balance = -150.50`, `{"balance":-150.5}`, `{"balance":150.5}`},
		{`meta.published = true`, `{"published":true}`, `{"published":"true"}`},
		{`meta.archived = false`, `{"archived":false}`, `{}`},
		{`meta.draft = True`, `{"draft":true}`, `{"draft":false}`},
		{`meta.title = "Article Title"`, `{"title":"Article Title"}`, `{"title":"article title"}`},
		{`meta.title = "Important Document"`, `{"title":"Important Document"}`, `{}`},
		{`meta.status = 'published'`, `{"status":"published"}`, `{}`},
		{`meta.content = "String with \"quotes\" and \n newlines"`, `{"content":"String with \"quotes\" and \n newlines"}`, `{}`},
		{`meta.a = 'it\'s \\ \t\r'`, `{"a":"it's \\ \t\r"}`, `{}`},
		{`meta.title like "%search%"`, `{"title":"ReSEARCH"}`, `{"title":"sear"}`},
		{`meta.title like "%test%"`, `{"title":"test"}`, `{}`},
		{`meta.title like "%report%"`, `{"title":"a report."}`, `{"title":5}`},
		{`meta.title like "%search term%"`, `{"title":"a search term"}`, `{"title":"term search"}`},
		{`meta.filename like "report_%"`, `{"filename":"reports"}`, `{"filename":"report"}`},
		{`meta.extension like "%.pdf"`, `{"extension":"a.PDF"}`, `{"extension":"a.pdf.bak"}`},
		{`meta.title not like "%draft%"`, `{}`, `{"title":"Draft 2"}`},
		{`meta.description not like "%draft%"`, `{"description":"final"}`, `{"description":"draft"}`},
		{`meta.a = 1 and meta.b = 2`, `{"a":1,"b":2}`, `{"a":1}`},
		{`meta.urgent = true or meta.priority > 8`, `{"priority":9}`, `{"priority":8}`},
		{`meta.urgent = true | meta.priority > 9`, `{"urgent":true}`, `{"priority":9}`},
		{`meta.published = true and meta.priority >= 5`, `{"published":true,"priority":5}`, `{"priority":5}`},
		{`meta.created >= 1234567890 & meta.updated < 1234567999`, `{"created":1234567890,"updated":1}`, `{"created":1234567890}`},
		{`meta.created >= 1640995200`, `{"created":1640995200}`, `{"created":1640995199}`},
		{`meta.updated > 1672531200 and meta.updated < 1675209600`, `{"updated":1672531201}`, `{"updated":1675209600}`},
		{`type = "article" or type = "blog"`, `{"mimeType":"blog"}`, `{"mimeType":"news"}`},
		{`type = "article" and meta.published = true`, `{"mimeType":"article","published":true}`, `{"published":true}`},
		{`uri in ["doc-1", "doc-2"] and meta.priority >= 5`, `{"contentId":"doc-2","priority":5}`, `{"priority":5}`},
		{`(meta.published = true or meta.draft = false) and type = "article"`, `{"draft":false,"mimeType":"article"}`, `{"published":true}`},
		{`(meta.priority > 5 or meta.urgent = true) and type = "article"`, `{"urgent":true,"mimeType":"article"}`, `{"priority":6}`},
		{`((meta.a = 1 and meta.b = 2) or meta.c = 3) and uri = "test"`, `{"c":3,"contentId":"test"}`, `{"a":1,"contentId":"test"}`},
		{`((meta.a = 1 and meta.b = 2) or meta.c = 3) and type = "test"`, `{"a":1,"b":2,"mimeType":"test"}`, `{"c":3}`},
		{
			`uri in ["article-1", "article-2"] and (meta.created >= 1640995200 and meta.created < 1672531200 or (type = "urgent" and meta.status != "archived"))`,
			`{"contentId":"article-1","mimeType":"urgent"}`, `{"contentId":"article-1","created":1672531200}`,
		},
		// Our additions.
		{`number(meta.a) > 1250`, `{"a":"1'250.50"}`, `{"a":"1,251"}`},
		{`NUMBER ( meta.a ) = 1.25`, `{"a":1.250}`, `{"a":"1.250"}`},
		{`number(meta.a) not in [1, "2'000"]`, `{"a":"3"}`, `{"a":["x","2 000"]}`},
		{`number(meta.a) > 90071992547409930.01`, `{"a":"90'071'992'547'409'930.02"}`, `{"a":"90'071'992'547'409'930.010"}`},
		{`number(meta.a) is null`, `{"a":["1","n/a"]}`, `{"a":["1",2]}`},
		{`date(meta.a) <= 2025-12-31`, `{"a":"31.12.2025 23:59"}`, `{"a":"1.1.2026"}`},
		{`date(meta.a) = 31.12.2025`, `{"a":"2025-12-31T10:00:00Z"}`, `{"a":"30.12.2025"}`},
		{`date(meta.a) in [2025-02-01, "2025-01-02"]`, `{"a":"01.02.2025"}`, `{"a":"01/02/2025"}`},
		{`date(meta.a) > <T-7>`, `{"a":"4 March 2025"}`, `{"a":"3 March 2025"}`},
		{`text(meta.a) like "202_"`, `{"a":2025}`, `{"a":1999}`},
		{`meta.a any (number(number) > 5 and date = 1)`, `{"a":[{"number":"6","date":1}]}`, `{"a":[{"number":"5","date":1}]}`},
		{`meta.a = 1 OR meta.b = 2 AND meta.c = 3`, `{"a":1}`, `{"b":2}`},
		{`NOT meta.a > 5`, `{}`, `{"a":6}`},
		{`not (meta.a = 1 or meta.b like "x%")`, `{"b":"ax"}`, `{"b":"xa"}`},
		{`type = ".PDF"`, `{"mimeType":"application/pdf"}`, `{"mimeType":"pdf"}`},
		{`meta.a not in [1, "b"]`, `{"a":"1"}`, `{"a":"b"}`},
		{`meta.tags overlaps ["a", "b"]`, `{"tags":["c","b"]}`, `{"tags":["c"]}`},
		{`meta.a contains "100%"`, `{"a":"a 100% b"}`, `{"a":"1000"}`},
		{`meta.a like "100\%"`, `{"a":"100%"}`, `{"a":"1000"}`},
		{`meta.a is null`, `{"a":null}`, `{"a":""}`},
		{`meta.a is empty`, `{"a":{}}`, `{"a":false}`},
		{`meta.a is not empty`, `{"a":0}`, `{"a":[]}`},
		{`meta."cost centre".code = 7`, `{"cost centre":{"code":7}}`, `{"cost centre":7}`},
		{`meta.parties.*.role = "buyer"`, `{"parties":[{},{"role":"buyer"}]}`, `{"parties":[]}`},
		{`meta.diet any (food = "meat" and likes = true)`, `{"diet":[{"food":"meat","likes":true}]}`, `{"diet":[{"food":"meat"},{"likes":true}]}`},
		{`meta.n = 9007199254740993`, `{"n":9007199254740993}`, `{"n":9007199254740992}`},
		{`size > 10MB`, `{"@size":10485761}`, `{"@size":10485760}`},
		{`size <= 1.5 kb`, `{"@size":1536}`, `{"@size":1537}`},
		{`created = 2025-01-31`, `{"@created":"2025-01-31T23:59:59.999Z"}`, `{"@created":"2025-02-01T00:00:00Z"}`},
		{`created != "2025-01-31"`, `{"@created":"2025-02-01T00:00:00Z"}`, `{"@created":"2025-01-31T05:00:00Z"}`},
		{`updated > 2025-01-31`, `{"@updated":"2025-02-01T00:00:00Z"}`, `{"@updated":"2025-01-31T23:00:00Z"}`},
		{`updated > <T-7>`, `{"@updated":"2025-03-03T12:00:01Z"}`, `{"@updated":"2025-03-03T12:00:00Z"}`},
		{`meta.due <= "2025-01-31"`, `{"due":"2025-01-31T18:00:00Z"}`, `{"due":"2025-02-01"}`},
		{`meta.d = 2025-01-31`, `{"d":["2025-01-01","2025-01-31T08:00:00Z"]}`, `{"d":["2025-01-01","2025-03-01"]}`},
		{`meta.due <= 9999-12-31`, `{"due":"9999-12-31"}`, `{"due":"never"}`},
		{`meta.due < 2025-01-31T12:00:00+02:00`, `{"due":"2025-01-31T09:59:00Z"}`, `{"due":"2025-01-31T10:00:00Z"}`},
		{"meta.a\u00a0= “x” or meta.a = ‘y’ or meta.a = „z“", `{"a":"z"}`, `{"a":"“x”"}`},
	}
}

func TestExpressions(t *testing.T) {
	for _, row := range examples() {
		rule, err := Parse(row[0], today())
		require.NoError(t, err, row[0])
		assert.True(t, rule.Matches(file(t, row[1])), "%s should select %s", row[0], row[1])
		assert.False(t, rule.Matches(file(t, row[2])), "%s should not select %s", row[0], row[2])
	}
}

func TestExpressionErrors(t *testing.T) {
	for source, want := range map[string]string{
		`meta.title = "unterminated string`:   "position 14: unterminated string",
		`(meta.a = 1 and meta.b = 2`:          "position 27: expected a closing parenthesis",
		`meta.field = test@invalid`:           "position 18: unexpected character '@'",
		`unknown_field = "value"`:             "write meta.unknown_field",
		`uri like "pattern"`:                  `position 5: unsupported operator "like" for uri`,
		`meta.numeric_field > "string_value"`: "position 22: unsupported operator for text",
		`meta.a > true`:                       "only numbers and ISO dates",
		`meta.a = legal`:                      `text needs quotes: "legal"`,
		`number(size) > 1`:                    "takes a metadata key",
		`number(meta.a > 1`:                   "closing parenthesis",
		`number(meta.a) like "1%"`:            `unsupported operator "like" for number()`,
		`number(meta.a) > "1,250"`:            "compares with a number",
		`date(meta.a) > "01/02/2025"`:         "compares with a date",
		`text(meta.a) = 5`:                    "text in quotes",
		`meta.a = 007`:                        "put text in quotes",
		`meta.a = "x”`:                        "curly quote",
		`meta.a = null`:                       `"is null"`,
		`created > 2025-02-30`:                "expected a date",
		`size > 10XB`:                         "expected a size",
		`meta.a = 1 meta.b = 2`:               `position 12: expected "and"`,
		`meta.a = 1 and`:                      "the filter ends",
		strings.Repeat("(", 101):              "limit of 100 levels",
		strings.Repeat("not ", 9000):          "limit of 100 levels",
		strings.Repeat(" ", MaxSize+1):        "limit of 64 KiB",
	} {
		_, err := Parse(source, today())
		assert.ErrorContains(t, err, want, brief(source))
	}
}

func TestTheCaretCountsColumns(t *testing.T) {
	_, err := Parse(`meta.部門 ~ 1`, today())
	var mistake *Error
	require.ErrorAs(t, err, &mistake)
	assert.Equal(t, []string{`  meta.部門 ~ 1`, `            ^`}, mistake.Advice())
}

func TestJSONAsPeopleWriteIt(t *testing.T) {
	for source, want := range map[string]string{
		`{"department":"legal","n":[1,2],"x":null}`:                            `meta.department = "legal" and meta.n in [1, 2] and meta.x is null`,
		`{"path":["a"],"operator":"GREATER_THAN_OR_EQUAL","value":5}`:          `meta.a >= 5`,
		`{"path":["a"],"operator":"IS_NOT_NULL","value":null}`:                 `meta.a is not null`,
		`{"and_list":[{"path":["a"],"operator":"notOverlaps","value":["x"]}]}`: `meta.a not overlaps ["x"]`,
		`{"path":["d"],"operator":"lessThanOrEqual","value":"2024-12-31"}`:     `meta.d < "2025-01-01T00:00:00Z"`,
		`{"path":["d"],"operator":"greaterThan","value":"<T-7>"}`:              `meta.d > "2025-03-03T12:00:00Z"`,
		`{"path":["size"],"operator":"greaterThan","value":1000}`:              `meta.size > 1000 or meta.size is null and size > 1000`,
		`{"path":["diet","*"],"operator":"nested","value":{"or":[{"a":1}]}}`:   `meta.diet any (meta.a = 1)`,
	} {
		rule, err := ParseJSON(source, today())
		require.NoError(t, err, source)
		assert.Equal(t, want, rule.String())
	}
}

func TestJSONErrors(t *testing.T) {
	for source, want := range map[string]string{
		`{}`:         "expected a rule",
		`null`:       "expected a rule",
		`{"and":[]}`: "not empty",
		`{"path":["a"],"operator":"equal","value":1}`:        `position 26: unknown operator "equal"`,
		`{"path":["a"],"value":1}`:                           `"operator" is missing`,
		`{"path":"a","operator":"equals","value":1}`:         "a list of keys",
		`{"path":["a"],"operator":"equals","vaule":1}`:       `unknown key "vaule"`,
		`{"path":["a"],"operator":"in","value":"x"}`:         "needs a list",
		`{"path":["a"],"operator":"lessThan","value":"x"}`:   "a number or an ISO date",
		`{"path":["a"],"operator":"nested","value":{"b":1}}`: `ends in "*"`,
		`{"not":{"a":1}}`:                  "neither a group",
		`{"and":[{"a":1}],"or":[{"b":1}]}`: "the only key",
		`{"a":1,"a":2}`:                    "appears twice",
		`{“a”:1}`:                          "curly quotes",
		"{\n\"a\":1} x":                    "line 2, position 8",
		strings.Repeat(`{"or":[`, 101) + `{"a":1}` + strings.Repeat("]}", 101): "limit of 100 levels",
		strings.Repeat("[", 20000): "limit of 100 levels",
	} {
		_, err := ParseJSON(source, today())
		assert.ErrorContains(t, err, want, brief(source))
	}
}

func TestWhatGoesToTheServer(t *testing.T) {
	for _, c := range []struct {
		source, wire string
		exact        bool
	}{
		{`meta.a like "%x%"`, `{"path":["a"],"operator":"contains","value":"x"}`, true},
		{`meta.a like "report%" and size > 1`, `{"path":["a"],"operator":"contains","value":"report"}`, false},
		{`number(meta.a) > 5`, `{"path":["a"],"operator":"isNotNull","value":""}`, false},
		{`meta.a is null`, `{"path":["a"],"operator":"isNull","value":""}`, true},
		{`meta.a = false or uri in []`, `{"path":["a"],"operator":"equals","value":false}`, true},
		{`meta.a != ""`, `{"or":[{"path":["a"],"operator":"notEquals","value":""},{"path":["a"],"operator":"isNull","value":""}]}`, true},
		{`meta.a is empty`, `{"or":[{"path":["a"],"operator":"isEmpty","value":""},{"path":["a"],"operator":"isNull","value":""}]}`, true},
		{`meta.a is not empty`, `{"and":[{"path":["a"],"operator":"isNotEmpty","value":""},{"path":["a"],"operator":"isNotNull","value":""}]}`, true},
		{`meta.a any (b != 0)`, `{"path":["a","*"],"operator":"nested","value":{"or":[{"path":["b"],"operator":"notEquals","value":0},{"path":["b"],"operator":"isNull","value":""}]}}`, true},
		{`meta.a = 2025-01-31T10:00:00Z`, `{"or":[{"path":["a"],"operator":"equals","value":"2025-01-31T10:00:00Z"},{"and":[{"path":["a"],"operator":"greaterThanOrEqual","value":"2025-01-31T10:00:00Z"},{"path":["a"],"operator":"lessThanOrEqual","value":"2025-01-31T10:00:00Z"}]}]}`, false},
		{`meta.a any (b = 0)`, `{"path":["a","*"],"operator":"nested","value":{"and":[{"path":["b"],"operator":"equals","value":0}]}}`, true},
	} {
		rule, err := Parse(c.source, today())
		require.NoError(t, err)
		wider, exact := rule.ForServer()
		data, err := json.Marshal(wider.KeepingMissingKeys())
		require.NoError(t, err)
		assert.Equal(t, c.wire, string(data))
		assert.Equal(t, c.exact, exact, c.source)
	}
}

func TestBriefCutsEscapeSequencesLikeOtherText(t *testing.T) {
	for text, want := range map[string]string{
		strings.Repeat("a", 40):            strings.Repeat("a", 40),
		strings.Repeat("a", 41):            strings.Repeat("a", 37) + "...",
		strings.Repeat("報", 21):            strings.Repeat("報", 18) + "...",
		"\x1b]" + strings.Repeat("a", 900): "\x1b]" + strings.Repeat("a", 36) + "...",
	} {
		assert.Equal(t, want, brief(text))
	}
}
