package mcpserver

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/google/jsonschema-go/jsonschema"

	"unique-cli/internal/api"
)

// narrowingWords fits the words of a key that may have been meant to choose among the files or their text.
const narrowingWords = `\b((sub)?folder|dir|director(y|ie)|(file)?path|location|scope|file|filename|doc|document|target|content|name|title|` +
	`in|within|under|only|include|exclude|glob|prefix|where|filter|meta|metadata|tag|label|(mime)?type|ext|extension|kind|status|author|owner|` +
	`date|year|since|until|before|after|from|created|updated|modified|size|depth|recursive|recurse|page|` +
	`q|query|pattern|regex|keyword|term|key|word|exact|fixed|sensitive|threshold)s?\b|^ids?$`

// decode takes a call's arguments as they were meant. Models and gateways quote numbers, fill in every field, and add keys of their own.
func decode[Arguments any](schema *jsonschema.Schema, sent json.RawMessage) (arguments Arguments, notes []string, err error) {
	var given map[string]json.RawMessage
	if len(sent) > 0 && json.Unmarshal(sent, &given) != nil {
		return arguments, nil, errors.New("the arguments must be a JSON object")
	}
	meant := map[string]api.Value{}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		value := api.Value(given[key])
		if value.Absent() {
			continue
		}
		known := slices.IndexFunc(schema.PropertyOrder, func(name string) bool { return strings.EqualFold(name, strings.ReplaceAll(wordsOf(key), " ", "")) })
		if known < 0 {
			unknown := fmt.Sprintf("%.60q is no argument of this tool, which takes %s", key, strings.Join(schema.PropertyOrder, ", "))
			if value.Text() != "" && key != "_meta" && regexp.MustCompile(narrowingWords).MatchString(wordsOf(key)) {
				return arguments, nil, errors.New(unknown)
			}
			notes = append(notes, "ignored: "+unknown)
			continue
		}
		name := schema.PropertyOrder[known]
		if _, twice := meant[name]; twice {
			return arguments, nil, fmt.Errorf("%s is given twice, in different spellings", name)
		}
		if meant[name], err = convert(value, schema.Properties[name].Type); err != nil {
			return arguments, nil, fmt.Errorf("%s must be %w, not %.60s", name, err, string(value))
		}
	}
	encoded, _ := json.Marshal(meant) // convert gives only valid JSON
	err = json.Unmarshal(encoded, &arguments)
	return arguments, notes, err
}

// wordsOf gives "ignore case" for ignoreCase, ignore_case and Ignore-Case.
func wordsOf(key string) string {
	parted := regexp.MustCompile(`([a-z])([A-Z])`).ReplaceAllString(key, "$1 $2")
	return strings.NewReplacer("_", " ", "-", " ").Replace(strings.ToLower(parted))
}

// convert gives a value the type that the schema names. Its error says what would do.
func convert(value api.Value, wanted string) (api.Value, error) {
	text := strings.ToLower(strings.TrimSpace(value.Text()))
	switch {
	case wanted == "array":
		return textList(value)
	case wanted == "string" && strings.ContainsAny(string(value[:1]), "[{"):
		return "", errors.New("text")
	case wanted == "string":
		return api.TextValue(value.Text()), nil
	case text == "" || text == "null":
		return "null", nil
	case wanted == "boolean":
		isTrue, err := strconv.ParseBool(text)
		if err != nil {
			return "", errors.New("true or false")
		}
		return api.Value(strconv.FormatBool(isTrue)), nil
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || number < 0 || number != math.Trunc(number) {
		return "", errors.New("a whole number, 0 or more")
	}
	// The cap is past any knowledge base, and keeps sums from overflowing.
	return api.Value(strconv.FormatInt(int64(min(number, 1<<53)), 10)), nil
}

// textList also takes one item alone, and a list that was sent as text. It drops blank items, and never gives null.
func textList(value api.Value) (api.Value, error) {
	var items []json.RawMessage
	if json.Unmarshal([]byte(value.Text()), &items) != nil {
		items = []json.RawMessage{json.RawMessage(value)}
	}
	texts := []string{}
	for _, item := range items {
		text, err := convert(api.Value(item), "string")
		if err != nil {
			return "", errors.New("a list of texts")
		}
		if !api.Value(item).Absent() && !isBlank(text.Text()) {
			texts = append(texts, text.Text())
		}
	}
	encoded, err := json.Marshal(texts)
	return api.Value(encoded), err
}
